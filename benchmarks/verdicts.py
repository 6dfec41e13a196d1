"""How often verdicts are right, on simulated columns: python -m benchmarks.verdicts [SEEDS]

The last part sets `cv_iv` beside a real hold-out, on halves of the public tables.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from scipy.stats import chi2, pearson3
from sklearn.linear_model import LogisticRegression

import woewidget as ww

from .common import heading, public_tables, report

ROWS = (500, 5_000, 100_000)
RATES = (0.01, 0.1, 0.5)
KINDS = ("continuous", "few values", "mostly zero", "5 levels", "50 levels", "1000 levels")
TARGETS = ("plain", "weighted", "fractional")
#: Effects are drawn just strong enough to be likely to pass this, and kept only if they do.
CHANCE = 1e-5
#: Where noise is called noise no more often than this, a setting gets so many times the seeds.
DOUBT, MORE = 0.92, 12


def column(kind: str, rows: int, rng: np.random.Generator) -> pd.Series:
    if kind.endswith("levels"):
        count = min(int(kind.split()[0]), rows // 5)
        names = [f"L{n}x" for n in range(count)]
        return pd.Series(pd.Categorical.from_codes(rng.integers(0, count, rows), names))
    if kind == "rare flag":
        return pd.Series(rng.random(rows) < max(0.002, 12 / rows)).astype(int)
    if kind == "few values":
        return pd.Series(rng.poisson(2, rows))
    x = rng.normal(size=rows)
    return pd.Series(np.exp(x) * (rng.random(rows) < 0.1) if kind == "mostly zero" else x)


def outcome(risk: np.ndarray, target: str, rng: np.random.Generator) -> dict[str, np.ndarray]:
    if target == "fractional":
        return {"y": rng.beta(2 * risk, 2 * (1 - risk))}
    bad = (rng.random(len(risk)) < risk).astype(int)
    if target == "plain":
        return {"y": bad}
    return {"y": bad, "weight": rng.lognormal(0, 0.5, len(risk)) * np.where(bad, 1, 5)}


def settings(
    kinds: tuple[str, ...], only: tuple[str, ...] = ()
) -> Iterator[tuple[int, tuple[int, float, str, str]]]:
    """Each with its seed, which stays the same when `only` some kinds are run."""
    numbered = enumerate(product(ROWS, RATES, kinds, TARGETS))
    return (pair for pair in numbered if pair[1][2] in (only or kinds))


def noise(seeds: int, only: tuple[str, ...] = ()) -> None:
    shares, alarms, tried = {}, 0, 0
    for number, (rows, rate, kind, target) in settings(KINDS, only):
        rng, verdicts = np.random.default_rng(number), []
        # A setting that looks poor gets more seeds, to tell a fault from bad luck.
        while len(verdicts) < seeds * (1 if _noise_share(verdicts[:seeds]) > DOUBT else MORE):
            if (given := outcome(np.full(rows, rate), target, rng))["y"].any():
                verdicts.append(ww.fit(column(kind, rows, rng), **given).verdict)
        shares[rows, rate, kind, target] = _noise_share(verdicts)
        tried += len(verdicts)
        alarms += verdicts.count("leak") + verdicts.count("suspect")
    _summarise("Pure noise called noise", shares, lowest=True)
    report("Pure noise called a leak or suspect", f"{alarms} of {tried:,}")


def _noise_share(verdicts: list[str]) -> float:
    return verdicts.count("noise") / max(len(verdicts), 1)


def true_bins(x: pd.Series, shape: str) -> np.ndarray:
    """Each level is a true bin of its own. Numbers step once, or twice for a U-shape."""
    if x.dtype == "category":
        return x.cat.codes.to_numpy(int)
    low, high = x.quantile([0.25, 0.7])
    return (x > high).to_numpy(int) + (2 * (x < low).to_numpy(int) if shape == "U" else 0)


def step_chance(bins: np.ndarray, y: np.ndarray, weight: np.ndarray | None = None) -> float:
    """The p-value of two or three true bins by the likelihood ratio, on effective rows."""
    weight = np.ones(len(y)) if weight is None else weight
    spread = np.var(y) / (y.mean() * (1 - y.mean()))
    parts = (weight * (1 - y), weight * y)
    table = np.array([np.bincount(bins, p) * p.sum() / (p @ weight) / spread for p in parts])
    table = table[:, table.sum(axis=0) > 0]
    due = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    ratio = 2 * (table * np.log(np.where(table > 0, table / due, 1))).sum()
    return float(chi2.sf(ratio, max(table.shape[1] - 1, 1)))


def level_chance(bins: np.ndarray, y: np.ndarray, weight: np.ndarray | None = None) -> float:
    """The p-value of Pearson's chi-square, from its mean, variance and skew over shuffled rows.

    With a few rows to a level, the likelihood ratio is far from chi-square: it would give
    p < 0.00001 to much pure noise. `validity` checks both.
    """
    error = (y - np.average(y, weights=weight)) * (1 if weight is None else weight)
    error, rows = error / error.std(), np.bincount(bins)
    n, total, square = rows[rows > 0], len(y), error * error
    found = (np.bincount(bins, error)[rows > 0] ** 2 / n).sum()
    # Each row's square counts by 1/n, and so does each product of two rows of a level.
    own, pairs, spread = 1 / n - len(n) / total, (n - 1) / n, square.var()
    variance = 2 * pairs.sum() * (1 - len(n) ** -1) + spread * (n @ own**2)
    third = (
        8 * pairs @ ((n - 2) / n)
        + 4 * np.mean(square * error) ** 2 * (pairs / n).sum()
        + 12 * spread * (pairs @ own)
        + np.mean((square - 1) ** 2 * (square - 1)) * (n @ own**3)
    )
    z = (found - (len(n) - 1) * total / (total - 1)) / np.sqrt(variance)
    return float(pearson3.sf(z, max(third / variance**1.5, 0)))


def validity(seeds: int) -> None:
    """How often each p-value is below 0.001 for many levels of pure noise."""
    small = {step_chance: [], level_chance: []}
    for number, (rows, rate, kind, target) in settings(KINDS[-2:]):
        rng = np.random.default_rng(number)
        for _ in range(seeds if rows < ROWS[-1] else 0):
            if (given := outcome(np.full(rows, rate), target, rng))["y"].any():
                bins = true_bins(column(kind, rows, rng), kind)
                for chance, found in small.items():
                    found.append(chance(bins, **given) < 0.001)
    ratio, pearson = map(np.mean, small.values())
    report("Levels of noise with p < 0.001", f"{pearson:.2%}; by likelihood ratio {ratio:.2%}")


def effects(seeds: int, only: tuple[str, ...] = ()) -> None:
    shares = {}
    for number, (rows, rate, kind, target) in settings((*KINDS, "U-shape", "rare flag"), only):
        chance = level_chance if "levels" in kind else step_chance
        rng, verdicts, size = np.random.default_rng(number), [], 0.02
        for _ in range(12 * seeds):
            x = column(kind, rows, rng)
            bins = true_bins(x, kind[0])
            effect = rng.choice([-1, 1], bins.max() + 1) if "levels" in kind else [0, 1, 1]
            shift = size * np.array(effect)[bins]
            risk = (1 / (1 + (1 / rate - 1) * np.exp(-shift))).clip(1e-4, 1 - 1e-4)
            given = outcome(risk, target, rng)
            passes = given["y"].any() and chance(bins, **given) < CHANCE
            size = min(size * (0.95 if passes else 1.1), 8)
            if passes:
                verdicts.append(ww.fit(x, **given).verdict)
            if len(verdicts) == seeds:
                shares[rows, rate, kind, target] = verdicts.count("noise") / seeds
                break
    _summarise("A real effect called noise", shares, lowest=False)


def _summarise(what: str, shares: dict[tuple[int, float, str, str], float], lowest: bool) -> None:
    found = pd.Series(shares).rename_axis(["rows", "rate", "kind", "target"])
    report(what, f"{found.mean():.1%} over {len(found)} settings")
    for kind, part in found.groupby("kind", sort=False):
        worst = part.idxmin() if lowest else part.idxmax()
        rows, rate, _, target = worst
        where = f"{rows:,} rows, {rate:.0%} bad, {target}"
        report(f"  {kind}", f"{part.mean():.1%}; at worst {part[worst]:.0%}, with {where}")


def halves() -> None:
    """What the bins earn on the other half is measured as `cv_iv` is, with scikit-learn."""
    for name, (df, target) in public_tables().items():
        errors = []
        for seed in range(3):
            first = np.random.default_rng(seed).random(len(df)) < 0.5
            s, other = ww.screen(df[first], target, progress=False), df[~first]
            y = other[target].to_numpy()
            for variable, row in s.summary().query("verdict != 'leak' and iv > 0").iterrows():
                b = s[variable]
                index = b.transform(other[variable], "index").to_numpy()
                woe = np.append(b.table()["woe"], 0)[index]
                slope = -LogisticRegression(C=1e6).fit(woe[:, None], y).coef_[0, 0]
                earned = max(woe[y == 0].mean() - woe[y == 1].mean(), 0) * np.clip(slope, 0, 1)
                errors.append([abs(row["iv"] - earned), abs(row["cv_iv"] - earned)])
        plain, validated = np.mean(errors, axis=0)
        report(f"Mean error on {name}", f"cv_iv {validated:.4f}, iv {plain:.4f}")


def roundness() -> None:
    digits, ivs = [], []
    for df, target in public_tables().values():
        exact, rounded = (
            ww.screen(df, target, round_cuts=r, progress=False) for r in (False, True)
        )
        for name, b in rounded.items():
            if exact[name].verdict != "leak":
                ivs.append([exact[name].iv, b.iv])
                digits += [[_is_round(cut) for cut in each.cuts] for each in (exact[name], b)]
    before, after = (np.mean(np.concatenate(digits[start::2])) for start in (0, 1))
    loss = 1 - np.sum(ivs, axis=0)[1] / np.sum(ivs, axis=0)[0]
    report("Cuts of two digits or fewer", f"{after:.1%} against {before:.1%}, for {loss:.2%} of IV")


def _is_round(cut: float | pd.Timestamp) -> bool:
    return cut.day == 1 if isinstance(cut, pd.Timestamp) else float(f"{cut:.2g}") == cut


if __name__ == "__main__":
    warnings.simplefilter("ignore", ww.WoeWarning)
    heading()
    count = int(sys.argv[1]) if sys.argv[1:] else 25
    noise(count)
    validity(count * 4)
    effects(count // 3)
    halves()
    roundness()
