"""Scorecards beside optbinning's, boosted trees and an EBM: python -m benchmarks.scorecard"""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
from optbinning import BinningProcess, Scorecard
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold

import woewidget as ww

from .common import heading, race, report, versus
from .tables import tuning_tables, unseen_tables

FOLDS = 5


def folds(df: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    for train, test in StratifiedKFold(FOLDS, shuffle=True, random_state=0).split(df, df["bad"]):
        yield df.iloc[train], df.iloc[test]


def gini(test: pd.DataFrame, risk: np.ndarray) -> float:
    return 2 * roc_auc_score(test["bad"], risk) - 1


def plain(df: pd.DataFrame) -> pd.DataFrame:
    """Dates as numbers and text as objects, which the other tools need."""
    df = df.drop(columns="bad")
    dates = {name: (df[name] - pd.Timestamp(0)).dt.days for name in df.select_dtypes("datetime")}
    return df.assign(**dates).astype(
        dict.fromkeys(df.select_dtypes(exclude=["number", "datetime"]), object)
    )


def optbinning_card(x: pd.DataFrame, y: pd.Series, **binning: str) -> Scorecard:
    """Its defaults, but that missing values get their own WOE, which is its better setting."""
    own = dict.fromkeys(x, binning) if binning else None
    scaling = {"pdo": 20, "odds": 50, "scorecard_points": 600}
    process, model = (
        BinningProcess(list(x), binning_fit_params=own),
        LogisticRegression(max_iter=500),
    )
    return Scorecard(process, model, "pdo_odds", scaling).fit(x, y, metric_missing="empirical")


def ours(train: pd.DataFrame, test: pd.DataFrame) -> dict[str, float]:
    """The recommended card, and the one that selects by likelihood from the same bins."""
    screened = ww.screen(train, "bad", tidy=True, progress=False)
    card, plain_card = (
        ww.fit_scorecard(screened, train, select=s) for s in ("shrink", "likelihood")
    )
    points = card.points().groupby("variable")["points"]
    return {
        "shrink": gini(test, -card.score(test)),
        "variables": len(card.variables),
        "least span": (points.max() - points.min()).min(),
        "likelihood": gini(test, -plain_card.score(test)),
    }


def peers(train: pd.DataFrame, test: pd.DataFrame) -> dict[str, float]:
    from interpret.glassbox import ExplainableBoostingClassifier

    x, other, y = plain(train), plain(test), train["bad"]
    both = pd.concat([x, other])
    levels = {
        n: both[n].astype("category").cat.codes.clip(upper=254) for n in both.select_dtypes(object)
    }
    both = both.assign(**levels).loc[:, x.nunique() > 1]
    trees = HistGradientBoostingClassifier(
        interaction_cst="no_interactions",
        categorical_features=[name for name in levels if name in both],
        max_depth=2,
        learning_rate=0.05,
        max_iter=1_000,
        early_stopping=True,
        n_iter_no_change=30,
        random_state=0,
    ).fit(both[: len(x)], y)
    ebm = ExplainableBoostingClassifier(interactions=0, n_jobs=1).fit(x, y)
    return {
        "optbinning": gini(test, -optbinning_card(x, y).score(other)),
        "trees": gini(test, trees.predict_proba(both[len(x) :])[:, 1]),
        "EBM": gini(test, ebm.predict_proba(other)[:, 1]),
    }


def accuracy() -> None:
    groups = {"tuning": tuning_tables(), "unseen": unseen_tables()}
    found = {
        (group, name): pd.DataFrame([ours(*fold) | peers(*fold) for fold in folds(df)])
        for group, tables in groups.items()
        for name, df in tables.items()
    }
    table = pd.DataFrame({name: own.mean() for name, own in found.items()}).T
    table["least span"] = [own["least span"].min() for own in found.values()]
    print(table.round(3).to_string(), table.groupby(level=0).mean().round(4).to_string(), sep="\n")
    for peer in ("optbinning", "trees", "EBM"):
        lead = table["shrink"] - table[peer]
        report(f"Lead over {peer}", f"{lead.mean():+.4f}; worst {lead.min():+.4f}, {lead.idxmin()}")
    report("Median of variables", f"{table['variables'].median():.1f}")


def applicants(rows: int, columns: int, bearing: int) -> pd.DataFrame:
    """Simulated correlated columns. The first few bear on risk, each less than the last."""
    rng = np.random.default_rng(0)
    x = rng.normal(size=(rows, columns)) + 0.5 * rng.normal(size=(rows, 1))
    logit = x[:, :bearing] @ (0.45 * 0.85 ** np.arange(bearing) * (-1) ** np.arange(bearing)) - 2
    df = pd.DataFrame(x, columns=[f"x{n}" for n in range(columns)])
    return df.assign(bad=(rng.random(rows) < 1 / (1 + np.exp(-logit))).astype(int))


def speed() -> None:
    df = applicants(100_000, 50, 20)
    x = df.drop(columns="bad")

    def recommended() -> ww.Scorecard:
        screened = ww.screen(df, "bad", tidy=True, progress=False, n_jobs=1)  # as optbinning here
        return ww.fit_scorecard(screened, df, select="shrink")

    own, default, quantile = race(
        recommended,
        lambda: optbinning_card(x, df["bad"]),
        lambda: optbinning_card(x, df["bad"], prebinning_method="quantile"),
        rounds=3,
    )
    report("Variables selected of 50", str(len(recommended().variables)))
    versus("From table to card; its default", own, default)
    versus("From table to card; its quantile", own, quantile)


def validation() -> None:
    df = applicants(1_000_000, 10, 10)
    card = ww.fit_scorecard(ww.screen(df[:50_000], "bad"), df[:50_000])
    df = df.assign(month=np.arange(len(df)) % 12, channel=pd.Categorical(df["x0"] > 0))
    other = ww.fit_scorecard(ww.screen(df[:5_000], "bad"), df[:5_000])
    cases = {
        "plain": {},
        "by period and segment": {"time": "month", "by": "channel"},
        "against a card": {"against": other},
        "against a column of 1M different scores": {"against": "x1"},
    }
    for name, options in cases.items():
        scoring, counting, reporting = race(
            lambda: card.score(df),
            lambda own=options: card.evaluate(df, **own),
            lambda own=options: card.evaluate(df, **own).to_html(),
            rounds=3,
        )
        ratios = f"{counting / scoring:.1f}x, or {reporting / scoring:.1f}x with the report"
        report(f"Validating, {name}", f"{ratios}; scoring takes {scoring:.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    heading("optbinning", "scikit-learn", "interpret-core")
    accuracy()
    speed()
    validation()
