"""`Evaluation`, a binning's bins counted on other rows."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..core.bins import Bins
from ..core.errors import WoeError
from ..core.profile import AnyProfile
from ..core.stability import count_by_period, recount, scored_gini_and_ks, shift
from ..core.table import Table
from ..core.trend import MONOTONIC
from ..storage import pickles
from .unpickling import BUILDERS, reduced


class Evaluation:
    """A binning's bins counted on other rows. `Binning.evaluate` makes one."""

    def __init__(
        self, bins: Bins, profile: AnyProfile, periods: Mapping[str, AnyProfile] | None = None
    ) -> None:
        self._bins, self._profile, self._periods = bins, profile, periods

    @cached_property
    def _table(self) -> Table:
        return recount(self._bins, self._profile)

    def table(self) -> pd.DataFrame:
        """The binning table on these rows.

        Returns
        -------
        DataFrame
            As `Binning.table`, with `fitted_woe` and each bin's part of the `psi`. Values that have
            no bin are counted in a last row, of kind `unseen`.
        """
        fitted = np.append(self._bins.table.woe, 0.0)[: len(self._table.labels)]
        return self._table.frame().assign(fitted_woe=fitted, psi=shift(self._bins, self._table))

    def by_period(self) -> pd.DataFrame:
        """The same bins in each period. It needs `time=` in `evaluate`.

        Returns
        -------
        DataFrame
            A row per `period` and `bin`: `rows`, `count`, `share`, `bad_rate` and
            the period's `psi`.
        """
        if self._periods is None:
            raise WoeError("There are no periods. Pass time= to evaluate, with each row's date.")
        past = count_by_period(self._bins, self._periods)
        width = len(past.labels)
        return pd.DataFrame(
            {
                "period": np.repeat(past.periods, width),
                "bin": past.labels * len(past.periods),
                "rows": past.rows.ravel(),
                "count": past.weight.ravel(),
                "share": past.share.ravel(),
                "bad_rate": past.bad_rate.ravel(),
                "psi": np.repeat(past.psi, width),
            }
        ).astype({"rows": np.int64})

    @property
    def iv(self) -> float:
        """IV with WOE recomputed on these rows."""
        return self._table.iv

    @property
    def psi(self) -> float:
        """The population stability index of these rows against the fitted ones."""
        return float(shift(self._bins, self._table).sum())

    @property
    def gini(self) -> float:
        """Gini of the fitted WOE on these rows."""
        return scored_gini_and_ks(self._bins, self._table)[0]

    @property
    def ks(self) -> float:
        """KS of the fitted WOE on these rows."""
        return scored_gini_and_ks(self._bins, self._table)[1]

    @property
    def trend(self) -> str:
        """The shape of the bad rate on these rows."""
        return self._bins.trend_of(self._table.counts).shape

    @property
    def is_monotonic(self) -> bool:
        """Whether the bad rate on these rows never changes direction."""
        return self.trend in MONOTONIC

    def __reduce__(self) -> tuple[Any, ...]:
        packed = pickles.pack_evaluation(self._bins, self._profile, self._periods)
        return reduced("Evaluation", packed)

    def __repr__(self) -> str:
        return (
            f"<Evaluation IV {self.iv:.4f}, Gini {self.gini:.3f}, PSI {self.psi:.4f}, {self.trend}>"
        )


BUILDERS["Evaluation"] = lambda packed: Evaluation(*pickles.unpack_evaluation(packed))
