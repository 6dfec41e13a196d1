"""The bins on screen, counted on the hold-out and in each period."""

from __future__ import annotations

from ...core.bins import Bins
from ...core.errors import COLUMN_FAULTS, WoeError, as_woe_error
from ...core.stability import ByPeriod, Recount, Tally
from ...fitting.sources.base import ALL_ROWS, Source, Tallied
from ...screening.monitoring import Elsewhere, measured_elsewhere
from ...screening.study import Study
from .memo import Memo


class OtherRows:
    """Rows are counted once for each way of reading the open column, so a drag touches none."""

    def __init__(self, study: Study) -> None:
        self._study, self._memo = study, Memo()

    def holdout(self, bins: Bins) -> Tally | WoeError | None:
        found = self._tallied(bins, self._study.holdout, by_period=False)
        return found[ALL_ROWS] if isinstance(found, dict) else found

    def by_period(self, bins: Bins) -> ByPeriod | None:
        found = self._by_period(bins)
        return ByPeriod.of(found) if isinstance(found, dict) else None

    def measured(self, bins: Bins) -> Elsewhere:
        holdout = self._tallied(bins, self._study.holdout, by_period=False)
        return measured_elsewhere(holdout, self._by_period(bins))

    def _by_period(self, bins: Bins) -> Tallied | None:
        source = self._study.source
        return self._tallied(bins, None if source.roles.time is None else source, by_period=True)

    def _tallied(self, bins: Bins, source: Source | None, by_period: bool) -> Tallied | None:
        if source is None:
            return None
        variable = bins.scoring_variable

        def recount() -> dict[str, Recount] | WoeError:
            try:
                return source.recount(variable, by_period)
            except COLUMN_FAULTS as error:
                return as_woe_error(error)

        counted = self._memo.get("periods" if by_period else "holdout", variable, recount)
        if isinstance(counted, WoeError):
            return counted
        return {name: Tally.of(bins, rows) for name, rows in counted.items()}
