"""Every consumer reads numbers held as text alike. The right numbers are written out here."""

import math
import sqlite3
from contextlib import closing

import duckdb
import pandas as pd
import polars as pl
import pytest

import woewidget as ww
from tests.codegen import sas

NUMBERS = {
    "$1,200": 1200,
    " 950\t\r\n": 950,
    "(3.5)": -3.5,
    "€ (1\u202f300.25\u00a0%)": -1300.25,
    "\u22122": -2,
    "£-7": -7,
    "12'345": 12345,
    "+.5E1": 5,
    "13.5 ¥": 13.5,
    "-Inf": -math.inf,
    "INFINITY": math.inf,
}
BLANKS = ["", " ", "N/A ", ".", "\u00a0null", None]
STRAYS = [
    "85,5",
    "8 5",
    "1\t200",
    "n a",
    "5-",
    "$$5",
    "(5",
    "5)",
    "0,500",
    "1.2.3",
    "\u20035",
    "0x10",
]
CONSUMERS = ["pandas", "polars", "duckdb", "spark", "python", "sas"]
CONSUMERS += [f"{name} sql" for name in ("duckdb", "sqlite", "postgresql", "spark")]


def labels(consumer, b, texts, request):
    df, rows = pd.DataFrame({"x": pd.Series(texts, dtype=object)}), list(zip(texts))
    sql = b.to_sql(consumer[:-4], output="label") if consumer.endswith("sql") else None
    if consumer == "pandas":
        return b.transform(df["x"], "label").tolist()
    if consumer == "polars":
        return b.transform(pl.LazyFrame({"x": texts}), "label").collect()["x"].to_list()
    if consumer == "python":
        exec(b.to_python(), module := {})
        return module["transform"](df, "label")["x"].tolist()
    if consumer == "sas":
        return [row["x_bin"] for row in sas.run(b.to_sas(output="label"), df.fillna(""))]
    if consumer.startswith("duckdb"):
        data = duckdb.from_df(df)
        found = (data.query("data", sql) if sql else b.transform(data, "label")).fetchall()
    elif consumer.startswith("spark"):
        spark = request.getfixturevalue("spark")
        data = spark.createDataFrame(df, "x string")
        data.createOrReplaceTempView("data")
        found = (spark.sql(sql) if sql else b.transform(data, "label")).collect()
    elif consumer.startswith("sqlite"):
        with closing(sqlite3.connect(":memory:")) as link:
            link.execute("CREATE TABLE data (x TEXT)")
            link.executemany("INSERT INTO data VALUES (?)", rows)
            found = link.execute(sql).fetchall()
    else:
        link = request.getfixturevalue("postgres")
        link.execute("DROP TABLE IF EXISTS data; CREATE TABLE data (x text)")
        link.cursor().executemany("INSERT INTO data VALUES (%s)", rows)
        found = link.execute(sql).fetchall()
    return [label for (label,) in found]


@pytest.mark.parametrize("marks", [".,", ",."])
@pytest.mark.parametrize("consumer", CONSUMERS)
def test_text_is_read_alike(consumer, marks, request):
    def written(texts):
        return [text and text.translate(str.maketrans(".,", marks)) for text in texts]

    # Each finite number is a code with a bin of its own, so a label shows what was read.
    codes = [number for number in NUMBERS.values() if math.isfinite(number)]
    x = pd.Series([*written(NUMBERS), None] * 2, name="x")
    b = ww.fit(x, [0, 1] * 12, categorical=False, special=codes, cuts=[0])
    wanted = [*(f"Special {code}" for code in codes), "(-inf, 0]", "(0, inf)"]
    found = labels(consumer, b, written(NUMBERS) + BLANKS, request)
    assert found == wanted + ["Missing"] * len(BLANKS)
    for stray in written(STRAYS[:2] if "spark" in consumer else STRAYS):
        with pytest.raises(Exception, match=r"not a number: |is binned as numbers, but holds"):
            labels(consumer, b, [stray], request)
