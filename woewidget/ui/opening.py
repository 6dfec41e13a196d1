"""`explore`, the way into the editor."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

from ..api.exports import document_of
from ..api.options import SCREEN_OPTIONS, with_options
from ..api.scorecard import Scorecard
from ..chart.tasks import Task
from ..core.errors import WoeError
from ..core.options import flag
from ..core.variable import Target
from ..fitting.sources import fitted_roles
from ..inputs.frames import Roles
from ..screening.study import Study
from ..storage.files import PathLike

if TYPE_CHECKING:
    from .explorer import Explorer


@with_options(SCREEN_OPTIONS)
def explore(
    data: Any,
    target: Hashable,
    *,
    column: Hashable = None,
    state: PathLike | None = None,
    scorecard: Scorecard | None = None,
    chance: bool = False,
    tasks: Sequence[Task] | None = None,
    **options: Any,
) -> Explorer:
    """Screen a table, and open the editor on it.

    Parameters
    ----------
    data : DataFrame
        A pandas, Polars or Spark frame, a PyArrow Table or a DuckDB relation.
    target : Hashable
        The column that says good or bad.
    column : Hashable, default None
        The variable to open on. None is the first in the ranking.
    state : str or path, default None
        A file to which each edit is saved, and from which the next call resumes.
    scorecard : Scorecard or None, default None
        A card to open as it stands. Its bins keep their points, until you press Refit. The
        target and any weights are read as in its training, unless you say otherwise.
    chance : bool, default False
        Show the Chance tab from the start, and keep its draws in a saved notebook.
    tasks : list of Task, default None
        Things for a learner to do in the chart.

    Returns
    -------
    Explorer
        The widget. Make it a cell's last line to show it.

    Examples
    --------
    >>> import woewidget as ww
    >>> w = ww.explore(ww.datasets.loans(), "bad", column="ltv")
    >>> w.binning = w.binning.with_cuts([80, 100])
    >>> w.binnings["ltv"].cuts
    (80.0, 100.0)
    >>> w.close()
    """
    from .explorer import Explorer
    from .state.drafts import TableSample
    from .state.session import Session

    if not isinstance(scorecard, Scorecard | None):
        raise WoeError(
            f"scorecard= takes a Scorecard, not a {type(scorecard).__name__}. Open a saved one "
            "with ww.load, or a table of points with ww.read_scorecard."
        )
    card = None if scorecard is None else document_of(scorecard)
    if card and card.card and card.card.reference:
        options = _as_trained(card.card.reference.target, data, target, options)
    session = Session(
        Study(data, target, **options), column, state, card, TableSample(data, target)
    )
    session.teach(tasks, flag("chance", chance), opens=column is None)
    return Explorer(session)


def _as_trained(
    trained: Target, data: Any, target: Hashable, given: dict[str, Any]
) -> dict[str, Any]:
    roles = fitted_roles(
        Roles(target, given.get("weight"), None, given.get("frequency")), trained, data
    )
    given = given | {"weight": roles.weight, "frequency": roles.frequency}
    stated = given.get("bad") is not None or given.get("good") is not None
    if target == trained.name and not (stated or trained.inferred):
        given |= {"bad": list(trained.bad) or None, "good": list(trained.good) or None}
    return given
