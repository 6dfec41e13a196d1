"""`read_scorecard`, which makes a card from a table of points."""

from __future__ import annotations

from typing import Any, Literal

from ..core.card import Card, Scaling
from ..core.errors import WoeError
from ..core.options import choose
from ..inputs.points_table import read_points
from .scorecard import Scorecard, scorecard_of


def read_scorecard(
    source: Any,
    *,
    points: float | None = None,
    odds: float | None = None,
    pdo: float | None = None,
    higher: Literal["safer", "riskier"] = "safer",
    sheet: str | int | None = None,
) -> Scorecard:
    """Read a scorecard from a table of variable, bin and points. It needs no training rows.

    It reads a sheet as people keep it, woewidget's own exports, and the tables of optbinning,
    scorecardpy and toad. A gap, an overlap or an unreadable bin is refused, with its row named.
    Where the table leaves a reading open, the card's `notes` say which was taken.

    Parameters
    ----------
    source : str, path, DataFrame, dict or optbinning.Scorecard
        A file or a frame, the dict that scorecardpy or toad gives, or optbinning's fitted card.
    points : float or None, default None
        The score at which the odds are `odds`. Give all of `points`, `odds` and `pdo`, or none:
        the card then scores, but gives no probability.
    odds : float or None, default None
        Goods to one bad at that score.
    pdo : float or None, default None
        The points that double the odds.
    higher : {"safer", "riskier"}, default "safer"
        What a higher score means.
    sheet : str, int or None, default None
        A workbook's sheet, by its name or its place from 0.

    Returns
    -------
    Scorecard
        Its points are summed as they are given, decimals included.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame(
    ...     [
    ...         ("age", "< 25", 10),
    ...         ("age", "25+", 30),
    ...         ("home", "own", 40),
    ...         ("home", "rent, parents", 15),
    ...     ],
    ...     columns=["Characteristic", "Attribute", "Score"],
    ... )
    >>> card = read_scorecard(table)
    >>> card.score(pd.DataFrame({"age": [22, 25], "home": ["own", "rent"]})).tolist()
    [50, 45]
    """
    choose("meaning of higher", higher, ("safer", "riskier"))
    scaling = None
    if points is not None and odds is not None and pdo is not None:
        scaling = Scaling(points, odds, pdo)
    elif any(value is not None for value in (points, odds, pdo)):
        raise WoeError(
            "A scale needs all of points, odds and pdo, as in points=600, odds=50, pdo=20. Give "
            "all three, or none for a card with no probability."
        )
    table = read_points(source, sheet, higher)
    card = Card.from_points(table.points, scaling, table.base, table.notes, higher)
    return scorecard_of(card, {})
