"""A card as it stands beside the open variable, counted so that the page can follow a drag."""

from __future__ import annotations

import numpy as np

from ...chart.axes import Axis
from ...core.bins import Bins
from ...core.card import Card
from ...core.counts import sum_by
from ...core.scores import Summands
from ...fitting.sources.base import ScoreQuery, Source
from ...model.card_rebinning import continued_rows

#: If the other variables give more different scores than this, they are pooled into so many.
_MOST_SCORES = 256


class SlicedScores:
    """Rows by the score that the other variables give, along an axis cut at every stop.

    A row of `sums` is a slice, and the last is for values that have none. It holds the good
    weight at each of `scores`, then the bad weight, and then the number of rows.
    """

    def __init__(self, source: Source, card: Card, bins: Bins, axis: Axis) -> None:
        cuts = np.union1d(axis.stops, axis.cuts_of(bins))
        self.axis, self.edges = axis, axis.edges(cuts)
        self.slices = axis.sliced(bins, cuts.tolist())
        size, name = len(self.slices.ids) + 1, bins.variable.name
        rest = [own * (t.name != name) for t, own in zip(card.terms, card.points, strict=True)]
        wanted = {
            "score": card.summands._replace(values=rest),
            "slice": Summands([self.slices.spec], [np.arange(size, dtype=float)]),
        }
        counts = source.count_scores(ScoreQuery(wanted))
        rows, _, _, good, bad = counts.sums
        self.scores, places = np.unique(counts.keys["score"], return_inverse=True)
        self.pooled = len(self.scores) > _MOST_SCORES
        if self.pooled:
            starts = counts.scores(1).band_starts(_MOST_SCORES)
            bands = starts.searchsorted(counts.keys["score"], "right")
            places = np.unique(bands, return_inverse=True)[1]
            each = rows.clip(1e-9)
            self.scores = np.bincount(places, each * counts.keys["score"]) / np.bincount(
                places, each
            )
        cells = counts.keys["slice"].astype(np.intp) * len(self.scores) + places
        self.sums = np.hstack(
            [sum_by(cells, p, size * len(self.scores)).reshape(size, -1) for p in (good, bad, rows)]
        )


def points_in(card: Card, bins: Bins) -> list[float] | None:
    """The card's points for each of these bins and for unseen values, if it has the variable."""
    for term in card.terms:
        if term.name == bins.variable.name:
            return [term.points[row] for row in continued_rows(term.spec, bins)]
    return None
