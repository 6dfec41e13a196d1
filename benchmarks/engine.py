"""Fit, table and transform beside other tools and the last release: python -m benchmarks.engine"""

from __future__ import annotations

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from optbinning import OptimalBinning

import woewidget as ww

from .common import (
    OPTBINNING_RULES,
    OPTBINNING_SETTINGS,
    against_release,
    column,
    heading,
    race,
    report,
    versus,
)

SIZES = (5_000, 100_000, 1_000_000)


def works() -> dict[str, Callable[[], float]]:
    """With whichever woewidget has been imported."""
    return {f"Fit {rows:,} rows": partial(fitted_iv, *column(rows)) for rows in SIZES}


def fitted_iv(x: np.ndarray, y: np.ndarray) -> float:
    return ww.fit(x, y).iv


def fits() -> None:
    for rows in SIZES:
        x, y = column(rows)
        peers = (partial(OptimalBinning(**how).fit, x, y) for how in OPTBINNING_SETTINGS.values())
        ours, *theirs = race(partial(fitted_iv, x, y), *peers, rounds=5)
        for setting, seconds in zip(OPTBINNING_SETTINGS, theirs, strict=True):
            versus(f"Fit {rows:,} rows, optbinning's {setting}", ours, seconds)


def weighted_fits() -> None:
    x, y = column(1_000_000)
    weight = np.random.default_rng(1).uniform(0.5, 2, len(x))
    for values in (x, x.round(2), x.round(1)):
        ours, sort = race(
            lambda values=values: ww.fit(values, y, weight=weight).iv,
            partial(np.argsort, values),
            rounds=15,
            clock=time.process_time,
        )
        report(
            f"Weighted fit of 1M rows, {len(np.unique(values)):,} distinct values",
            f"{ours * 1e3:.0f} ms of CPU: {ours / sort:.1f}x an argsort's {sort * 1e3:.0f} ms",
        )


def tables_and_transforms() -> None:
    x, y = column(1_000_000)
    ours, theirs = ww.fit(x, y), OptimalBinning(**OPTBINNING_RULES).fit(x, y)
    cuts = [-1.0, -0.3, 0.2, 0.8, 1.5]

    def refit() -> None:
        fixed = OptimalBinning(user_splits=cuts, user_splits_fixed=[True] * len(cuts))
        fixed.fit(x, y).binning_table.build()

    versus("Table for new cuts, 1M rows", *race(lambda: ours.with_cuts(cuts).table(), refit))
    versus("Transform 1M rows", *race(lambda: ours.transform(x), lambda: theirs.transform(x)))


def against_fastbinning() -> None:
    try:
        from fastbinning import NumericalBinning
    except ImportError:
        print("fastbinning is not installed: pip install fastbinning==0.0.3")
        return
    for rows in SIZES:
        x, y = column(rows)
        # It returns one bin when bads are the minority, so it is given the goods.
        peer = partial(NumericalBinning(6, 0.05, 1.0).fit, x, (1 - y).astype(np.int32))
        times = race(partial(fitted_iv, x, y), peer, rounds=15)
        versus(f"Fit {rows:,} rows, against fastbinning", *times)


def ten_million() -> None:
    small, large = column(1_000_000), column(10_000_000)
    fit_small, fit_large, sort_small, sort_large = race(
        lambda: ww.fit(*small).iv,
        lambda: ww.fit(*large).iv,
        lambda: np.sort(small[0]),
        lambda: np.sort(large[0]),
    )
    ours, sort = fit_large / fit_small, sort_large / sort_small
    figures = f"{fit_large:.2f} s; time grows {ours:.1f}x, a sort's {sort:.1f}x"
    report("From 1M to 10M rows", figures)
    weights = np.random.default_rng(1).uniform(0.5, 2, len(large[0]))
    for name, weight in (("", None), (", weighted", weights)):
        tracemalloc.start()
        ww.fit(*large, weight=weight).table()
        ratio = tracemalloc.get_traced_memory()[1] / large[0].nbytes
        tracemalloc.stop()
        report(f"Extra memory at 10M rows{name}", f"{ratio:.1f}x the column")


if __name__ == "__main__":
    heading("optbinning")
    fits()
    against_release("engine", list(works()), rounds=30)
    weighted_fits()
    tables_and_transforms()
    against_fastbinning()
    ten_million()
