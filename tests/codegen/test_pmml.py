"""What is particular to PMML. test_conformance.py and test_cards.py run it in both engines too."""

import zipfile
from importlib import resources
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import woewidget as ww
from tests.awkward import awkward_card, expected, scoring
from tests.codegen.consumers import PMML, as_java, score
from tests.codegen.test_cards import as_table
from tests.codegen.test_conformance import one_bin_each
from tests.model.simulated import NAMES, applicants
from tests.support import rows
from woewidget.core.text_dates import KNOWN_FORMS


@pytest.mark.parametrize("engine", PMML)
def test_it_gives_the_cards_reasons(engine, request):
    df = applicants()
    card = ww.fit_scorecard(ww.screen(df, "bad", columns=NAMES), df)
    df = df[:400]
    found = request.getfixturevalue(engine)(card.to_pmml(reasons=3), df[card.variables]).filter(
        like="reason"
    )
    wanted = card.reasons(df, 3).filter(like="reason")
    repeated = wanted.astype(object).T.ffill().T if engine == "pypmml" else wanted
    assert found.fillna("").to_dict("list") == repeated.fillna("").to_dict("list")
    assert 0 < wanted["reason_1"].isna().sum() < wanted["reason_3"].isna().sum() < len(df)


def test_jpmml_refuses_just_the_rows_with_unseen_values(jpmml):
    card, df = awkward_card("right"), scoring().astype({"day": "M8[us]"})
    found = jpmml(card.to_pmml(unseen="error"), as_java(as_table(df)))
    unseen = expected(card.binnings, df, "index").eq(-1).any(axis=1)
    assert found["errors"].notna().tolist() == unseen.tolist()
    assert found["score"][~unseen].tolist() == card.score(df[~unseen]).tolist()


def test_jpmml_bins_a_widened_float32_as_it_prints(jpmml):
    x, y = rows((0.1, 30, 5), (0.3, 20, 20), (0.7, 5, 30))
    df = pd.DataFrame({"x": x.astype("float32"), "y": y})
    card = ww.fit_scorecard({"x": ww.fit(df["x"], y, cuts=[0.1], special=[0.7])}, df)
    found = jpmml(card.to_pmml(), {"x": np.float32([0.1, 0.3, 0.7]).tolist()})
    assert found["score"].tolist() == card.points()["points"].tolist()


@pytest.mark.parametrize("engine", PMML)
def test_it_reads_text_as_python_does(engine, request):
    y, texts, fitted = [0, 1] * 3, {}, {}
    days = pd.to_datetime(["1969-02-13", "2019-09-25", "2068-12-31"] * 2)
    for form in KNOWN_FORMS[1:]:
        texts[form] = list(days.strftime(form))
        fitted[form] = ww.fit(texts[form], y, cuts=["2000-01-01", "2020-01-01"])
    texts["money"] = ["€\u00a01\u202f200", "\u22125", "\t950\n", "(3.5)", "1E3", "-inf"]
    fitted["money"] = ww.fit(["1", "2"] * 3, y, cuts=[-100, -4, 0, 990, 1100])
    texts["zero"] = ["-0", "0.0", "1", "2", "-0.0", "NaN"]
    fitted["zero"] = one_bin_each(0, 1)
    texts["iso"] = ["2024-01-01", "2024-01-01 00:01", "2024-01-01T00:01:00.5Z"] * 2
    fitted["iso"] = ww.fit(days, y, cuts=["2024-01-01", "2024-01-01 00:01"])
    s = ww.BinningSet(fitted)
    found, wanted = (
        score(c, s, pa.table(texts), request, output="index") for c in (engine, "pandas")
    )
    assert found.to_dict("list") == wanted.to_dict("list")
    assert wanted.nunique().min() >= 3


@pytest.mark.parametrize(
    "b",
    [
        ww.fit(pd.to_datetime(["2024-01-01", "2024-01-02"]), [0, 1], cuts=[]),
        one_bin_each("2024-01-01", "2024-01-02"),
    ],
)
def test_jpmml_refuses_a_zone_other_than_utc(b, request):
    with pytest.raises(ValueError, match="Undefined result"):
        score(
            "jpmml", ww.BinningSet({"x": b}), pa.table({"x": ["2024-01-01T05:30+05:30"]}), request
        )


def test_it_is_valid_by_the_schema_that_jpmml_ships(tmp_path):
    from lxml import etree

    jars = (resources.files("jpmml_evaluator") / "dependencies").glob("pmml-model-[0-9]*.jar")
    with zipfile.ZipFile(next(jars)) as jar:
        schema = etree.XMLSchema(etree.fromstring(jar.read("pmml.xsd")))
    for options in ({}, {"typed": True, "unseen": "error", "reasons": 0}):
        text = awkward_card("left").to_pmml(tmp_path / "card.pmml", **options)
        assert (tmp_path / "card.pmml").read_text(encoding="utf-8") == text
        schema.assertValid(etree.parse(tmp_path / "card.pmml"))


def test_a_character_that_xml_lacks_is_refused():
    x, y = rows(("a\x01", 30, 20), ("b", 20, 30))
    card = ww.fit_scorecard({"x": ww.fit(x, y)}, pd.DataFrame({"x": x, "y": y}), force=["x"])
    with pytest.raises(ww.WoeError, match=r"'\\x01', which XML cannot.*fit again"):
        card.to_pmml()


@pytest.mark.parametrize("options", [{}, {"typed": True}, {"unseen": "error"}])
def test_a_characteristic_tests_one_field(options):
    root = ElementTree.fromstring(awkward_card("right").to_pmml(**options))
    tested = [
        {node.get("field") for node in each.iter()} - {None}
        for each in root.iterfind(".//{*}Characteristic")
    ]
    assert [len(fields) for fields in tested] == [1] * 9


@pytest.mark.parametrize("engine", PMML)
def test_a_day_that_does_not_exist_is_refused_and_a_microsecond_counts(engine, request):
    x = pd.to_datetime(["2024-02-29", "2024-03-01"])
    s = ww.BinningSet({"x": ww.fit(x, [0, 1], cuts=[x[0]])})
    table = pa.table({"x": ["2000-02-29", "2024-02-29 00:00:00.000", "2024-02-29 00:00:00.000001"]})
    assert score(engine, s, table, request, output="index")["x"].tolist() == [0, 0, 1]
    for text in ("1900-02-29", "2023-02-29", "2024-04-31", "2024-01-01 25:00"):
        with pytest.raises(ValueError, match="Undefined result"):
            score(engine, s, pa.table({"x": [text]}), request)
