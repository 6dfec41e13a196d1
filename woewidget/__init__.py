"""Weight of Evidence binning, with an editor for Jupyter."""

from __future__ import annotations

from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from . import datasets
from .api.binning import Binning
from .api.binning_set import BinningSet, load
from .api.column_calls import fit, from_optbinning, logit_check
from .api.evaluation import Evaluation
from .api.released import answer_to_old_names
from .api.table_calls import screen
from .core.errors import WoeError, WoeWarning
from .inputs.files import read_table
from .ui.opening import explore

if TYPE_CHECKING:
    from .ui.explorer import Explorer

__all__ = [
    "Binning",
    "BinningSet",
    "Evaluation",
    "Explorer",
    "WoeError",
    "WoeWarning",
    "datasets",
    "explore",
    "fit",
    "from_optbinning",
    "load",
    "logit_check",
    "read_table",
    "screen",
]

answer_to_old_names()


def __getattr__(name: str) -> Any:
    # The widget libraries load only when the widget is used.
    if name == "Explorer":
        from .ui.explorer import Explorer

        return Explorer
    if name == "__version__":
        return version("woewidget")
    raise AttributeError(f"module 'woewidget' has no attribute {name!r}")
