"""Scoring in SQL against bare CASE expressions, and its growth with variables and levels."""

from __future__ import annotations

import sqlite3
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import duckdb
import numpy as np
import pandas as pd

import woewidget as ww

from .common import heading, race, report

ROWS = 1_000_000
FITTED_ROWS = 20_000


def table(numbers: int, texts: int, levels: int, rows: int) -> pd.DataFrame:
    """Simulated columns that all bear on `bad`."""
    rng, columns, logit = np.random.default_rng(0), {}, np.full(rows, -1.5)
    weight = 1.2 / np.sqrt(numbers + texts)
    for n in range(numbers):
        columns[f"x{n}"] = rng.normal(size=rows).round(3)
        logit += weight * columns[f"x{n}"]
    for n in range(texts):
        codes = rng.permutation(np.arange(FITTED_ROWS) % levels)[np.arange(rows) % FITTED_ROWS]
        columns[f"t{n}"] = np.array([f"level {k}" for k in range(levels)], object)[codes]
        logit += weight * (codes % 5 - 2) * 0.7
    return pd.DataFrame(columns).assign(bad=rng.random(rows) < 1 / (1 + np.exp(-logit)))


def card_for(df: pd.DataFrame) -> ww.Scorecard:
    rows, fitted = df[:FITTED_ROWS], {}
    for name in df.columns[:-1]:
        levels = sorted(set(rows[name]), key=lambda v: int(v[6:])) if name[0] == "t" else []
        groups = {"groups": [levels[k::5] for k in range(5)]}
        options = groups if levels else {"cuts": [-1, -0.4, 0, 0.4, 1]}
        fitted[name] = ww.fit(rows[name], rows["bad"], **options)
    return ww.fit_scorecard(fitted, rows, variables=list(fitted))


def bare_sql(card: ww.Scorecard) -> str:
    """What a person would write from the table of points."""
    cases, printed = [], card.points()
    for name, b in card.binnings.items():
        points = printed["points"][printed["variable"] == name].tolist()
        tests = [f"IN {tuple(group)}".replace(",)", ")") for group in b.groups or ()]
        tests = tests or [f"<= {cut}" for cut in b.cuts]
        whens = " ".join(f"WHEN {name} {test} THEN {points[n]}" for n, test in enumerate(tests))
        cases.append(f"CASE WHEN {name} IS NULL THEN 0 {whens} ELSE {points[-1]} END")
    return f"SELECT {' + '.join(cases)} AS score FROM data"


def in_duckdb(df: pd.DataFrame) -> Any:
    link = duckdb.connect(config={"threads": 1})
    link.from_df(df).create("data")
    return link


def summed(link: Any, sql: str) -> Any:
    return link.execute(f"SELECT SUM(score) FROM ({sql}) AS scores").fetchall()


def cpu(*runners: Callable[[], Any], rounds: int = 3) -> list[float]:
    return race(*runners, rounds=rounds, clock=time.process_time)


def against_bare(work: str, card: ww.Scorecard, link: Any, dialect: str) -> None:
    queries = bare_sql(card), card.to_sql(dialect, typed=True), card.to_sql(dialect)
    assert len({summed(link, sql)[0] for sql in queries}) == 1
    bare, typed, default = cpu(*(partial(summed, link, sql) for sql in queries), rounds=5)
    report(
        work, f"bare {bare * 1e3:,.0f} ms; typed {typed / bare:.2f}x; default {default / bare:.2f}x"
    )


def growth(work: str, df: pd.DataFrame) -> None:
    card, link = card_for(df), in_duckdb(df)
    runners = {
        "typed": partial(summed, link, card.to_sql(typed=True)),
        "default": partial(summed, link, card.to_sql()),
        "its planning": partial(summed, in_duckdb(df[:10]), card.to_sql()),
        "reasons": lambda: card.reasons(link.table("data")).aggregate("max(COLUMNS(*))").fetchall(),
        "pandas": partial(card.score, df),
    }
    times = zip(runners, cpu(*runners.values(), rounds=1), strict=True)
    report(work, "; ".join(f"{name} {seconds * 1e3:,.0f} ms" for name, seconds in times))


def main() -> None:
    warnings.simplefilter("ignore", ww.WoeWarning)
    heading("duckdb")
    for numbers, texts in ((10, 0), (0, 10), (7, 3)):
        card = card_for(df := table(numbers, texts, 12, ROWS))
        against_bare(
            f"DuckDB, 1M rows, {numbers} numbers, {texts} texts", card, in_duckdb(df), "duckdb"
        )
    df[:100_000].to_sql("data", link := sqlite3.connect(":memory:"))
    against_bare("SQLite, 100k rows, 7 numbers, 3 texts", card, link, "sqlite")
    link.close()
    for typed in (True, False):
        lines = card.to_sql(keep=["id"], typed=typed).splitlines()
        report(f"Lines with typed={typed}", str(len(lines)))
    for size in (10, 50, 150):
        growth(f"200k rows, {size} variables", table(size * 7 // 10, size * 3 // 10, 12, 200_000))
    for levels in (50, 500, 5_000):
        growth(f"1M rows, one variable of {levels:,} levels", table(0, 1, levels, ROWS))


if __name__ == "__main__":
    main()
