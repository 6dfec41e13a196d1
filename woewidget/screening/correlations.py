"""The verdicts that come from a variable's likeness to others: redundant, or tied to a leak."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..core.bins import Bins
from ..core.decimals import Floats
from ..core.findings import Finding
from ..fitting.sources.base import Source
from ..storage.document import Entry
from .suspects import LEFT_OUT

STRONG_CORRELATION = 0.7
#: Where a measurement reads the whole table, edited bins are set only beside variables this alike.
_NEAR = 0.4
_NOT_COMPARED = ("identifier", "constant", "noise")


class Likeness(NamedTuple):
    #: For a variable whose WOE is very like that of a better one: the finding that says so.
    correlated: dict[Hashable, Finding]
    #: If the table has a leak: for each variable, the leak that it is most like, and their r.
    nearest_leak: dict[Hashable, tuple[str, float]]


class Correlations:
    """Between the variables' WOE. Only a variable whose bins have changed is measured again."""

    def __init__(self, source: Source, names: Sequence[Hashable]) -> None:
        self._source, self._place = source, {name: n for n, name in enumerate(names)}
        self._r = np.zeros((len(names), len(names)), np.float32)
        self._ever_near = np.zeros(self._r.shape, bool)
        self._measured: dict[Hashable, Bins] = {}

    def add(self, name: Hashable) -> None:
        self._place.setdefault(name, len(self._place))
        self._r, self._ever_near = np.pad(self._r, (0, 1)), np.pad(self._ever_near, (0, 1))

    def prepare(self, entry: Entry) -> None:
        """Read a variable's WOE ahead of time, for a source that keeps it."""
        if _is_compared(entry):
            self._source.correlations([entry.bins], [])

    def likeness(self, entries: Mapping[Hashable, Entry]) -> Likeness:
        ranked = sorted(filter(_is_compared, entries.values()), key=lambda entry: entry.rank)
        self._measure([entry.bins for entry in ranked])
        places = self._places([entry.bins for entry in ranked])
        matrix = self._r[np.ix_(places, places)].astype(float)
        leaks = sum(entry.found.verdict.kind == "leak" for entry in ranked)  # they rank first
        nearest = {}
        if leaks:
            nearest = dict.fromkeys(entries, (ranked[0].bins.variable.title, 0.0))
            for entry, row in zip(ranked, matrix[:, :leaks], strict=True):
                leak = int(abs(row).round(5).argmax())
                nearest[entry.bins.variable.name] = ranked[leak].bins.variable.title, row[leak]
        return Likeness(find_correlated(ranked, matrix), nearest)

    def _measure(self, binned: list[Bins]) -> None:
        known = self._measured
        changed = [
            bins
            for bins in binned
            if not ((old := known.get(bins.variable.name)) and old.same_decisions(bins))
        ]
        others = [bins for bins in binned if bins not in changed]
        if self._source.keeps_profiles:
            near = self._ever_near[self._places(changed)].sum(axis=0)
            others = [bins for bins in others if near[self._place[bins.variable.name]]]
        if changed and len(changed) + len(others) > 1:
            found = self._source.correlations(changed, others)
            places = self._places([*changed, *others])
            cells = np.ix_(places[: found.shape[0]], places[: found.shape[1]])
            self._r[cells] = self._r.T[cells] = found
            self._ever_near |= abs(self._r) >= _NEAR
        # One that is not compared now is measured afresh when it is again.
        self._measured = {bins.variable.name: bins for bins in binned}

    def _places(self, binned: Sequence[Bins]) -> list[int]:
        return [self._place[bins.variable.name] for bins in binned]


def _is_compared(entry: Entry) -> bool:
    return entry.found.verdict.kind not in _NOT_COMPARED and bool(entry.bins.table.iv)


def find_correlated(ranked: Sequence[Entry], matrix: Floats) -> dict[Hashable, Finding]:
    """For each variable whose WOE is very like that of one that ranks higher: which one."""
    found = {}
    leaks = [entry.found.verdict.kind == "leak" for entry in ranked]
    # One that is dropped, or is redundant itself and so may well be, makes no other redundant.
    stands = np.array([leak or entry.keep for leak, entry in zip(leaks, ranked, strict=True)])
    for row in np.flatnonzero(
        (abs(np.tril(matrix, -1)) >= STRONG_CORRELATION).any(axis=1)
    ).tolist():
        strengths = np.abs(matrix[row, :row]) * stands[:row]
        better = int(strengths.round(5).argmax())
        if leaks[row] or strengths[better] < STRONG_CORRELATION:
            continue
        other, r = ranked[better].bins.variable.title, float(matrix[row, better])
        if leaks[better]:
            kind, which, remedy = "suspect", "is a likely leak", LEFT_OUT
        else:
            kind, which, remedy = "redundant", "ranks higher", "Keep one of the two."
            stands[row] = False
        reason = (
            f"It is strongly correlated with {other}, which {which} (r = {r:.2f} between their "
            "WOE)."
        )
        found[ranked[row].bins.variable.name] = Finding(kind, reason, remedy, (other, round(r, 2)))
    return found
