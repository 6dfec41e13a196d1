"""Scoring in an engine: empty columns, reasons on a wide card, and Ctrl-C. The data is simulated."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import woewidget as ww
from tests.codegen.consumers import as_frame
from tests.support import ROOT

LAZY = ["lazy polars", "lazy duckdb", "lazy spark"]


def collected(frame):
    if hasattr(frame, "sparkSession"):
        return pd.DataFrame(frame.collect(), columns=frame.columns)
    return frame.df() if hasattr(frame, "df") else frame.collect().to_pandas()


def card_on(columns):
    df = pd.DataFrame(columns)
    df = pd.concat([df] * 20, ignore_index=True)
    df["bad"] = np.random.default_rng(0).random(len(df)) < 0.1 + 0.15 * (df.index % 4)
    return ww.fit_scorecard(ww.screen(df, "bad"), df, variables=list(columns))


@pytest.mark.parametrize("engine", LAZY)
@pytest.mark.parametrize(
    "values",
    [
        [1.5, 2.5, 2.5, None],
        ["a", "b", "b", None],
        pd.to_datetime(["2024-01-01", "2024-02-01", "2024-02-01", None]),
        pd.to_timedelta([1, 2, 2, None], unit="D"),
    ],
    ids=["number", "text", "date", "duration"],
)
def test_a_column_of_nothing_but_nulls_is_missing(engine, values, request):
    card = card_on({"x": values})
    points = card.points().set_index("bin")["points"]["Missing"]
    for kind in (pa.null(), pa.int32(), pa.string())[: 1 if "spark" in engine else 3]:
        frame = as_frame(engine, pa.table({"x": pa.nulls(3, kind)}), request)
        assert collected(card.score(frame))["score"].tolist() == [points] * 3
        assert "spark" in engine or card.evaluate(frame).psi > 0.25


@pytest.mark.parametrize("engine", LAZY)
@pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")
def test_reasons_of_a_wide_card_with_odd_names(engine, request):
    rng = np.random.default_rng(0)
    df = pd.DataFrame(rng.normal(size=(1_500, 20)), columns=["*", "^x$", *"abcdefghijklmnopqr"])
    bad = rng.random(len(df)) < 1 / (1 + np.exp(df.sum(axis=1) / 2))
    fitted = {name: ww.fit(df[name], bad, cuts=[-0.5, 0.5]) for name in df}
    card = ww.fit_scorecard(fitted, df.assign(y=bad), "y", variables=list(df))
    df = df[:50].mask(df[:50] > 2)
    frame = as_frame(engine, pa.table(dict(df.items())), request)
    found, wanted = (
        reasons.astype(object).where(reasons.notna(), None).to_dict("list")
        for reasons in (collected(card.reasons(frame, 12, "worst")), card.reasons(df, 12, "worst"))
    )
    assert found == wanted
    assert None in wanted["reason_12"]


INTERRUPTED = """
import os, signal, threading, duckdb, woewidget as ww

signal.signal(signal.SIGINT, signal.default_int_handler)
link = duckdb.connect(config={"threads": 1})
endless = link.sql("SELECT range % 7 AS x, range % 2 AS bad FROM range(1000000000000)")
ww.screen(endless.limit(100), "bad")  # so that the next has nothing to import
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    ww.screen(endless, "bad")
except BaseException as error:
    print(type(error).__name__)
"""


@pytest.mark.slow
def test_ctrl_c_in_a_duckdb_query_is_a_keyboard_interrupt():
    """In a process of its own, since other tests change how this one takes the signal."""
    command = [sys.executable, "-c", INTERRUPTED]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert done.stdout.split()[-1:] == ["KeyboardInterrupt"], done.stderr
