"""How well `tidy`'s bins and the verdicts hold: python -m benchmarks.advice"""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
import pandas as pd

import woewidget as ww

from .common import heading, report
from .tables import tuning_tables, unseen_tables

#: Simulated chances of bad, for x from -1 to 1.
CURVES = {
    "line": lambda x: 0.15 + 0.07 * x,
    "step": lambda x: np.where(x > 0.337, 0.2, 0.11),
    "U": lambda x: 0.12 + 0.06 * x * x,
    "hump": lambda x: 0.1 + 0.1 * np.exp(-((x - 0.2) ** 2) / 0.18),
}
#: The number of samples of each size.
SAMPLES = {2_000: 200, 20_000: 60, 200_000: 20}
#: What `tidy` asked for in release 19111d8.
MOST_IV = {"robust": False, "max_bins": 8}


def errors(df: pd.DataFrame, truth: np.ndarray, **options: Any) -> tuple[float, bool]:
    """The mean squared error of the bins' bad rates, and whether any bin is under 3% of rows."""
    binning = ww.screen(df, "bad", tidy=True, progress=False, **options)["x"]
    table = binning.table()
    rates = table["bad_rate"].to_numpy()[binning.transform(df["x"], "index")]
    return float(np.mean((rates - truth) ** 2)), bool(table["share"].min() < 0.03)


def curves() -> None:
    found, rng = {}, np.random.default_rng(7)
    for name, curve in CURVES.items():
        for rows, samples in SAMPLES.items():
            each = []
            for _ in range(samples):
                truth = curve(x := rng.uniform(-1, 1, rows))
                df = pd.DataFrame({"x": x, "bad": rng.random(rows) < truth})
                each.append([*errors(df, truth), *errors(df, truth, **MOST_IV)])
            now, narrow, before, narrow_before = np.mean(each, axis=0)
            found[name, rows] = 100 * now**0.5, (now / before) ** 0.5, narrow, narrow_before
    columns = ["error, in % points", "against most IV", "narrow", "narrow with most IV"]
    print(pd.DataFrame(found, columns).T.round(2).to_string(), "\n")


def halves() -> None:
    """Each table is halved at random three times, and each half is screened."""
    shares, pairs = {}, []
    for name, df in (tuning_tables() | unseen_tables()).items():
        own = []
        for seed in range(3):
            shuffled = df.sample(frac=1, random_state=seed)
            one, other = (
                ww.screen(shuffled[start::2], "bad", tidy=True, progress=False).summary()["verdict"]
                for start in (0, 1)
            )
            own += [tuple(sorted(pair)) for pair in zip(one, other[one.index], strict=True)]
        shares[name], pairs = np.mean([a != b for a, b in own]), pairs + own
    worst = max(shares, key=lambda name: shares[name])
    report("Verdicts that differ", f"{np.mean([a != b for a, b in pairs]):.1%} of {len(pairs):,}")
    report("In the worst table", f"{shares[worst]:.0%}, {worst}")
    for pair, share in pd.Series(pairs).value_counts(normalize=True).items():
        if pair[0] != pair[1]:
            report(f"  {pair[0]} and {pair[1]}", f"{share:.1%}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    heading()
    curves()
    halves()
