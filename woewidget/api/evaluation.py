"""Bins counted on other rows: `Evaluation` for one variable, and a frame for a set."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..core.bins import Bins
from ..core.errors import WoeError
from ..core.stability import ByPeriod, ProfilePair, RecountedBins
from ..core.statistics import psi_in_words
from ..core.trend import MONOTONIC
from ..fitting.sources import open_other_rows
from ..fitting.sources.base import ALL_ROWS
from ..screening.instability import check_other_rows, find_instability, find_unstable_periods
from ..storage import pickles
from ..storage.pickles import BUILDERS, reduced


class Evaluation:
    """A binning's bins counted on other rows. `Binning.evaluate` makes one.

    Shares and PSI count every row. The figures that need goods and bads are NaN without both.
    """

    def __init__(
        self, total: RecountedBins, periods: Mapping[str, RecountedBins] | None = None
    ) -> None:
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
        found = find_instability(self._total, "these rows")
        found += find_unstable_periods(self._periods) if self._periods else []
        return tuple(finding.text for finding in found)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced("Evaluation", pickles.pack_tallies(self._total, self._periods))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Only pickles of format 1 come this way."""
        bins, periods = state["_bins"], state["_periods"]
        self._total = RecountedBins.of(bins, ProfilePair(state["_profile"], state["_profile"]))
        self._periods = periods and {
            name: RecountedBins.of(bins, ProfilePair(rows, rows)) for name, rows in periods.items()
        }

    def __repr__(self) -> str:
        figures = f"IV {self.iv:.4f}, Gini {self.gini:.3f}, PSI {self.psi:.4f}, {self.trend}"
        if not self._total.has_both_classes:
            figures = f"PSI {self.psi:.4f}"
        return "\n".join([f"<Evaluation {figures}>", *self.notes])


def evaluation_frame(
    binned: Sequence[Bins], data: Any, target: Hashable, time: Hashable
) -> pd.DataFrame:
    """A row for each variable. The fitted target, weight and frequency are used if present."""
    source = open_other_rows(data, binned[0].variable.target, target, time)
    periods = [None] * len(binned) if time is None else source.recount_bins(binned, by_period=True)
    rows: list[dict[str, Any]] = []
    for total, by_period in zip(source.recount_bins(binned, by_period=False), periods, strict=True):
        if isinstance(total, WoeError):
            rows.append({"shift": "", "notes": f"It could not be counted on these rows. {total}"})
            continue
        recounted, (figures, findings) = total[ALL_ROWS], check_other_rows(None, by_period)
        notes = " ".join(
            found.text for found in (*find_instability(recounted, "these rows"), *findings)
        )
        shares = {
            "psi": recounted.psi,
            "shift": psi_in_words(recounted.psi, recounted.rows, len(recounted.bins.ids)),
            "unseen_share": recounted.share[-1],
        }
        rows.append(
            {
                **shares,
                "iv": recounted.iv,
                "gini": recounted.gini_and_ks[0],
                **figures,
                "notes": notes,
            }
        )
    columns = ["psi", "shift", "unseen_share", "iv", "gini"]
    columns += [] if time is None else ["worst_period_psi"]
    index = pd.Index([bins.variable.name for bins in binned], name="variable", tupleize_cols=False)
    frame = pd.DataFrame(rows, index, columns=[*columns, "notes"])
    return frame.sort_values("psi", ascending=False, kind="stable", na_position="first")


BUILDERS["Evaluation"] = lambda packed: Evaluation(*pickles.unpack_tallies(packed))
