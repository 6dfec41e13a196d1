"""`read_table` beside `pandas.read_csv`, in CPU time: python -m benchmarks.reading"""

from __future__ import annotations

import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import woewidget as ww

from .common import DATA, heading, race, report

ROWS = 200_000


def mixed_table() -> pd.DataFrame:
    """Simulated loans: amounts, counts, gaps, levels, quoted text, dates and postcodes."""
    rng = np.random.default_rng(0)
    amounts = {f"amount{n}": rng.lognormal(8, 1, ROWS).round(2) for n in range(6)}
    counts = {f"count{n}": rng.poisson(3, ROWS) for n in range(5)}
    levels = {f"level{n}": rng.choice(["RENT", "OWN", "MORTGAGE"], ROWS) for n in range(4)}
    others = {
        "income": np.where(rng.random(ROWS) < 0.2, np.nan, rng.lognormal(10, 1, ROWS).round(2)),
        "town": rng.choice(["Leeds", "Bath, Somerset", "York"], ROWS),
        "opened": np.datetime64("2020-01-01") + rng.integers(0, 1_500, ROWS),
        "zip": np.char.zfill(rng.integers(0, 3_000, ROWS).astype(str), 5),
        "bad": rng.integers(0, 2, ROWS),
    }
    return pd.DataFrame(amounts | counts | levels | others)


def compare(work: str, path: Path, **for_pandas: Any) -> None:
    runners = partial(ww.read_table, path), partial(pd.read_csv, path, **for_pandas)
    ours, theirs = race(*runners, rounds=9, clock=time.process_time)
    report(
        work, f"{ours * 1e3:,.0f} ms against {theirs * 1e3:,.0f} ms: {ours / theirs:.1f}x as long"
    )


def simulated(path: Path) -> None:
    table = mixed_table()
    table.select_dtypes("number").to_csv(path, index=False)
    compare("200k rows x 13 columns of numbers", path)
    table.to_csv(path, index=False)
    compare("200k x 20, numbers and text", path)
    table.to_csv(path, index=False, na_rep="NA", lineterminator="\r\n")
    compare("  with NA for gaps, and Windows line ends", path)
    table.to_csv(path, index=False, sep=";", decimal=",")
    compare("  with semicolons and decimal commas", path, sep=";", decimal=",")
    table.assign(loan=[f"L{n:07}" for n in range(ROWS)]).to_csv(path, index=False)
    compare("  with a text identifier", path)


if __name__ == "__main__":
    heading()
    with tempfile.TemporaryDirectory() as folder:
        simulated(Path(folder, "loans.csv"))
    for file in sorted(DATA.glob("*.csv")):
        compare(file.name, file)
