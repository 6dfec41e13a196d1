"""Screening speed beside optbinning, and memory: python -m benchmarks.screening"""

from __future__ import annotations

import time
import tracemalloc
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import pandas as pd
from optbinning import BinningProcess

import woewidget as ww

from .common import (
    OPTBINNING_SETTINGS,
    ROOT,
    against_release,
    elsewhere,
    heading,
    public_tables,
    race,
    report,
    table,
    versus,
)

PUBLIC = "Screen the five public files"
PURE = ("later call, pure Python", "later call, pure Python, tidy=True")


def ours(df: pd.DataFrame, **options: Any) -> None:
    ww.screen(df, "bad", progress=False, **options).summary()


def first_call(df: pd.DataFrame) -> None:
    """With the start of the workers, which later calls within a minute are spared."""
    from woewidget.screening.workers import stop_workers  # which the release does not have

    stop_workers()
    ours(df)


def theirs(df: pd.DataFrame, how: dict[str, object], n_jobs: int | None) -> None:
    names = list(df.columns[:-1])
    process = BinningProcess(names, binning_fit_params=dict.fromkeys(names, how), n_jobs=n_jobs)
    process.fit(df[names], df["bad"]).summary()


def works() -> dict[str, Callable[[], None]]:
    """With whichever woewidget has been imported."""
    tables = [df for df, _ in public_tables().values()]

    def screen_all() -> None:
        for df in tables:
            ours(df)

    large = cache(partial(table, 100_000, 100))
    return {
        PUBLIC: screen_all,
        PURE[0]: lambda: ours(large()),
        PURE[1]: lambda: ours(large(), tidy=True),
    }


def speed() -> None:
    df, trial = table(100_000, 100), table(100_000, 8)
    peers = {}
    for setting, how in OPTBINNING_SETTINGS.items():
        one, every = race(*(partial(theirs, trial, how, n) for n in (None, -1)), rounds=1)
        n_jobs = -1 if every < one else None
        peers[f"{setting}, n_jobs={n_jobs}"] = partial(theirs, df, how, n_jobs)
    own = {
        "first call": partial(first_call, df),
        "later call": partial(ours, df),
        "later call, tidy=True": partial(ours, df, tidy=True),
        "n_jobs=1": partial(ours, df, n_jobs=1),
        "n_jobs=1, tidy=True": partial(ours, df, tidy=True, n_jobs=1),
    }
    with elsewhere("screening", ROOT, WOEWIDGET_COMPILED="0") as pure:
        own |= {name: partial(pure, name) for name in PURE}
        seconds = race(*(own | peers).values(), rounds=5, pause=0.3)
    times = dict(zip(own | peers, seconds, strict=True))
    for peer in peers:
        print(f"Screen 100k x 100, against optbinning's {peer}")
        for name in own:
            versus(f"  {name}", times[name], times[peer])


def memory() -> None:
    """On one core, as tracemalloc does not see other processes."""
    df = table(1_000_000, 200)
    tracemalloc.start()
    start = time.perf_counter()
    ours(df, n_jobs=1)
    seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    ratio = peak / df.memory_usage().sum()
    figures = f"{peak / 1e6:.0f} MB extra, {ratio:.2f}x the frame; {seconds:.0f} s while traced"
    report("Screen 1M rows x 200 columns", figures)


if __name__ == "__main__":
    heading("optbinning")
    speed()
    against_release("screening", [PUBLIC], rounds=3)
    memory()
