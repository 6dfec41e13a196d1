"""Timing, simulated data and reporting that the benchmarks share."""

from __future__ import annotations

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import woewidget as ww

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("WOEWIDGET_DATA", ROOT.parent / "shared" / "data"))
RELEASE = "19111d8"

#: optbinning's spelling of woewidget's default rules.
OPTBINNING_RULES = {"monotonic_trend": "auto_asc_desc", "max_n_bins": 6, "min_bin_size": 0.05}
#: Its ways to find candidate cuts.
OPTBINNING_SETTINGS = {
    "default": OPTBINNING_RULES,
    "quantile": OPTBINNING_RULES | {"prebinning_method": "quantile"},
    "uniform": OPTBINNING_RULES | {"prebinning_method": "uniform"},
}


def column(rows: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """A simulated continuous column and a target with about 15% bads."""
    rng = np.random.default_rng(seed)
    x = rng.normal(size=rows)
    return x, (rng.random(rows) < 1 / (1 + np.exp(1.9 - 0.7 * x))).astype(np.int64)


def table(rows: int, columns: int) -> pd.DataFrame:
    """Simulated continuous columns, from unrelated to strong."""
    rng = np.random.default_rng(0)
    bad = rng.random(rows) < 0.15
    shifts = np.linspace(0, 0.7, columns)
    data = {f"x{n}": rng.normal(size=rows) + shift * bad for n, shift in enumerate(shifts)}
    return pd.DataFrame(data | {"bad": bad.astype(int)}, copy=False)


def public_tables() -> dict[str, tuple[pd.DataFrame, str]]:
    """The public tables that have a good or bad target, each with it as 0 or 1 in `bad`."""
    targets = {
        "accepts": ("bad", {0: 0, 1: 1}),
        "german_credit": ("Creditability", {1: 0, 0: 1}),
        "taiwan_default": ("default_payment_next_month", {0: 0, 1: 1}),
        "lending_club_dated": ("loan_status", {"Fully Paid": 0, "Charged Off": 1}),
        "lending_club_wide": ("loan_status", {"Fully Paid": 0, "Charged Off": 1}),
    }
    tables = {}
    for name, (target, classes) in targets.items():
        df = ww.read_table(DATA / f"{name}.csv").copy()
        df["bad"] = df.pop(target).map(classes)
        tables[name] = df.dropna(subset="bad").reset_index(drop=True), "bad"
    return tables


def race(
    *runners: Callable[[], Any],
    rounds: int = 7,
    clock: Callable[[], float] = time.perf_counter,
    pause: float = 0.0,
) -> list[float]:
    """The median seconds of each runner, taking turns after one warm-up each.

    A `pause` lets the threads of one runner's matrix product stop spinning before the next starts.
    """
    times: list[list[float]] = [[] for _ in runners]
    for _ in range(rounds + 1):
        for runner, taken in zip(runners, times, strict=True):
            time.sleep(pause)
            start = clock()
            runner()
            taken.append(clock() - start)
    return [statistics.median(taken[1:]) for taken in times]


@contextmanager
def elsewhere(module: str, folder: Path, **variables: str) -> Iterator[Callable[[str], None]]:
    """Gives a function that runs one of a benchmark's `works()` with the woewidget in a folder."""
    program = (
        f"import sys; sys.path.insert(1, {str(ROOT)!r}); from benchmarks.{module} import works\n"
        "known = works()\n"
        "for line in sys.stdin: known[line.strip()](); print(flush=True)"
    )

    def ask(name: str) -> None:
        print(name, file=side.stdin, flush=True)
        assert side.stdout and side.stdout.readline()

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command, env = [sys.executable, "-c", program], os.environ | variables
    with subprocess.Popen(command, cwd=folder, env=env, **pipes) as side:
        yield ask
        side.communicate()


def against_release(module: str, names: Iterable[str], rounds: int) -> None:
    """Race some of the `works()` of a benchmark module, in this code and in the release."""
    with tempfile.TemporaryDirectory() as folder:
        files = subprocess.check_output(["git", "archive", RELEASE, "woewidget", "js"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=files, check=True)
        with elsewhere(module, ROOT) as ours, elsewhere(module, Path(folder)) as old:
            for name in names:
                now, then = race(partial(ours, name), partial(old, name), rounds=rounds)
                figures = (
                    f"{now * 1e3:.2f} ms against {then * 1e3:.2f} ms: {then / now:.2f}x as fast"
                )
                report(f"{name}; {RELEASE}", figures)


def heading(*packages: str) -> None:
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "pandas", *packages))
    from woewidget.speedups import IS_COMPILED  # which the release does not have

    versions += ", compiled loops" if IS_COMPILED else ", pure Python"
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, {versions}\n")


def report(work: str, figures: str) -> None:
    print(f"{work:<52} {figures}", flush=True)


def versus(work: str, ours: float, theirs: float) -> None:
    report(work, f"{ours * 1e3:,.2f} ms against {theirs * 1e3:,.1f} ms: {theirs / ours:.1f}x")
