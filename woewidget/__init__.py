"""Weight of Evidence binning, with an editor for Jupyter.

`explore` opens the editor on a table, `screen` bins and ranks a table, and `fit` bins one column.
`fit_scorecard` turns bins into points. `read_table` reads a file, and `datasets.loans` simulates a
portfolio to try them on.
"""

from __future__ import annotations

import sys
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from . import datasets
from .api.binning import Binning
from .api.binning_set import BinningSet
from .api.calls import fit, from_optbinning, load, logit_check, screen
from .api.card_reading import read_scorecard
from .api.cross_validation import CrossValidation, cross_validate
from .api.evaluation import Evaluation
from .api.model_calls import fit_scorecard
from .api.score_evaluation import ScoreEvaluation
from .api.scorecard import Scorecard
from .chart.tasks import Task
from .core.errors import WoeError, WoeWarning
from .inputs.files import read_table
from .storage.pickles import unpickle as _unpickle  # noqa: F401
from .ui.opening import explore

if TYPE_CHECKING:
    from .ui.explorer import Explorer

__all__ = [
    "Binning",
    "BinningSet",
    "CrossValidation",
    "Evaluation",
    "Explorer",
    "ScoreEvaluation",
    "Scorecard",
    "Task",
    "WoeError",
    "WoeWarning",
    "cross_validate",
    "datasets",
    "explore",
    "fit",
    "fit_scorecard",
    "from_optbinning",
    "load",
    "logit_check",
    "read_scorecard",
    "read_table",
    "screen",
]

# Pickles of format 1 name each class by its module, and these modules have moved.
sys.modules["woewidget.binning"] = sys.modules[Binning.__module__]
sys.modules["woewidget.binning_set"] = sys.modules[BinningSet.__module__]
sys.modules["woewidget.core.evaluation"] = sys.modules[Evaluation.__module__]


def __getattr__(name: str) -> Any:
    # The widget libraries load only when the widget is used.
    if name == "Explorer":
        from .ui.explorer import Explorer

        return Explorer
    if name == "__version__":
        return version("woewidget")
    raise AttributeError(f"module 'woewidget' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
