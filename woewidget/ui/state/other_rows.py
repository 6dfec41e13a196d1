"""The bins on screen, counted on the hold-out and in each period."""

from __future__ import annotations

from ...core.bins import Bins
from ...core.errors import WoeError
from ...core.stability import ByPeriod, count_by_period, recount
from ...core.table import Table
from ...screening.study import Study
from .memo import Memo


class OtherRows:
    """Rows are counted once for each way of reading the open column, so a drag touches none."""

    def __init__(self, study: Study) -> None:
        self._study, self._memo = study, Memo()

    def holdout(self, bins: Bins) -> Table | WoeError | None:
        if (source := self._study.holdout) is None:
            return None
        variable = bins.scoring_variable
        profile = self._memo.get("holdout", variable, lambda: next(source.recount([variable])))
        return profile if isinstance(profile, WoeError) else recount(bins, profile)

    def by_period(self, bins: Bins) -> ByPeriod | None:
        source, variable = self._study.source, bins.scoring_variable
        if source.roles.time is None:
            return None
        periods = self._memo.get("periods", variable, lambda: source.by_period(variable))
        return count_by_period(bins, periods)
