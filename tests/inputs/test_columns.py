import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest

import woewidget as ww
from tests.support import rows

X, Y = rows((1, 8, 2), (2, 5, 5), (3, 2, 8), (None, 3, 1))
NUMBERS = [None if np.isnan(value) else int(value) for value in X]
WOE = ww.fit(X, Y).transform(X).tolist()


def each(convert):
    return [None if value is None else convert(value) for value in NUMBERS]


DAYS = each(lambda n: dt.date(2024, 1, n))
COLUMNS = {
    "list": NUMBERS,
    "array": X.to_numpy(),
    "column vector": X.to_numpy()[:, None],
    "big-endian": X.to_numpy().astype(">f8"),
    "masked": np.ma.masked_invalid(X.to_numpy()),
    **{
        dtype: pd.Series(NUMBERS, dtype=dtype)
        for dtype in (
            "Int8",
            "UInt64",
            "Float32",
            "float16",
            "int64[pyarrow]",
            "float[pyarrow]",
            "object",
            "category",
        )
    },
    "sparse": X.astype(pd.SparseDtype(float)),
    "decimal": each(Decimal),
    "arrow decimal": pd.Series(each(Decimal), dtype=pd.ArrowDtype(pa.decimal128(5, 2))),
    "mixed": pd.Series([{1: 1, 2: "2", 3: Decimal(3), None: "n/a"}[n] for n in NUMBERS]),
    **{
        f"levels as {dtype}": pd.Series(each("_abc".__getitem__), dtype=dtype)
        for dtype in ("object", "string", "category", "string[pyarrow]", pd.ArrowDtype(pa.string()))
    },
    "dates": DAYS,
    "datetime64": pd.to_datetime(pd.Series(DAYS)),
    "zoned": pd.to_datetime(pd.Series(DAYS)).dt.tz_localize("Asia/Tokyo"),
    "arrow dates": pd.Series(DAYS, dtype="date32[pyarrow]"),
    "periods": pd.to_datetime(pd.Series(DAYS)).dt.to_period("D"),
    "durations": pd.to_timedelta(X, unit="h"),
    "intervals": pd.cut(X, [0, 1, 2, 3]),
    "polars": pl.Series(NUMBERS),
    "pyarrow": pa.array(NUMBERS),
    "percent": each(lambda n: f" {n}.5% "),
    "dollars": each(lambda n: f"${n},200"),
    "brackets": each(lambda n: f"({4 - n},000.5)"),
    "decimal comma": each(lambda n: f"{n}.000,5 €"),
}


@pytest.mark.parametrize("name", COLUMNS)
def test_every_dtype_gives_the_same_woe(name, tmp_path):
    ww.fit(COLUMNS[name], Y).save(tmp_path / "b.json")
    scored = ww.load(tmp_path / "b.json").transform(COLUMNS[name])
    assert np.asarray(scored).tolist() == pytest.approx(WOE)


def test_text_numbers_get_a_note_and_score_like_numbers():
    b = ww.fit(COLUMNS["dollars"], Y)
    assert b.cuts == (1200, 2200)
    assert b.notes == ("Text is read as numbers: '$3,200' is 3200.",)
    assert b.transform(["$2,200", 2200.5, " "], output="index").tolist() == [1, 2, 3]
    with pytest.raises(ww.WoeError, match="holds 'lots'"):
        b.transform(["lots"])


@pytest.mark.parametrize(
    ("texts", "why"),
    [
        (["007", "12", "13"], "code"),
        (["$1", "€2", "$3"], "currencies"),
        (["1%", "0.02", "3%"], "percentages"),
    ],
)
def test_text_that_only_looks_numeric_stays_text(texts, why):
    b = ww.fit(each(lambda n: texts[n - 1]), Y)
    assert b.groups == tuple((text,) for text in texts)
    assert why in b.notes[0]


def test_booleans_are_levels():
    b = ww.fit(pd.Series(each(lambda n: n > 1), dtype="boolean"), Y)
    assert b.table()["bin"].tolist() == ["False", "True", "Missing"]


def test_dates_have_dates_for_cuts():
    b = ww.fit(COLUMNS["datetime64"], Y, cuts=["2024-01-02"])
    assert b.cuts == (pd.Timestamp("2024-01-02"),)
    assert b.table()["bin"][0] == "(-inf, 2024-01-02]"
    assert b.transform(["2024-01-02", "2024-01-02 00:00:01"], output="index").tolist() == [0, 1]
    with pytest.raises(ww.WoeError, match="year first"):
        b.transform(["01/02/2024"])
    with pytest.raises(ww.WoeError, match="fitted on dates"):
        b.transform([19724])


def test_a_level_cannot_pass_for_the_missing_bin():
    labels = ww.fit(each(["", "Missing", "a, b", ""].__getitem__), Y).table()["bin"].tolist()
    assert labels == ['"Missing"', '"a, b"', '""', "Missing"]


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([[1]] * 34, "nested"),
        ([1j] * 34, "complex"),
        ("ltv", "column of values"),
        (np.ones((34, 2)), "one column"),
    ],
)
def test_columns_that_cannot_be_binned(x, message):
    with pytest.raises(ww.WoeError, match=message):
        ww.fit(x, Y)


def test_too_many_levels():
    with pytest.raises(ww.WoeError, match="50,000 levels"):
        ww.fit([f"k{n}" for n in range(50_001)], np.arange(50_001) % 2)


@pytest.mark.parametrize(
    ("good", "bad", "named"),
    [
        *((False, True, None), ("GOOD", " Bad", None), ("no", "Yes", None), ("0", "1", None)),
        *((1, 2, 2), (1, 0, 0), ("Paid", "Charged Off", "Charged Off"), (1.0, 2.0, "2")),
    ],
)
def test_targets(good, bad, named):
    assert ww.fit(X, Y.map({0: good, 1: bad}), bad=named).transform(X).tolist() == WOE


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (Y + 1, {}, "values 1, 2. Say which means bad"),
        (Y.map({0: "a", 1: "b"}), {}, "'a', 'b'. Say which"),
        (Y, {"bad": 7}, "never has the value 7"),
        (Y * 0, {}, "only goods"),
        (Y, {"weight": 1 - Y}, "only goods among the rows that have weight"),
        (Y * np.nan, {}, "no usable rows"),
        (np.linspace(-0.1, 1.2, 34), {}, "clip=True"),
    ],
)
def test_targets_that_cannot_be_used(y, options, message):
    with pytest.raises(ww.WoeError, match=message):
        ww.fit(X, y, **options)


def test_clipping_and_missing_targets_are_noted():
    y = pd.Series(np.linspace(-0.1, 1.2, 34)).mask(X == 2)
    b = ww.fit(X, y, clip=True)
    assert b.table()["bad"].sum() == pytest.approx(y.clip(0, 1).sum())
    assert "Left out 10 rows with a missing target." in b.notes
    assert any(note.startswith("Clipped") for note in b.notes)


@pytest.mark.parametrize(
    ("times", "periods"),
    [
        (["Mar-2017", "Jan-2018"], ["2017-03", "2018-01"]),
        ([201912, 202001], ["2019-12", "2020-01"]),
        (["13/01/2020", "01/02/2020"], ["2020-01", "2020-02"]),
        ([2019, None], ["2019", "No date"]),
        (["wave 10", "wave 2"], ["wave 2", "wave 10"]),
        (["Q1 2020", "Q2 2019"], ["Q2 2019", "Q1 2020"]),
        ([202013, 202011], ["202011", "202013"]),
        (
            list(pd.to_datetime(["2020-01-01", "2020-02-01"]).tz_localize("CET")),
            ["2020-01", "2020-02"],
        ),
    ],
)
def test_periods(times, periods):
    found = ww.fit(X, Y).evaluate(X, Y, time=times * 17).by_period()
    assert found["period"].unique().tolist() == periods


def test_periods_in_doubt_are_refused():
    with pytest.raises(ww.WoeError, match="day first or month first"):
        ww.fit(X, Y).evaluate(X, Y, time=["01/02/2020", "03/04/2020"] * 17)


def dictionary(values, places=(0, 1, 2), kind="int8", ordered=True):
    indices = pa.array([None if n is None else places[n - 1] for n in NUMBERS], kind)
    return pa.DictionaryArray.from_arrays(indices, values, ordered=ordered)


def in_pandas(array):
    return pd.Series(pd.arrays.ArrowExtensionArray(array))


@pytest.mark.parametrize("hold", [in_pandas, lambda array: array])
@pytest.mark.parametrize("extra", [[], [None], ["A"]])
@pytest.mark.parametrize("kind", ["int8", "uint32"])
def test_an_ordered_arrow_dictionary_keeps_its_order(hold, extra, kind):
    x, y = rows((0, 80, 20), (1, 20, 80), (2, 70, 30))
    array = pa.DictionaryArray.from_arrays(pa.array(x, kind), ["A", "B", "C", *extra], ordered=True)
    b = ww.fit(hold(pa.chunked_array([array[:150], array[150:]])), y)
    assert b.table()["bin"].tolist() == ["A", "B, C"]


TENTHS = pa.array([0.1, 0.2, 0.3], pa.float32())
ENCODED = {
    "ordered float32": in_pandas(dictionary(TENTHS)),
    "unsigned places": in_pandas(dictionary([0.1, 0.2, 0.3], kind="uint8", ordered=False)),
    "runs": in_pandas(pc.run_end_encode(pa.array(X / 10, from_pandas=True))),
    "nullable category": (X / 10).astype("Float32").astype("category"),
    "sparse": (X / 10).astype("float32").astype("Sparse[float32]"),
    "bytes": in_pandas(pa.array(each(lambda n: b"0.%d" % n))),
}


@pytest.mark.parametrize("name", ENCODED)
def test_encoded_columns_score_as_their_values(name):
    frame = pd.DataFrame({"x": ENCODED[name]})
    levels = each(lambda n: f"0.{n}" if name == "bytes" else n / 10)
    s = ww.BinningSet({"x": ww.fit(levels, Y, groups=[[0.1], [0.2], [0.3]])})
    exec(s.to_python(), module := {})
    for transform in (s.transform, module["transform"]):
        assert transform(frame)["x"].tolist() == pytest.approx(WOE)


@pytest.mark.parametrize("form", ["{}.50-", "{},50-", "５{}"])
def test_numbers_that_cannot_be_read_are_levels_with_a_note(form):
    b = ww.fit([*map(form.format, range(8)), "12", "13"], [0, 1] * 5)
    assert f"look like numbers, such as {form.format(0)!r}" in b.notes[0]
