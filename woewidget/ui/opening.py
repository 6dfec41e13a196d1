"""`explore`, the way into the editor."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from ..screening.study import Study
from ..storage.files import PathLike

if TYPE_CHECKING:
    from .explorer import Explorer


def explore(
    data: Any,
    target: Hashable,
    *,
    column: Hashable = None,
    state: PathLike | None = None,
    progress: bool = True,
    **options: Any,
) -> Explorer:
    """Screen a table and open the editor on it. Other options are those of `screen`.

    `column` is the variable to open on; by default, the one with the most IV. With `state`,
    each edit is saved to that file, and the next call resumes from it.

    >>> import woewidget as ww
    >>> w = ww.explore(ww.datasets.loans(), "bad", column="ltv")
    >>> w.binning = w.binning.with_cuts([80, 100])
    >>> w.binnings["ltv"].cuts
    (80.0, 100.0)
    >>> w.close()
    """
    from .explorer import Explorer
    from .state.session import Session

    return Explorer(Session(Study(data, target, **options), column, state, progress))
