"""Screening speed beside optbinning, and memory: python -m benchmarks.screening"""

from __future__ import annotations

import time
import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
from optbinning import BinningProcess

import woewidget as ww

from .common import OPTBINNING_SETTINGS, heading, race, report, versus


def table(rows: int, columns: int) -> pd.DataFrame:
    """Simulated continuous columns, from unrelated to strong."""
    rng = np.random.default_rng(0)
    bad = rng.random(rows) < 0.15
    shifts = np.linspace(0, 0.7, columns)
    data = {f"x{n}": rng.normal(size=rows) + shift * bad for n, shift in enumerate(shifts)}
    return pd.DataFrame(data | {"bad": bad.astype(int)}, copy=False)


def speed() -> None:
    df = table(100_000, 100)
    names = list(df.columns[:-1])

    def ours(tidy: bool) -> None:
        ww.screen(df, "bad", tidy=tidy, progress=False).summary()

    def theirs(how: dict[str, object]) -> None:
        process = BinningProcess(names, binning_fit_params=dict.fromkeys(names, how))
        process.fit(df[names], df["bad"]).summary()

    peers = (partial(theirs, how) for how in OPTBINNING_SETTINGS.values())
    plain, tidied, *others = race(partial(ours, False), partial(ours, True), *peers, rounds=2)
    for setting, seconds in zip(OPTBINNING_SETTINGS, others, strict=True):
        versus(f"Screen 100k x 100, optbinning's {setting}", plain, seconds)
        versus("  with tidy=True", tidied, seconds)


def memory() -> None:
    df = table(1_000_000, 200)
    tracemalloc.start()
    start = time.perf_counter()
    ww.screen(df, "bad", progress=False).summary()
    seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    ratio = peak / df.memory_usage().sum()
    figures = f"{peak / 1e6:.0f} MB extra, {ratio:.2f}x the frame; {seconds:.0f} s while traced"
    report("Screen 1M rows x 200 columns", figures)


if __name__ == "__main__":
    heading("optbinning")
    speed()
    memory()
