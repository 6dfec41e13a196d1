import gc
import re
import weakref

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import woewidget as ww
from tests.support import rows
from tests.ui.driver import do, look, page_of, send, sent, show, text
from woewidget.core.options import METHODS


@pytest.fixture
def w(loans):
    widget = ww.explore(
        loans, "bad", column="bureau_score", overrides={"bureau_score": {"cuts": [620, 680, 740]}}
    )
    yield widget
    widget.close()


def strip(w, index):
    page_of(w).run(f"editing.selectCut({index})")
    places = "editing.scores.places.map((p) => [p.stop.value, p.worth, p.breaksTrend, p.tooSmall])"
    return page_of(w).value(places)


def test_a_gesture_is_live_and_one_undo_step(w):
    seen = []
    w.observe(lambda change: seen.append(change.new.cuts[1]), "binning")
    for to in (681, 690):
        do(w, "preview", cut=680, to=to)
    assert w.binnings["bureau_score"].cuts[1] == 680
    do(w, "move", cut=680, to=700)
    do(w, "undo")
    do(w, "redo")
    do(w, "reset")
    do(w, "undo")
    assert seen == [681, 690, 700, 680, 700, 680, 700]
    assert w.binnings["bureau_score"] == w.binning


def test_an_abandoned_drag_leaves_nothing(w):
    do(w, "preview", cut=680, to=700)
    do(w, "show", panels={})
    assert w.binning.cuts == (620, 680, 740)
    assert not w._session.editor.edited


def test_mistakes_show_and_change_nothing(w):
    do(w, "lock", cut=620)
    for action, details, message in (
        ("move", {"cut": 680, "to": 741}, "cannot pass"),
        ("move", {"cut": 681, "to": 690}, "changed elsewhere"),
        ("remove", {"cut": 620}, "is locked"),
        ("type_cut", {"value": "abc"}, "finite number, not 'abc'"),
        ("type_cut", {"cut": 680, "value": "740"}, "already a cut"),
        ("rule", {"rule": "max_bins", "value": "0"}, "whole number from 1"),
        ("type", {"value": "nonsense", "variable": None}, "TypeError"),
    ):
        assert message in send(w, action, **details)
        assert w.binning.cuts == (620, 680, 740)
    assert sent(w, "acks") == {"test": 1}


def test_an_observers_error_shows_and_the_edit_stands(w):
    w.observe(lambda change: 1 / 0, "binning")
    assert "ZeroDivisionError" in send(w, "remove", cut=680)
    assert w.binning.cuts == (620, 740)


@pytest.mark.parametrize("name", ["bureau_score", "arrears", "grade"])
@pytest.mark.parametrize("closed", ["right", "left"])
def test_the_iv_strip_equals_refitting_at_each_position(loans, name, closed):
    w = ww.explore(loans, "bad", columns=[name], closed=closed, max_bins=4, min_share=0.04)
    if name == "bureau_score":
        do(w, "merge", code=0, value="1")
        do(w, "repair")
    start = w._session.editor.cuts[1]
    for cut, iv, breaks, small in strip(w, 1):
        do(w, "preview", cut=start, to=cut)
        assert iv == approx(w.binning.iv)
        assert breaks == (not w.binning.is_monotonic)
        pair = w.binning.table()[1:3]
        assert small == ((pair["share"] < 0.04) | pair["adjusted"]).any()


def test_best_is_the_best_of_all_allowed_positions(loans):
    w = ww.explore(loans[:1_500], "bad", columns=["noise"], cuts=[-1, 0.2], trend=None)
    options = [
        w.binning.with_cuts([cut, 0.2]) for cut in np.unique(loans["noise"][:1_500]) if cut < 0.2
    ]
    best = max(b.iv for b in options if b.table()["share"].min() >= 0.05)
    page_of(w).run("editing.selectCut(0)")
    assert f"IV {best:.4f}" in text(w, ".ww-best-button")
    page_of(w).run("editing.jumpToBest(0)")
    assert w.binning.iv == approx(best)


@pytest.mark.parametrize("method", METHODS)
def test_adopting_a_method_equals_fit(w, loans, method):
    look(w, menu="methods")
    do(w, "rule", rule="max_bins", value="4")
    do(w, "rule", rule="min_share", value="7")
    b = ww.fit(loans["bureau_score"], loans["bad"], method=method, max_bins=4, min_share=0.07)
    assert f"{method} {len(b.cuts) + 1} {b.iv:.4f} {b.trend}" in text(w, "panel")
    do(w, "adopt", method=method)
    assert w.binning == b


def test_locked_cuts_stay_and_the_gap_to_the_best_shows(w, loans):
    do(w, "lock", cut=680)
    best = ww.fit(loans["bureau_score"], loans["bad"], locked=[680])
    assert f"{best.iv - w.binning.iv:.4f} below the most that the rules allow" in text(w, "panel")
    do(w, "adopt", method="optimal")
    assert w.binning == best
    assert "This IV is the most that the rules allow" in text(w, "panel")


def test_assigning_recounts_on_this_table_and_can_be_undone(w, loans):
    w.binning = ww.fit(loans["ltv"][:500], loans["bad"][:500], cuts=[90], closed="left")
    assert w.binning == ww.fit(loans["ltv"], loans["bad"], cuts=[90], closed="left")
    assert sent(w, "variable")["cuts"] == [90]
    do(w, "undo")
    assert w.binning == ww.fit(loans["ltv"], loans["bad"])
    with pytest.raises(ww.WoeError, match="takes a Binning"):
        w.binning = [1, 2]


def test_codes_and_type_change_in_place(w, loans):
    x, y = loans["months_at_job"], loans["bad"]
    show(w, "months_at_job")
    do(w, "add_codes", values=["998", "999"])
    assert w.binning == ww.fit(x, y, special=[998, 999])
    do(w, "type", value="categorical")
    assert w.binning == ww.fit(x, y, special=[998, 999], categorical=True)
    do(w, "undo")
    do(w, "undo")
    assert w.binning == ww.fit(x, y)
    show(w, "purpose")
    assert "binned as numbers, but holds" in send(w, "type", value="numeric")


def test_levels_move_to_any_group():
    x, y = rows(
        *((level, 100 - bad, bad) for level, bad in zip("abcd", (10, 20, 30, 40), strict=True))
    )
    w = ww.explore(pd.concat([x, y], axis=1), "y", groups=[["a", "b"], ["c", "d"]])
    do(w, "move", cut=2, to=1)
    assert w.binning.groups == (("a",), ("b", "c", "d"))
    do(w, "move_level", level="d", group="0")
    assert w.binning.groups == (("a", "d"), ("b", "c"))
    do(w, "move_level", level="b", group="2")
    assert w.binning.groups == (("b",), ("a", "d"), ("c",))
    assert "Unknown level 'e'" in send(w, "move_level", level="e", group="0")


def test_dropped_variables_leave_transform_but_not_the_set(w, loans):
    do(w, "keep", key=w._session.names.index("noise"), value=False)
    assert "noise" in w.binnings
    assert "noise" not in w.binnings.transform(loans)
    assert '"noise"' not in w.binnings.to_sql()


def test_the_axis_suits_the_column(w):
    for name, mode in {
        "ltv": "value",
        "income": "percentile",
        "arrears": "percentile",
        "opened": "value",
    }.items():
        show(w, name)
        stops = sent(w, "axis")["stops"]
        assert w._session.editor.axis.mode == mode
        assert len(stops["values"]) > 80
        assert np.diff([0, *stops["xs"], 1]).max() < 0.31
        assert (np.diff(stops["xs"]) >= 0).all()
    show(w, "ltv")
    assert all(value % 1 == 0 for value in sent(w, "axis")["stops"]["values"])


ODD = {
    "constant": [3.0] * 60,
    "empty": [np.nan] * 60,
    "binary": [0, 1] * 30,
    "infinite": [-np.inf, 0, np.inf] * 20,
    "huge": np.linspace(-1, 1, 60) * 1.7e308,
    "tiny": np.arange(60) * 1e-200,
    "offset": 1e15 + np.arange(60),
    "one level": ["a"] * 60,
    "no level": pd.Series([None] * 60, dtype="category"),
    "open-ended": np.array(["2024-01-01", "2024-06-01", "9999-12-31"] * 20, "M8[s]"),
    "minutes": pd.date_range("2024-01-01", periods=60, freq="min"),
}


@pytest.mark.parametrize("name", ODD)
def test_every_view_of_odd_columns(name):
    df = pd.DataFrame(
        {name: ODD[name], "bad": (np.arange(60) % 7 < np.arange(60) / 15), "t": [1, 2, 3] * 20}
    )
    w = ww.explore(df, "bad", validation=df, time="t")
    for mode in ("value", "percentile"):
        do(w, "axis", value=mode)
        for stop in sent(w, "axis")["stops"]["values"][:1]:
            do(w, "select" if stop in w._session.editor.cuts else "add", to=stop, cut=stop)
            page_of(w).run("editing.selectCut(0)")
        for shown in (
            *(
                {"tab": tab}
                for tab in ("levels", "checks", "stability", "explain", "code", "table")
            ),
            *({"menu": menu} for menu in ("methods", "column", "exports", "")),
        ):
            assert not re.search("NaN|undefined|Waiting", look(w, **shown).value("html()"))
            assert sent(w, "status")["problem"] == ""
        page_of(w).run("editing.selectBin(0)")
        assert "Bin 1" in text(w, ".ww-selection-tools")
    assert "<svg" in w.binning._repr_html_()


def test_no_rows_go_to_the_browser():
    def size_for(size):
        rng = np.random.default_rng(0)
        w = ww.explore(
            pd.DataFrame({"x": rng.normal(size=size), "bad": rng.random(size) < 0.2}), "bad"
        )
        marks = sum(mark.y.size for mark in w.children[1].marks)
        return len(w._surface.axis + w._surface.variable) + 8 * marks

    assert size_for(300_000) < 1.4 * size_for(3_000)  # only the counts grow longer


def test_close_frees_every_child(loans):
    registry = ipywidgets.widgets.widget._instances
    before = set(registry)
    w = ww.explore(loans, "bad")
    do(w, "axis", value="percentile")
    assert len(set(registry) - before) > 10
    w.close()
    assert set(registry) == before
    assert len(w.binnings) == 12
    session, w = weakref.ref(w._session), None
    gc.collect()
    assert session() is None


def test_the_fallback_is_the_static_display(w):
    bundle = w._repr_mimebundle_()
    assert w.binning._repr_html_().partition("</svg>")[2] in bundle["text/html"]
    assert '<img src="data:image/svg+xml' in bundle["text/html"]
    assert "shows the opening bins" in bundle["text/html"]
    assert "application/vnd.jupyter.widget-view+json" in bundle


CELLS = [(1, 30, 10), (2, 60, 30), (3, 10, 0)]


def explained(row, cells=CELLS, **options):
    x, y = rows(*cells)
    w = ww.explore(x.to_frame().assign(y=y, double=2), "y", columns=["x"], cuts=[1, 2], **options)
    look(w, tab="explain")
    page_of(w).run(f"editing.selectBin({row})")
    names, steps = (page_of(w).texts(f"[data-testid=working] {tag}") for tag in ("b", "span"))
    return dict(zip(names, steps, strict=True)), text(w, "panel")


def test_explain_works_a_bin_out():
    steps, whole = explained(0)
    assert list(steps.values())[:4] == [
        "30 good and 10 bad",
        "30 ÷ 100 = 0.3000",
        "10 ÷ 40 = 0.2500",
        "ln(0.3000 ÷ 0.2500) = 0.1823",
    ]
    assert steps["IV"].startswith("(0.3000 − 0.2500) × 0.1823 = 0.0091")
    assert "A good is 1.20 times as likely as a bad" in whole
    assert "riskier" in explained(1)[1]


def test_explain_honours_sign_scale_weights_and_smoothing():
    options = {"woe": "bad/good", "woe_scale": 100, "weight": "double"}
    steps = explained(2, **options)[0]
    assert steps["Counts"] == "10 rows weigh 20 good and 0 bad"
    assert "1 good and 1 bad are added" in steps["Smoothing"]
    assert steps["WOE"] == "100 × ln(0.0125 ÷ 0.1050) = −212.82"
    assert "undefined" in explained(2, smoothing=0, **options)[0]["WOE"]


def test_explain_names_the_merge_that_mends_the_trend():
    x, y = rows((1, 90, 10), (2, 60, 40), (3, 70, 30), (4, 40, 60))
    w = ww.explore(pd.concat([x, y], axis=1), "y", cuts=[1, 2, 3])
    look(w, tab="explain")
    mended = w.binning.with_cuts([1, 3])
    assert "falls from 40.0% in bin 2 to 30.0% in bin 3" in text(w, "panel")
    assert f"Merging bins 2 and 3 would mend it, leaving IV {mended.iv:.4f}" in text(w, "panel")
    do(w, "repair")
    assert w.binning == mended


def test_use_does_not_go_ahead_without_a_rule_that_was_refused(w):
    assert "must be a number" in send(w, "rule", rule="max_bins", value="three")
    assert "must be a number" in send(w, "adopt", method="quantile")
    assert w.binning.cuts == (620, 680, 740)


def test_switching_type_and_back_keeps_the_cuts(w):
    do(w, "type", value="categorical")
    do(w, "type", value="numeric")
    assert w.binning.cuts == (620, 680, 740)


def test_the_newer_rules_from_the_editor(w, loans):
    typed = {
        "trend": "auto_shape",
        "max_pvalue": "0.01",
        "max_share": "40",
        "min_class_rows": "20",
        "round_cuts": True,
    }
    for rule, value in typed.items():
        do(w, "rule", rule=rule, value=value)
    do(w, "merge", code=0, value="nearest")
    do(w, "adopt", method="optimal")
    rules = typed | {"max_pvalue": 0.01, "max_share": 0.4, "min_class_rows": 20}
    assert w.binning == ww.fit(
        loans["bureau_score"], loans["bad"], merge={"missing": "nearest"}, **rules
    )
    show(w, "region")
    do(w, "order", value="natural")
    assert w.binning == ww.fit(loans["region"], loans["bad"], order="natural")
    assert "Noise" in text(w, "head")


def test_the_strip_follows_a_merge_by_rule(w):
    do(w, "merge", code=0, value="nearest")
    hosts = set()
    for cut, iv, *_ in strip(w, 1):
        do(w, "preview", cut=680, to=cut)
        hosts.add(w.binning.transform([None], "index")[0])
        assert iv == approx(w.binning.iv)
    assert len(hosts) > 1
