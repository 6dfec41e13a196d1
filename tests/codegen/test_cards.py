"""Each export of a scorecard gives the sum of the points that its printed table gives a row."""

import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import sqlglot

import woewidget as ww
from tests.awkward import ODD_NAME, assert_same_rows, awkward_card, binnings, expected, scoring
from tests.codegen import sas
from tests.codegen.consumers import DATABASES, PMML, TABLE, as_java, as_pandas, as_sas, query
from tests.codegen.test_sql import NOT_RUN
from tests.model.simulated import APPLICANTS, SCORES, applicants, points_only, stripped
from tests.support import data_path

EXPORTS = [*DATABASES[:5], "bigquery", "python", "sas", *PMML]


def scored(export, card, table, request, **options):
    if export in DATABASES:
        table = table.append_column("row", pa.array(range(len(table))))
        sql = card.to_sql(export, TABLE, keep=["row"], **options)
        return query(export, sql, table, request).sort_values("row").drop(columns="row")
    if export == "sas":
        return sas.run(card.to_sas(**options), as_sas(table))
    if export in PMML:
        return request.getfixturevalue(export)(card.to_pmml(**options), as_java(table))
    exec(card.to_python(**options), module := {})
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Column .* unseen in fitting")
        return module["transform"](as_pandas(table))


def as_table(df):
    return pa.Table.from_pandas(df, preserve_index=False).replace_schema_metadata()


def printed_points(card, df, unseen):
    """An unseen value gets the points of WOE 0, which are an equal part of the intercept's."""
    factor, intercept = 200 / np.log(2), card.coefficients()["coefficient"].iloc[0]
    neutral = round((600 - factor * (np.log(50) + intercept)) / len(card.variables))
    rows, printed = expected(card.binnings, df, "index", unseen), card.points()
    own = {name: printed["points"][printed["variable"] == name] for name in card.variables}
    return pd.DataFrame({f"{n}_points": np.append(own[n], neutral)[rows[n]] for n in own})


@pytest.mark.parametrize("export", EXPORTS)
def test_merges_codes_ranges_and_awkward_names(export, request):
    df = scoring().astype({"day": "M8[us]"})
    if export == "sas":
        df = df[~np.isinf(df["x"]) & (df["select"] != "").fillna(True)]
    for closed, unseen in [("right", "neutral"), ("left", "worst")][export == "spark" :]:
        card = awkward_card(closed)
        points = printed_points(card, df, unseen)
        found = scored(export, card, as_table(df), request, unseen=unseen)
        assert found["score"].tolist() == points.sum(axis=1).tolist()
        assert found["score"].nunique() > 20
        if export not in PMML:
            assert_same_rows(found, points)
        if export in (*DATABASES, "python"):
            assert list(found) == ["score", *points]
            assert {x.kind for x in found.dtypes} == {"i"}


@pytest.mark.parametrize("export", [name for name in EXPORTS if name != "spark"])
def test_a_card_that_is_only_points(export, request):
    for unseen, scores in SCORES.items():
        found = scored(export, points_only(), as_table(APPLICANTS), request, unseen=unseen)
        assert found["score"].tolist() == scores


@pytest.mark.parametrize("export", ["duckdb", "python"])
def test_an_awkward_card_needs_none_of_its_records(export, request):
    df, card = scoring().astype({"day": "M8[us]"}), awkward_card("left")
    found = scored(export, stripped(card), as_table(df), request)
    assert_same_rows(found, printed_points(card, df, "neutral"))


@pytest.mark.parametrize("export", [name for name in EXPORTS if name != "spark"])
def test_variables_with_the_names_of_results(export, request):
    names = {"a": "score", "b": "score_points", "c": "reason_1", "grade": "total_points"}
    df = applicants(size=600).rename(columns=names)
    s = ww.screen(df, "bad", columns=list(names.values()))
    card, rows = ww.fit_scorecard(s, df, variables=s.kept), df[:40]
    options = {"name": "total"} if export in PMML else {}
    found = scored(export, card, as_table(rows), request, **options)
    assert found[options.get("name", "score")].tolist() == card.score(rows).tolist()
    if export == "sas":
        assert found["score_input"].tolist() == rows["score"].tolist()
    with pytest.raises(ww.WoeError, match="name='total_score'"):
        card.to_pmml()


@pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")
@pytest.mark.parametrize("export", ["duckdb", "python", "sas", *PMML])
def test_a_public_file_as_raw_text(export, request):
    df = ww.read_table(path := data_path("lending_club_dated.csv"))[:1_500]
    s = ww.screen(df, "loan_status", bad="Charged Off", tidy=True)
    card = ww.fit_scorecard(s, df, max_pvalue=0.5)
    raw = pd.read_csv(path, nrows=1_500)[card.variables]
    assert scored(export, card, as_table(raw), request)["score"].tolist() == card.score(df).tolist()


@pytest.mark.parametrize("dialect", NOT_RUN)
def test_sql_that_is_not_run_parses(dialect):
    df = applicants(size=600)
    card = ww.fit_scorecard(ww.screen(df, "bad", columns=["grade"]), df, force=["grade"])
    tree = sqlglot.parse_one(card.to_sql(dialect, keep=["id"]), read=NOT_RUN[dialect])
    assert tree.named_selects == ["id", "score", "grade_points"]


def test_the_check_is_that_of_the_bins():
    card = awkward_card("right")
    s = binnings("right")[card.variables]
    assert card.to_sql("sqlite", "t", check=True) == s.to_sql("sqlite", "t", check=True)
    assert card.to_sas("t", "u", check=True) == s.to_sas("t", "u", check=True)


def test_what_is_refused():
    card, df = awkward_card("right"), applicants(size=600).rename(columns={"a": 1, "b": "1"})
    twins = ww.fit_scorecard(ww.screen(df, "bad", columns=[1, "1"]), df)
    for call, why in [
        (lambda: card.to_sql(keep=["SCORE"]), "reads or writes"),
        (lambda: card.to_sql(keep=[ODD_NAME]), "reads or writes"),
        (lambda: card.to_sql(unseen="error"), "cannot raise"),
        (lambda: card.to_sas(unseen="error"), "cannot raise"),
        (lambda: card.to_python(unseen="zero"), "unseen policy"),
        (lambda: card.to_pmml(reasons=-1), "whole number"),
        (lambda: card.to_pmml(name=""), "needs a name"),
        (twins.to_python, "Two variables"),
        (twins.to_sql, "Two variables"),
        (twins.to_pmml, "Two variables"),
    ]:
        with pytest.raises(ww.WoeError, match=why):
            call()
    exec(card.to_python(unseen="error"), module := {})
    with pytest.raises(ValueError, match="unseen in fitting"):
        module["transform"](scoring())


@pytest.mark.parametrize("export", EXPORTS)
def test_decimal_points_base_points_and_a_change_by_hand(export, request):
    df = applicants()[["a", "grade", "bad"]]
    options = {"decimals": 2, "base_row": True, "higher": "riskier"}
    card = ww.fit_scorecard(ww.screen(df, "bad"), df, **options).with_points("a", 0, -7)
    points, rows = card.points(), card.binnings.transform(df := df[:200], "index")
    own = (points["points"][points["variable"] == name].to_numpy()[rows[name]] for name in rows)
    found = scored(export, card, as_table(df), request)["score"].astype(float)
    assert found.tolist() == pytest.approx(points["points"][0] + sum(own), abs=1e-9)
