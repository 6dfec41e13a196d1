"""IV and hold-out Gini beside optbinning on the public data: python -m benchmarks.quality

Both tools' cuts are rescored here with pandas, so that neither marks its own work.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
from optbinning import OptimalBinning
from sklearn.metrics import roc_auc_score

import woewidget as ww

from .common import DATA, OPTBINNING_RULES, heading, report

#: Each file's target, and the columns that are not predictors.
FILES = {
    "accepts.csv": (lambda df: df["bad"], ["bad", "weight"]),
    "german_credit.csv": (lambda df: 1 - df["Creditability"], ["Creditability"]),
    "taiwan_default.csv": (lambda df: df.iloc[:, -1], ["default_payment_next_month"]),
    "lending_club_dated.csv": (lambda df: df["loan_status"] == "Charged Off", []),
    "lgd.csv": (
        lambda df: df["event"],
        ["event", "Recovery_rate", "lgd_time", "y_logistic", "lnrr", "Y_probit"],
    ),
}


def columns() -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    for file, (target, others) in FILES.items():
        frame = pd.read_csv(DATA / file)
        for name, x in frame.drop(columns=others).select_dtypes("number").items():
            yield f"{file} {name}", x.to_numpy(float), target(frame).to_numpy(int)


def both_tools(x: np.ndarray, y: np.ndarray) -> list[tuple[list[float], bool]]:
    """Each tool's cuts, and whether they close on the right."""
    theirs = OptimalBinning(**OPTBINNING_RULES).fit(x, y).splits
    return [(list(ww.fit(x, y).cuts), True), (list(theirs), False)]


def binned(x: np.ndarray, cuts: list[float], right: bool) -> np.ndarray:
    return np.nan_to_num(pd.cut(x, [-np.inf, *cuts, np.inf], right=right, labels=False), nan=-1)


def rescored(index: np.ndarray, y: np.ndarray) -> tuple[pd.Series, float]:
    """WOE by bin and IV, with single-class bins left out."""
    shares = pd.crosstab(index, y, normalize="columns")
    shares = shares[(shares > 0).all(axis=1)]
    woe = np.log(shares[0] / shares[1])
    return woe, float(((shares[0] - shares[1]) * woe).sum())


def main() -> None:
    heading("optbinning")
    ivs, ginis = {}, {}
    for name, x, y in columns():
        ivs[name] = [rescored(binned(x, *bins), y)[1] for bins in both_tools(x, y)]
        test = np.random.default_rng(0).random(len(x)) < 0.3
        ginis[name] = []
        for bins in both_tools(x[~test], y[~test]):
            woe = rescored(binned(x[~test], *bins), y[~test])[0]
            scores = pd.Series(binned(x[test], *bins)).map(woe).fillna(0)
            ginis[name].append(2 * roc_auc_score(y[test], -scores) - 1)
    iv, gini = (pd.DataFrame(found, ["ours", "theirs"]).T for found in (ivs, ginis))
    lead = iv.ours - iv.theirs
    behind = -lead > np.maximum(0.005 * iv.theirs, 1e-4)
    figures = f"{(lead > 1e-9).sum()} higher, {(lead < -1e-9).sum()} lower; worst {lead.min():+.6f}"
    report(f"IV on each of {len(iv)} columns", figures)
    figures = f"{iv.ours.sum():.4f} against {iv.theirs.sum():.4f}"
    report("IV in total", figures)
    ours, theirs = gini.mean()
    figures = f"{ours:.4f} against {theirs:.4f}"
    report("Mean Gini on a 30% hold-out", figures)
    if behind.any():
        print(iv[behind])


if __name__ == "__main__":
    main()
