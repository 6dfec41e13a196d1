"""`Evaluation`, a binning's bins counted on other rows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import WoeError
from ..core.stability import ByPeriod, Recount, Tally
from ..core.trend import MONOTONIC
from ..screening.across import in_periods, on_other_rows
from ..storage import pickles
from .unpickling import BUILDERS, reduced


class Evaluation:
    """A binning's bins counted on other rows. `Binning.evaluate` makes one.

    Shares and PSI count every row. The figures that need goods and bads are NaN without both.
    """

    def __init__(self, total: Tally, periods: Mapping[str, Tally] | None = None) -> None:
        self._total, self._periods = total, periods

    def table(self) -> pd.DataFrame:
        """The binning table on these rows.

        Returns
        -------
        DataFrame
            As `Binning.table`, with `fitted_woe` and each bin's part of the `psi`. Values that have
            no bin are counted in a last row, of kind `unseen`.
        """
        return self._total.frame()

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
        past = ByPeriod.of(self._periods)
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
        return self._total.iv

    @property
    def psi(self) -> float:
        """The population stability index of these rows against the fitted ones."""
        return self._total.psi

    @property
    def gini(self) -> float:
        """Gini of the fitted WOE on these rows."""
        return self._total.gini_and_ks[0]

    @property
    def ks(self) -> float:
        """KS of the fitted WOE on these rows."""
        return self._total.gini_and_ks[1]

    @property
    def trend(self) -> str:
        """The shape of the bad rate on these rows."""
        return self._total.bins.trend_of(self._total.labelled).shape

    @property
    def is_monotonic(self) -> bool:
        """Whether the bad rate on these rows never changes direction."""
        return self.trend in MONOTONIC

    @property
    def notes(self) -> tuple[str, ...]:
        """Whether these rows, or any period, reverse the bins' order or shift their shares."""
        found = on_other_rows(self._total, "these rows")
        found += in_periods(self._periods) if self._periods else []
        return tuple(finding.text for finding in found)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced("Evaluation", pickles.pack_tallies(self._total, self._periods))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Only pickles of format 1 come this way."""
        bins, periods = state["_bins"], state["_periods"]
        self._total = Tally.of(bins, Recount(state["_profile"], state["_profile"]))
        self._periods = periods and {
            name: Tally.of(bins, Recount(rows, rows)) for name, rows in periods.items()
        }

    def __repr__(self) -> str:
        figures = f"IV {self.iv:.4f}, Gini {self.gini:.3f}, PSI {self.psi:.4f}, {self.trend}"
        if not self._total.has_both_classes:
            figures = f"PSI {self.psi:.4f}"
        return "\n".join([f"<Evaluation {figures}>", *self.notes])


BUILDERS["Evaluation"] = lambda packed: Evaluation(*pickles.unpack_tallies(packed))
