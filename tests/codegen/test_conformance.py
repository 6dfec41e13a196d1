"""Every consumer gives each row the bin that the printed table gives it.

A column's type in fitting and its type in scoring are drawn separately.
"""

import random
import re
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from functools import cache

import pandas as pd
import pyarrow as pa
import pytest

import woewidget as ww
from tests.awkward import assert_same_rows, binnings, expected, scoring
from tests.codegen.consumers import CONSUMERS, PMML, TABLE, as_pandas, query, score
from tests.support import data_path

EAST = timezone(timedelta(hours=5, minutes=30))


def stored(kind, convert=lambda value: value):
    return lambda values: pa.array([None if v is None else convert(v) for v in values], kind)


def zoned(value):
    return value.replace(tzinfo=timezone.utc).astimezone(EAST)


TEXT = {
    "text": stored(pa.string(), str),
    "padded": stored(pa.string(), lambda value: f" {value}  "),
    "category": lambda values: stored(pa.string(), str)(values).dictionary_encode(),
}
NUMBERS = {
    "float64": stored(pa.float64()),
    "float32": stored(pa.float32()),
    "decimal": stored(pa.decimal128(30, 12), lambda value: Decimal(str(value))),
}
WHOLE = {"int64": stored(pa.int64(), int)}
TIMES = {
    "timestamp": stored(pa.timestamp("us")),
    "zoned": stored(pa.timestamp("us", "Asia/Kolkata"), zoned),
    "zoned text": stored(pa.string(), lambda value: zoned(value).isoformat()),
}
DAYS = [datetime(2024, 1, 1) + timedelta(days=n) for n in (0, 1, 30, 59, 60, 400, 401)]
#: Values in order, and the types that can hold them. The last value is not seen in fitting.
KINDS = {
    "fractions": ([-999.9, -0.5, 0.1, 0.2, 0.656028, 12.5, 1200.75], TEXT | NUMBERS),
    "whole": ([-9, 0, 1, 2, 36, 999, 1200], TEXT | NUMBERS | WHOLE),
    "days": (DAYS, TEXT | TIMES | {"date": stored(pa.date32(), datetime.date)}),
    "times": ([DAYS[0] + timedelta(minutes=n * 401) for n in range(7)], TEXT | TIMES),
    "flags": ([False, True, None], TEXT | WHOLE | {"bool": stored(pa.bool_())}),
    "words": (["RENT", "rent", "OWN", "it's", "36 months", "é", "new"], TEXT),
    "long codes": ([10**18 + n for n in range(4)], TEXT | WHOLE),
}
#: The columns that a consumer is not asked to score, by their kind and their two types.
BEYOND = {
    # It has no zones or long integers, and what was fitted as plain numbers must be numbers.
    "sas": r"zoned_te$|^long.*int64$|^(fr|wh|fl)\w+_(fl|de|in|bo)\w+_(text|padded|category)$",
    # It has no zones, and a field has one type: levels fitted as text or as numbers must stay so.
    "jpmml": r"zoned_te$|^fl.*int64_(text|padded|category)$|(text|padded|category)_(fl|de|in|bo)",
}
# PyPMML also takes true and false for missing in a field of numbers.
BEYOND["pypmml"] = BEYOND["jpmml"] + "|int64_bool$"


def row_of(value, table, rows_in_fitting):
    """The oracle. Each value had its own number of rows in fitting, which identifies its bin."""
    labels = table["bin"].tolist()
    if value is None:
        return labels.index("Missing")
    for row, (kind, rows) in enumerate(zip(table["kind"], table["rows"], strict=True)):
        if kind in ("special", "group") and rows == rows_in_fitting.get(value):
            return row
    for row, label in enumerate(labels):
        if found := re.fullmatch(r"[([].*?, (.*)([])])", label):
            if found[1] == "inf":
                return row
            cut = pd.Timestamp(found[1]) if isinstance(value, date) else float(found[1])
            if value < cut or (value == cut and found[2] == "]"):
                return row
    return -1


@cache
def drawn(seed, columns=40):
    """A set, a table to score, and each row's bin."""
    rng, fitted, table, wanted = random.Random(seed), {}, {}, {}
    for number in range(columns):
        kind = list(KINDS)[number % len(KINDS)]
        values, types = KINDS[kind]
        before, after = rng.choice(list(types)), rng.choice(list(types))
        rows = {value: 2 * n + 4 for n, value in enumerate(values[:-1])}
        x = [value for value, count in rows.items() for _ in range(count)] + [None] * 2
        x = as_pandas(pa.table({"x": types[before](x)}))["x"]
        if kind in ("flags", "words", "long codes") or rng.random() < 0.4:
            options = {"groups": [[level] for level in x.dropna().unique()]}
        else:
            options = {"cuts": rng.sample(values[1:-1], 3), "special": rng.sample(values[:-1], 1)}
            options["closed"] = rng.choice(["left", "right"])
        name = f"{kind[:5]}{number} {before[:8]} {after[:8]}".replace(" ", "_")
        fitted[name] = ww.fit(x, [0, 1] * (len(x) // 2), **options)
        batch = [*values, None, *rng.choices(values, k=9 - len(values))]
        table[name] = types[after](batch)
        wanted[name] = [row_of(value, fitted[name].table(), rows) for value in batch]
    return ww.BinningSet(fitted), pa.table(table), pd.DataFrame(wanted)


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_any_type_in_fitting_and_any_in_scoring(consumer, request):
    for seed in range(1 if "spark" in consumer else 3):
        s, table, wanted = drawn(seed, 21 if "spark" in consumer else 40)
        if consumer in BEYOND:
            s = s[[name for name in s if not re.search(BEYOND[consumer], name)]]
        assert_same_rows(score(consumer, s, table, request, output="index"), wanted[list(s)])


@pytest.mark.parametrize(
    ("consumer", "closed"),
    [
        (consumer, closed)
        for consumer in CONSUMERS[:-1]
        for closed in ("right", "left")
        if "spark" not in consumer or ("ANSI" in consumer) == (closed == "left")
    ],
)
def test_merges_codes_ranges_and_awkward_names(consumer, closed, request):
    s, df = binnings(closed), scoring()
    df["day"] = df["day"].astype("M8[us]")
    table = pa.Table.from_pandas(df, preserve_index=False).replace_schema_metadata()
    # Half of the missing numbers are NaN.
    nulls = df["x"].isna() & (df["id"] % 2 == 0)
    table = table.set_column(0, "x", pa.array(df["x"].to_numpy(), mask=nulls.to_numpy()))
    every = [{"output": "label"}, {"unseen": "worst"}, {}, {"output": "index"}]
    for options in every[closed == "left" :: 4 if "spark" in consumer else 2]:
        found = score(consumer, s, table, request, **options)
        assert list(found) == list(s)
        assert_same_rows(found, expected(s, df, **options))


def one_bin_each(*levels):
    x = pd.Series([*levels, *levels], dtype=object)
    return ww.fit(x, [0] * len(levels) + [1] * len(levels), groups=[[v] for v in levels])


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_a_level_is_found_only_where_there_is_no_doubt(consumer, request):
    cases = {
        "no_x": (one_bin_each("0", "01", "2", "X"), [0, 1, 2, 3], [0, 1, 2, -1]),
        "with_x": (one_bin_each(0, 1, 2), ["0", "1.0", " 2", "X"], [0, 1, 2, -1]),
        "doubt": (one_bin_each("1", "01", "2"), [1, 2, 2, 10], [-1, 2, 2, -1]),
        "padding": (one_bin_each("a", " a", "b"), ["a", " a", "  a", "b"], [0, 1, -1, 2]),
        "day": (one_bin_each(*DAYS[:2]), ["2024-01-02", "soon", "2024-01-01", "0"], [1, -1, 0, -1]),
    }
    if consumer == "sas":
        del cases["with_x"]
    if consumer in PMML:
        cases = {name: cases[name] for name in ("padding", "day")}
    s = ww.BinningSet({name: b for name, (b, _, _) in cases.items()})
    table = pa.table({name: values for name, (_, values, _) in cases.items()})
    wanted = pd.DataFrame({name: rows for name, (_, _, rows) in cases.items()})
    assert_same_rows(score(consumer, s, table, request, output="index"), wanted)


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_what_cannot_be_read_is_an_error_and_a_blank_is_missing(consumer, request):
    y = [0, 1, 0, 1, 0, 1]
    numbers = ww.fit(
        ["1", "1", "2", "2", None, None] if consumer in BEYOND else [1, 1, 2, 2, None, None],
        y,
        cuts=[1],
    )
    dates = ww.fit(pd.Series([*DAYS[:4], None, None]), y, cuts=[DAYS[1]])
    s, blanks = ww.BinningSet({"n": numbers, "d": dates}), ["", ".", " NA "]
    found = score(consumer, s, pa.table({"n": blanks, "d": blanks}), request, output="label")
    assert set(found.to_numpy().ravel()) == {"Missing"}
    strays = [("n", "refused"), ("d", "2024/01/15"), ("d", "2024-02-30"), ("n", "2024-01-15")]
    strays += [("d", "today"), ("d", "2024-01-15 or so"), ("n", "1_000"), ("n", date(2024, 1, 1))]
    for name, stray in strays[: 3 if "spark" in consumer else 7 if consumer == "sas" else None]:
        quoted = f"not a |more than 1 row|but (now )?holds|datetime.date|{stray}|out of range"
        quoted += "|Undefined result|Invalid timestamp"
        with pytest.raises(Exception, match=quoted):
            score(consumer, s[[name]], pa.table({name: [stray]}), request, output="index")


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_the_last_moment_of_time_is_a_code(consumer, request):
    never = datetime(9999, 12, 31, 23, 59, 59, 997_000)
    x = pa.array([*DAYS[:4], never, never], pa.timestamp("us"))
    b = ww.fit(x, [0, 1] * 3, cuts=[DAYS[1]], special=[str(never)[:-3]])
    assert b.table()["bin"].iloc[2] == "Special 9999-12-31 23:59:59.997000"
    found = score(consumer, ww.BinningSet({"x": b}), pa.table({"x": x}), request, output="index")
    assert found["x"].tolist() == [0, 0, 1, 1, 2, 2]


FILE = """rate;home;opened;since;amount;flag;term;months;bad
83,7%;RENT ;15/01/2024;Sep-2016;1.200,5;TRUE; 36 months;3;0
9,1%;RENT;16/01/2024;Oct-2016;950;false; 60 months;NH;1
.;NA;NA;;#DIV/0!;; 36 months;;0
83,7%;OWN;15/01/2024;Sep-2016;1.200,5;TRUE;;7;1
"""


@pytest.mark.filterwarnings("ignore:.*DIV/0")
@pytest.mark.parametrize("consumer", CONSUMERS)
def test_a_file_scores_alike_as_raw_text_and_as_read(consumer, request, tmp_path):
    (path := tmp_path / "loans.csv").write_text(FILE)
    df = ww.read_table(path)
    options = {
        "rate": {"cuts": [50]},
        "home": {"groups": [["OWN"], ["RENT"]]},
        "opened": {"cuts": ["2024-01-15"]},
        "since": {"cuts": ["2016-09-01"]},
        "amount": {"cuts": [1000]},
        "flag": {"groups": [[False], [True]]},
        "term": {"groups": [[" 36 months"], [" 60 months"]]},
        "months": {"cuts": [5], "special": ["NH"]},
    }
    s = ww.screen(df, "bad", overrides=options)
    s.save(tmp_path / "bins.json")
    s = ww.load(tmp_path / "bins.json")[list(options)]
    wanted = [[1, 1, 0, 0, 1, 1, 0, 0], [0, 1, 1, 1, 0, 0, 1, 2], [2, 2, 2, 2, 2, 2, 0, 3]]
    wanted = pd.DataFrame([*wanted, [1, 0, 0, 0, 1, 1, 2, 1]], columns=list(options))
    raw = pd.read_csv(path, sep=";", dtype=str, keep_default_na=False)
    df["opened"] = df["opened"].astype("M8[us]")
    for frame in (raw, df):
        table = pa.Table.from_pandas(frame).replace_schema_metadata()
        assert_same_rows(score(consumer, s, table, request, output="index"), wanted)


def test_a_shifted_row_does_not_turn_decimal_commas_into_thousands(tmp_path):
    lines = [f"1,{n:03};2,5;{n % 2}" for n in range(60, 90)]
    (tmp_path / "loans.csv").write_text("\n".join(["x;z;bad", *lines, "word;2,5;"]))
    b = ww.screen(ww.read_table(tmp_path / "loans.csv"), "bad")["x"]
    assert b.table()["max"].max() == 1.089


@pytest.mark.parametrize("database", ["sqlite", "duckdb", "postgresql", "mysql"])
def test_a_public_file_as_raw_text_has_the_fitted_counts(database, request):
    path = data_path("lending_club_dated.csv")
    s = ww.screen(ww.read_table(path), "loan_status", bad="Charged Off", tidy=True)
    raw = pa.Table.from_pandas(pd.read_csv(path, dtype=str, keep_default_na=False))
    found = query(database, s.to_sql(database, TABLE, check=True), raw, request)
    assert found["found_rows"].sum() == len(raw) * len(s.kept) > 0
    assert not found["difference"].any()
