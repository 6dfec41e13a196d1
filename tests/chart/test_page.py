"""A page with no kernel: its figures against Python's, and what it may and may not hold."""

import json
import re
import warnings
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.support import data_path, pandas_table, rows
from tests.ui.driver import Standalone, content_of, do
from tests.ui.test_page_figures import SEEDS, explorer, in_python, on_page


@pytest.fixture
def written(tmp_path):
    def write(result, **options):
        result.to_page(tmp_path / "page.html", **options)
        return (tmp_path / "page.html").read_text(encoding="utf-8")

    return write


def quietly(write, result, **options):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Some bins of")
        return write(result, **options)


def any_edit(rng, page):
    def below(limit):
        return int(rng.integers(max(limit, 1)))

    cuts, stops = page.cuts, page.stops
    size, codes = page.value("[editing.figures.table.bins.length, editing.variable.codes.length]")
    levels, index, kind = page.value("editing.axis.levels"), below(len(cuts)), below(10)
    if kind < 3 and cuts:
        low, _, high = [-np.inf, *cuts, np.inf][index : index + 3]
        between = [stop for stop in stops if low < stop < high]
        page.drag(index, between[rng.choice([0, -1, below(len(between))])])
    elif kind == 3:
        page.run(f"editing.addCut({rng.random()}, true)")
    elif kind == 4 and cuts:
        page.run(f"editing.removeCut({index})")
    elif kind == 5:
        page.send("merge_bins", first=(first := below(size)), last=first + 1 + below(2))
    elif kind == 6:
        page.send("split_bin", bin=below(size))
    elif kind == 7 and codes:
        into = rng.choice(["", "nearest", "worst", str(below(size)), str(below(size))])
        page.send("merge", code=below(codes), value=into)
    elif levels:
        page.send("move_level", level=levels[below(len(levels))], group=below(len(cuts) + 2))
    else:
        page.send("undo")


@pytest.mark.parametrize("seed", SEEDS)
def test_any_edits_show_what_their_pasted_call_gives(seed, written):
    rng, w, df, _ = explorer(seed)
    page = Standalone(quietly(written, w.binnings, min_rows=int(rng.choice([1, 1, 3, 10]))))
    opening, own = on_page(page), in_python(w)
    # Levels that are counted together are listed together.
    assert {**opening, "rows": [*map(sorted, opening["rows"])]} == own | {
        "rows": [*map(sorted, own["rows"])]
    }
    for _ in range(12):
        any_edit(rng, page)
        w.binning = page.pasted(df)
        assert on_page(page) == in_python(w)
    edited = on_page(page)
    page.send("reset")
    assert on_page(page) == opening
    if edited != opening:
        page.send("undo")
        assert on_page(page) == edited
    while page.value("page.status.undo"):
        page.send("undo")
    assert on_page(page) == opening


@pytest.mark.parametrize("least", [1, 10, 50])
@pytest.mark.parametrize("file", ["accepts.csv", "lending_club_dated.csv"])
def test_no_stop_parts_off_fewer_rows_than_is_stated(file, least, written):
    df = ww.read_table(data_path(file))
    target = {"target": "bad"} if "bad" in df else {"target": "loan_status", "bad": "Charged Off"}
    train, test = df.iloc[::2], df.iloc[1::2]
    s = ww.screen(train, **target, validation=test, progress=False)
    html, checked = quietly(written, s, min_rows=least), 0
    for own in content_of(html)["variables"]:
        name, cuts = own["row"]["name"], own["variable"]["cuts"]
        if own["levels"]:
            sizes = [
                [part[name].isin([text.strip('"') for text in lot]).sum() for part in (train, test)]
                for lot, sums in zip(
                    own["levels"]["lots"], own["levels"]["sums"]["training"], strict=True
                )
                if sums[0] >= least or not own["small"]
            ]
        elif train[name].dtype.kind in "if":
            ends = [-np.inf, *own["axis"]["stops"]["values"], np.inf]
            sizes = [
                [part[name].between(low, high, "right").sum() for part in (train, test)]
                for low, high in pairwise(ends)
                if not (own["small"] and {low, high} <= {-np.inf, *cuts, np.inf})
            ]
        else:
            continue
        if not (own["levels"] and own["small"]):
            assert all(fitted >= least and not 0 < held < least for fitted, held in sizes), name
            checked += len(sizes)
    assert checked > 200
    assert f"fewer than {least} row" in Standalone(html).text("[data-testid=about]")


def test_no_single_value_can_be_worked_out(written):
    rng = np.random.default_rng(0)
    x = pd.Series(rng.uniform(1_234.5678, 8_765.4321, 2_000), name="x")
    b = ww.fit(x, (rng.random(2_000) < 0.1) | (x > 8_000))
    html = written(b)
    assert b.verdict == "leak"
    [own] = content_of(html)["variables"]
    numbers = {float(text) for text in re.findall(r"\d+\.\d+", json.dumps(own))}
    assert not numbers & set(x)
    slope, least = np.polyfit(own["axis"]["stops"]["xs"], own["axis"]["stops"]["values"], 1)
    assert (least, least + slope) == pytest.approx((1_150, 8_850), abs=0.1)


def test_rare_levels_are_counted_together_whatever_their_outcomes(written):
    def lots(*outcomes):
        rare = [(f"rare {n}", 1 - bad, bad) for n, bad in enumerate(outcomes)]
        x, y = rows(("a", 80, 20), ("b", 50, 50), ("c", 9, 6), *rare)
        groups = [["a"], ["b", "c", *(name for name, *_ in rare)]]
        html = written(ww.fit(x, y, groups=groups))
        return (
            content_of(html)["variables"][0]["levels"],
            Standalone(html),
            pd.concat([x, y], axis=1),
        )

    levels, page, df = lots(0, 1, 0)
    assert levels == lots(1, 0, 0)[0]
    assert levels["lots"] == [["a"], ["b"], ["rare 0", "rare 1", "rare 2", "c"]]
    assert page.send("move_level", level="rare 1", group=0) == ""
    assert page.pasted(df).groups == (("a", "rare 0", "rare 1", "rare 2", "c"), ("b",))
    assert "c + 3 more" in page.value("editing.axis.levels")


def test_a_bin_that_is_small_already_is_shown_and_named(written):
    b = ww.fit(*rows((1, 3, 1), (2, 60, 40), (3, 80, 20), (None, 1, 1)), cuts=[1, 2])
    with pytest.warns(ww.WoeWarning, match="Some bins of 'x' hold fewer than 10 rows"):
        page = Standalone(written(b))
    assert page.text("[data-testid=iv]") == f"{b.iv:.4f}"
    assert page.text("[data-testid=about]").endswith("hold-out: (-inf, 1]; Missing.")


def test_a_common_value_can_be_given_a_bin_of_its_own(written):
    df = ww.datasets.loans()
    page = Standalone(written(ww.fit(df["months_at_job"], df["bad"], cuts=[])))
    for text in ("950", "998"):
        assert page.send("type_cut", value=text) == ""
    assert page.pasted(df).table()["min"].tolist()[1:] == [998, 999]


@pytest.mark.parametrize(
    ("column", "typed", "cut"),
    [
        ("ltv", "85", 85),
        ("ltv", " 85,2 ", 85),
        ("ltv", "85.7%", 86),
        ("income", "$50,000", 50_000),
        ("opened", "2023-07-01", pd.Timestamp("2023-07-01")),
        ("opened", "2023", pd.Timestamp("2023-01-01")),
    ],
)
def test_a_typed_cut_goes_to_the_nearest_stop(loans, written, column, typed, cut):
    page = Standalone(written(ww.fit(loans[column], loans["bad"], cuts=[])))
    page.run(f"editing.typeNewCut({typed!r})")
    assert page.pasted(loans).cuts == (cut,)
    assert ("nearest place" in page.text("bar")) == (typed in (" 85,2 ", "85.7%"))
    assert "already a cut" in page.send("type_cut", value=typed)
    for nonsense in ("", "abc", "0x10", "1e999", "2023-13-01"):
        assert "A cut must be a" in page.send("type_cut", value=nonsense)


def test_split_takes_the_best_stop(loans, written):
    page = Standalone(written(ww.fit(loans["ltv"], loans["bad"], cuts=[])))
    tables = {cut: pandas_table(loans["ltv"], loans["bad"], [cut]) for cut in page.stops}
    allowed = {c: t for c, t in tables.items() if (t["good"] + t["bad"]).min() >= 0.05 * len(loans)}
    page.send("split_bin", bin=0)
    assert page.cuts == [max(allowed, key=lambda cut: allowed[cut]["iv"].sum())]


@pytest.mark.parametrize(
    "message",
    [
        {"action": "remove", "cut": 620},
        {"action": "remove", "cut": 700},
        {"action": "add", "to": 600},
        {"action": "add", "to": 690},
        {"action": "add", "to": 720},
        {"action": "move", "cut": 700, "to": 665},
        {"action": "merge_bins", "first": 3, "last": 5},
        {"action": "merge", "code": 0, "value": "1"},
    ],
)
def test_merges_and_hand_set_woe_go_where_the_editor_takes_them(loans, written, message):
    df = loans.assign(bureau_score=loans["bureau_score"].mask(loans.index % 20 == 0, 999))
    w = ww.explore(
        df,
        "bad",
        columns=["bureau_score"],
        cuts=[620, 660, 700, 740],
        special=[999],
        merge={"missing": 3},
        manual_woe={2: 0.1, "Special 999": 0.3},
    )
    page = Standalone(written(w.binning))
    assert page.send(**message) == ""
    do(w, **message)
    assert page.pasted(df) == w.binning


def test_an_order_is_kept(loans, written):
    page = Standalone(written(ww.fit(loans["grade"], loans["bad"], groups=["A", [*"BCD"], "E"])))
    assert "only neighbours" in page.send("move_level", level="A", group=2)
    assert "no level" in page.send("move_level", level="Z", group=0)
    page.send("move_level", level="C", group=3)
    assert page.pasted(loans).groups == tuple((level,) for level in "ABCDE")


def test_a_sets_changes_are_one_statement(loans, written):
    s = ww.screen(loans, "bad", tidy=True, exclude=["weight"])
    page = Standalone(written(s))
    names = page.value("page.rows.map((row) => row.name)")
    assert sorted(names) == sorted(s.kept) and names[0] == "bureau_score"
    for name in ("ltv", "purpose"):
        page.run(f"page.open({names.index(name)})")
        page.run("editing.removeCut(0)")
    exec(page.value("page.panels.changes"), known := {"ww": ww, "df": loans, "s": s})
    assert [name for name in s if known["s"][name] != s[name]] == ["ltv", "purpose"]
    assert known["s"]["ltv"].cuts == s["ltv"].cuts[1:]
    page.send("undo")
    page.send("undo")
    assert page.text(".ww-title") == "ltv" and not page.value("page.panels.changes")


def test_a_verdict_is_not_passed_off_as_that_of_other_bins(loans, written):
    page = Standalone(written(ww.fit(loans["bureau_score"], loans["bad"], cuts=[])))
    assert page.texts(".ww-summary dd")[3] != "–" and "unpredictive" in page.text("head")
    page.run("editing.typeNewCut('690')")
    assert "Only Python can" in page.text("head") and page.texts(".ww-summary dd")[3] == "–"
    assert page.text("[data-testid=strength]") == "medium"


def test_saved_bins_make_a_page_of_their_own_cuts(loans, written, tmp_path):
    (b := ww.fit(loans["bureau_score"], loans["bad"])).save(tmp_path / "b.json")
    with pytest.warns(ww.WoeWarning, match="can be removed but not moved"):
        page = Standalone(written(ww.load(tmp_path / "b.json")))
    assert page.stops == [*b.cuts] and "removed but not moved" in page.text("[data-testid=about]")
    page.run("editing.removeCut(1)")
    assert page.text("[data-testid=iv]") == f"{b.with_cuts(page.cuts).iv:.4f}"


def test_a_renamed_variable_keeps_its_holdout(loans, written):
    s = ww.screen(loans[:4_000], "bad", columns=["ltv"], validation=loans[4_000:])
    page = Standalone(written(ww.BinningSet({"loan to value": s["ltv"]})))
    found = s["ltv"].evaluate(loans["ltv"][4_000:], loans["bad"][4_000:])
    assert page.text("[data-testid=holdout-iv]") == f"{found.iv:.4f}"


@pytest.mark.parametrize("engine", ["polars", "duckdb"])
def test_a_table_in_an_engine_makes_the_same_page(loans, written, engine):
    df = loans[["ltv", "purpose", "bad"]]
    lazy = (
        pytest.importorskip("polars").from_pandas(df).lazy()
        if engine == "polars"
        else pytest.importorskip("duckdb").from_df(df)
    )
    theirs, ours = (Standalone(written(ww.screen(t, "bad", validation=t))) for t in (lazy, df))
    assert on_page(theirs) == on_page(ours) and theirs.stops == ours.stops


@pytest.mark.parametrize(
    "x", [[None] * 40, [7] * 40, ["a"] * 40, [True, False] * 20, [np.inf, 1, -np.inf, 2] * 10]
)
def test_columns_with_little_to_cut(written, x):
    df = pd.DataFrame({"x": x, "y": [0, 0, 1, 0, 1] * 8})
    b = ww.fit(df["x"], df["y"])
    page = Standalone(written(b, chance=True))
    page.run("editing.addCut(0.5, false)")
    assert page.text("[data-testid=iv]") == f"{page.pasted(df).iv:.4f}"
    assert "NaN" not in page.value("html()")


def test_one_variable_takes_under_200_kB(written):
    rng, df = np.random.default_rng(0), ww.datasets.loans(40_000)
    df = df.assign(
        weight=rng.uniform(0.2, 5, len(df)),
        even=rng.uniform(0, 0.499, len(df)),
        zip=[f"z{n}" for n in rng.integers(10_000, 13_000, len(df))],
    )
    s = ww.screen(df[:20_000], "bad", weight="weight", validation=df[20_000:], progress=False)
    assert max(len(quietly(written, b).encode()) for b in s.values()) < 200_000


def test_export_offers_the_page(loans):
    w = ww.explore(loans[:4_000], "bad", columns=["ltv", "age"], validation=loans[4_000:])
    w.binning = w.binning.with_cuts([40, 85.5])
    got = []
    w._surface.send = lambda message, buffers: got.append((message["download"], buffers[0]))
    for scope in ("variable", "set"):
        do(w, "export", format="page", scope=scope)
    assert [name for name, _ in got] == ["ltv_bins_page.html", "woe_bins_page.html"]
    assert on_page(Standalone(got[0][1].decode())) == in_python(w)
    assert len(content_of(got[1][1].decode())["variables"]) == 2
    assert "fewer than 10 rows" in w._session.news


@pytest.mark.parametrize("options", [{"min_rows": 0}, {"min_rows": 2.5}, {"chance": "yes"}])
def test_bad_options_are_refused(loans, written, options):
    with pytest.raises(ww.WoeError, match=f"{next(iter(options))} must be"):
        written(ww.fit(loans["ltv"], loans["bad"]), **options)


def test_the_heading_and_the_list_follow_an_edit_and_its_undo(loans, tmp_path):
    opening = ww.fit(loans["ltv"], loans["bad"], cuts=[80, 100])
    opening.to_page(path := tmp_path / "page.html")
    page, merged = Standalone(path.read_text(encoding="utf-8")), opening.with_cuts([100])
    shown = "[page.rows[0].iv, editing.ivChange]"
    assert page.value("editing.ivChange") == 0
    page.send("remove", cut=80)
    assert page.value(shown) == pytest.approx([merged.iv, merged.iv - opening.iv])
    page.send("undo")
    assert page.value(shown) == pytest.approx([opening.iv, opening.iv - merged.iv])
