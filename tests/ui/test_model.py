"""The model in the editor, against `fit_scorecard`, statsmodels and plain pandas."""

import re

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx

import woewidget as ww
from tests.model.simulated import NAMES, applicants, glm, many_weak
from tests.ui.driver import do, look, page_of, send, sent, show, text
from tests.ui.test_page_figures import KINDS, SEEDS, simulated
from woewidget.fitting.sources import lazy_patterns
from woewidget.model import logistic
from woewidget.report.markup import figure


@pytest.fixture(scope="module")
def df():
    return applicants()


def open_model(w):
    page_of(w).run("page.goTo('model')")


def modelled(data, column="a", **options):
    w = ww.explore(data, "bad", columns=NAMES, **options)
    open_model(w)
    page_of(w).run(f"page.open({w._session.names.index(column)})")
    return w


def cells(w, column):
    return page_of(w).texts(f"td.ww-col-{column}")


def numbers(w, column):
    return [float(cell.lstrip("≈").replace("−", "-")) for cell in cells(w, column)]


def gain_in(w):
    return text(w, "[data-testid=gain]")


def refitted(binnings, df, name, others, **options):
    """statsmodels' fits without a variable and with it."""
    woe = pd.DataFrame({n: binnings[n].transform(df[n]) for n in [*others, name]})
    return glm(woe[others], df["bad"], **options), glm(woe, df["bad"], **options)


def test_nothing_is_fitted_until_it_is_asked_for(df, monkeypatch):
    monkeypatch.setattr(logistic, "newton", None)
    w = ww.explore(df, "bad", columns=NAMES)
    do(w, "move", cut=w.binning.cuts[0], to=w.binning.cuts[0] - 0.1)
    assert w.scorecard is None
    assert "model" not in text(w, "head").lower() and not cells(w, "predicted")


def test_opening_the_view_selects_as_fit_scorecard_does(df):
    w = ww.explore(df, "bad", columns=NAMES, validation=(other := applicants(1)))
    open_model(w)
    card, view = ww.fit_scorecard(w.binnings, df, select="shrink"), text(w, "model")
    assert w.scorecard.variables == card.variables
    pd.testing.assert_frame_equal(w.scorecard.points(), card.points())
    assert f"Gini in training {card.evaluate(df).gini:.3f}" in view
    assert f"Hold-out {card.evaluate(other).gini:.3f}" in view
    for row in card.points().itertuples():
        assert f"{row.bin} {row.points}" in view


def test_variables_are_added_removed_and_selected_with_undo(df):
    w = modelled(df)
    first = w.scorecard.variables
    do(w, "model_remove", name=repr("a"))
    open_model(w)
    assert "a" not in w.scorecard.variables
    assert re.search("Would add most Gain p a ≈", text(w, "model"))
    do(w, "model_add", key=w._session.names.index("noise"))
    with pytest.warns(ww.WoeWarning, match="'noise' has the same whole points"):
        given = ww.fit_scorecard(w.binnings, df, variables=w.scorecard.variables, select="shrink")
    assert w.scorecard.points().equals(given.points())
    do(w, "shrink", value=False)
    plain = ww.fit_scorecard(w.binnings, df, variables=given.variables)
    assert w.scorecard.points().equals(plain.points())
    do(w, "undo")
    do(w, "model_select")
    assert w.scorecard.variables == first
    do(w, "undo")
    assert w.scorecard.variables[-1] == "noise"
    for _ in range(3):
        do(w, "undo")
    assert (w.scorecard, text(w, "model")) == (None, "")
    do(w, "redo")
    assert w.scorecard.variables == first


def test_a_variable_that_cannot_be_in_the_model_is_left_out_with_the_reason(df):
    w = ww.explore(df.assign(twin=df["a"]), "bad", columns=["a", "b", "twin"])
    open_model(w)
    do(w, "model_add", key=w._session.names.index("twin"))
    assert "twin Left out. It duplicates 'a'" in text(w, "model").replace(" Remove", "")
    do(w, "model_remove", name=repr("twin"))
    do(w, "keep", key=w._session.names.index("b"), value=False)
    w.binning = w.binnings["a"].with_cuts([])
    assert "b Remove Left out. It is dropped." in text(w, "model")
    assert "All rows have the same WOE" in text(w, ".ww-head")
    assert w.scorecard is None


def test_with_nothing_worth_selecting_the_model_is_empty(df):
    w = ww.explore(df.assign(flat=1), "bad", columns=["flat"])
    open_model(w)
    assert "No variable is in it yet." in text(w, "model") and w.scorecard is None


@pytest.mark.parametrize("name", ["a", "b", "grade", "echo"])
@pytest.mark.parametrize("options", [{}, {"woe": "bad/good", "woe_scale": 100}])
def test_the_editor_shows_what_statsmodels_finds(df, name, options):
    w = modelled(df, name, merge={"missing": "nearest"}, **options)
    card, table = w.scorecard, w.binning.table()
    without, full = refitted(w.binnings, df, name, [n for n in card.variables if n != name])
    assert gain_in(w) == figure(without.deviance - full.deviance, 1)
    rows = w.binning.transform(df[name], "index")
    bad = without.fittedvalues.groupby(rows).sum().to_numpy()
    good = table["count"].to_numpy() - bad
    factor = -100 if options else 1
    expected = np.log(good / good.sum() / (bad / bad.sum())) * factor
    shown = numbers(w, "predicted")
    assert shown == approx(expected, abs=0.51e-4 * abs(factor))
    iv = (table["good_share"] - table["bad_share"]) @ (table["woe"] - expected) / factor
    assert f"Marginal IV {figure(iv)}" in text(w, "head")
    points = card.points().query("variable == @name")["points"]
    assert cells(w, "points") == [str(n) for n in points]
    look(w, tab="explain")
    assert (f"rounded to {points.iloc[0]} " if len(points) else "Predicted") in text(w, "panel")


@pytest.mark.parametrize("name", ["a", "b", "grade", "echo"])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_a_drag_estimates_what_the_release_finds(df, name, weight):
    """b has a small bin of extreme risk, where a plain score test is off by a sixth."""
    w = modelled(df, name, weight=weight, merge={"missing": "nearest"}, max_bins=3)
    page, errors = page_of(w), []
    ends, stops = [-np.inf, *page.cuts, np.inf], page.stops

    def figures():
        marginal = re.search("Marginal IV [^ ]+", text(w, "head"))[0]
        return gain_in(w), numbers(w, "points"), (cells(w, "predicted"), marginal)

    for index, cut in enumerate(ends[1:-1]):
        between = [stop for stop in stops if ends[index] < stop < ends[index + 2] and stop != cut]
        for to in between if name == "grade" else between[3::70]:
            with page.kernel_busy():
                page.drag(index, to)
                estimate, points, rest = figures()
            exact, refitted_points, refitted_rest = figures()
            assert estimate[0] == "≈" != exact[0] and rest == refitted_rest
            errors.append(abs(float(estimate[1:]) - float(exact)) / max(float(exact), 10))
            assert points == approx(refitted_points, abs=max(3, np.ptp(points) / 20))
            do(w, "undo")
    assert max(errors) < 0.04


def test_a_drag_touches_no_rows(df, monkeypatch):
    w = modelled(df)
    monkeypatch.setattr(w._session.study.source, "patterns", None)
    do(w, "preview", cut=w.binning.cuts[0], to=w.binning.cuts[0] - 0.2)
    assert w._session.editor.dragging


def test_by_gain_best_is_where_a_full_refit_is_best(df):
    w = modelled(df, "c", trend=None, max_bins=2)
    others = [n for n in w.scorecard.variables if n != "c"]
    page_of(w).run("editing.byGain = true; editing.selectCut(0)")
    assert "gain ≈" in text(w, ".ww-best-button")
    deviances = {
        to: refitted({**w.binnings, "c": w.binning.with_cuts([to])}, df, "c", others)[1].deviance
        for to in np.arange(-10, 11) / 10
    }
    page_of(w).run("editing.jumpToBest(0)")
    assert w.binning.cuts == (min(deviances, key=deviances.get),)


def test_the_cutoff_shows_the_rates_of_the_rows(df):
    w = modelled(df, validation=(other := applicants(1)))
    open_model(w)
    for cutoff in (520, 540):
        do(w, "cutoff", value=cutoff)
        for title, rows in (("Training", df), ("Hold-out", other)):
            approved = w.scorecard.score(rows) >= cutoff
            rates = f"{approved.mean():.1%} {rows['bad'][approved].mean():.1%}"
            assert f"{title} {rates}" in text(w, "model")
    do(w, "undo")
    assert w._session.model.choices.cutoff is None


@pytest.mark.parametrize(
    ("name", "value", "why"),
    [("pdo", "0", "above 0"), ("odds", "", "not a number"), ("rate", "120", "between 0 and 100%")],
)
def test_bad_scaling_is_refused(df, name, value, why):
    w = modelled(df)
    card = w.scorecard
    assert why in send(w, "scaling", name=name, value=value)
    assert w.scorecard == card


def test_the_state_file_keeps_the_choices(df, tmp_path):
    w = modelled(df, state=(path := tmp_path / "state.json"))
    do(w, "model_remove", name=repr("c"))
    do(w, "scaling", name="pdo", value="40")
    do(w, "scaling", name="rate", value="2,5%")
    do(w, "cutoff", value=600)
    w.binning = w.binning.with_cuts([-1, 0, 1])
    again = ww.explore(df, "bad", columns=NAMES, state=path)
    options = {"variables": w.scorecard.variables, "pdo": 40, "population_bad_rate": 0.025}
    options["select"] = "shrink"
    pd.testing.assert_frame_equal(
        again.scorecard.points(), ww.fit_scorecard(w.binnings, df, **options).points()
    )
    assert again._session.model.choices.cutoff == 600
    fewer = ww.explore(df, "bad", columns=["b"], state=path)
    open_model(fewer)
    assert "a Remove Left out. It is not among" in text(fewer, "model")
    do(w, "model_off")
    assert ww.explore(df, "bad", columns=NAMES, state=path).scorecard is None


def test_without_a_file_the_next_editor_can_restore_the_model(df):
    w = modelled(df)
    do(w, "model_remove", name=repr("c"))
    assert "Unsaved" in text(w, "bar")
    again = ww.explore(df, "bad", columns=NAMES)
    do(again, "restore")
    assert again.scorecard == w.scorecard


def test_a_card_can_be_assigned(df):
    s = ww.screen(df, "bad", columns=NAMES, max_bins=3)
    card, w = ww.fit_scorecard(s, df, pdo=30), ww.explore(df, "bad", columns=NAMES)
    w.scorecard = card
    pd.testing.assert_frame_equal(w.scorecard.points(), card.points())
    do(w, "undo")
    assert w.scorecard is None and len(w.binnings["a"].cuts) > 2
    with pytest.raises(ww.WoeError, match="takes a Scorecard"):
        w.scorecard = s


@pytest.mark.parametrize("name", ["b", "grade", "echo"])
@pytest.mark.parametrize("lazily", [duckdb.from_df, lambda df: pl.from_pandas(df).lazy()])
def test_a_lazy_frame_shows_the_same(df, lazily, name):
    w, lazy = modelled(df, name), modelled(lazily(df), name)
    for part in ("head", "panel"):
        assert text(lazy, part) == text(w, part)


def test_users_text_stays_text(df):
    w = ww.explore(df.rename(columns={"a": "<i>a"}), "bad", columns=["<i>a", "b"])
    open_model(w)
    assert not page_of(w).soup().select("th i") and "<i>a" in text(w, "model")


def test_a_suspect_warns_until_someone_vouches_for_it(df, tmp_path):
    df, options = df.rename(columns={"b": "total_paid"}), {"state": tmp_path / "state.json"}
    w = ww.explore(df, "bad", columns=["a", "total_paid"], **options)
    open_model(w)
    do(w, "review", key=(key := w._session.names.index("total_paid")), value=True)
    do(w, "model_select")
    assert "rests on 'total_paid'" in text(w, "model")
    assert "Give a reason" in send(w, "vouch", key=key, reason=" ")
    do(w, "vouch", key=key, reason="It is from earlier loans")
    again = ww.explore(df, "bad", columns=["a", "total_paid"], **options)
    open_model(again)
    assert "rests on" not in text(again, "model")
    assert "vouches for it: It is from earlier loans" in text(again, "model")
    do(w, "vouch", key=key)
    assert "rests on 'total_paid'" in text(w, "model")


def test_the_model_keeps_the_noise_that_it_takes_but_not_what_a_person_dropped():
    df = many_weak()
    w = ww.explore(df, "bad", tidy=True)
    card, kept = ww.fit_scorecard(w.binnings, df, select="shrink"), w.binnings.kept
    first, *_ = taken = [name for name in card.variables if name not in kept]
    open_model(w)
    assert w.scorecard.points().equals(card.points()) and {*w.binnings.kept} == {*kept, *taken}
    do(w, "undo")
    assert w.binnings.kept == kept
    do(w, "keep", key=w._session.names.index(first), value=False)
    open_model(w)
    assert first not in w.scorecard.variables


@pytest.mark.parametrize("form", ["duckdb", "sas", "py", "pmml", "html"])
def test_the_export_menu_writes_the_card(df, form):
    w, files = modelled(df), []
    w._surface.send = lambda message, buffers: files.append(buffers[0].decode())
    do(w, "export", format=form, scope="card")
    card = w.scorecard
    writers = {
        "duckdb": card.to_sql,
        "sas": card.to_sas,
        "py": card.to_python,
        "pmml": card.to_pmml,
    }
    assert (writers[form]() if form in writers else "Coefficient") in files[0]


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_no_run_of_edits_breaks_the_model_or_leaves_it_stale(seed):
    """Small awkward columns of every kind, with pure bins, a leak, a twin and a constant."""
    rng = np.random.default_rng(seed)

    def one(*choices):
        return choices[rng.integers(len(choices))]

    size = one(120, 600)
    df = simulated(np.random.default_rng(seed), "numbers", size).drop(columns="x")
    for kind in KINDS:
        own = simulated(rng, kind, size).sort_values("bad", kind="stable")
        df[kind] = own["x"].set_axis(df["bad"].sort_values(kind="stable").index)
    df = df.assign(twin=df["whole"], flat=1, leak=df["bad"] * rng.integers(0, 2, size))
    df["bad"] = one(df["bad"], df["bad"], df["bad"] * rng.random(size))
    options = {
        "weight": one(None, "weight"),
        "validation": one(None, df[:50], df[:50].drop(columns="bad")),
        "smoothing": one(0.5, 0.5, 0),
        "merge": one(None, {"missing": "worst"}),
        "special": {"numbers": [999]},
    }
    w = ww.explore(df, "bad", columns=[*KINDS, "twin", "flat", "leak"], **options)
    open_model(w)
    page_of(w).run("editing.byGain = true")
    for _ in range(25):
        cuts, stops = sent(w, "variable")["cuts"], sent(w, "axis")["stops"]["values"]
        key, cut, to = int(rng.integers(9)), one(*cuts or [None]), one(*stops or [None])
        action, details = one(
            ("open", {"key": key}),
            ("model_add", {"key": key}),
            ("model_add", {"key": sent(w, "variable")["key"]}),
            ("model_remove", {"name": repr(w._session.names[key])}),
            ("model_on", {}),
            ("measure", {"value": one("woe", "rate")}),
            ("set_woe", {"bin": 0, "value": "1.5"}),
            ("scaling", {"name": "pdo", "value": one("0.01", "20", "5000")}),
            *[("undo", {})] * bool(w._session.journal.done[1:]),
            *[("add", {"to": to})] * (to is not None),
            *[("remove", {"cut": cut})] * (cut is not None),
        )
        assert not re.match("[A-Za-z]+(Error|Warning): |No figures", send(w, action, **details))
        page = look(w, tab=one("table", "explain"), screen=one("editor", "model"))
        page.run("editing.selectCut(editing.cuts.length ? 0 : null)")
        assert not re.search("NaN|>undefined<", page.value("html()"))
        if (card := w.scorecard) is not None:
            assert dict(card.binnings) == {name: w.binnings[name] for name in card.variables}


@pytest.mark.parametrize(("typed", "points"), [("1,000", 1000), ("612,5", 612.5), ("0,125", 0.125)])
def test_a_comma_in_a_field_is_read_as_meant(df, typed, points):
    w = modelled(df)
    do(w, "scaling", name="points", value=typed)
    assert w._session.model.choices.scaling.points == points


@pytest.mark.parametrize("name", ["a", "noise"])
def test_a_gain_is_exact_where_only_the_slices_are_sampled(df, monkeypatch, name):
    monkeypatch.setattr(lazy_patterns, "MOST_PATTERNS", 1_000)
    shown = []
    for data in (df, duckdb.from_df(df)):
        w = ww.explore(data, "bad", columns=["a", "b", "grade", "noise"], max_bins=4)
        w.scorecard = ww.fit_scorecard(w.binnings, data, variables=["a", "b", "grade"])
        show(w, name)
        shown.append((gain_in(w), cells(w, "points")))
    assert w._session.contribution.sliced.others.sampled < 0.7
    assert shown[0] == shown[1]


def test_an_edit_outside_the_model_shows_no_old_change_in_gini(df):
    w = modelled(df)
    do(w, "remove", cut=w.binning.cuts[0])
    assert text(w, ".ww-change").startswith("−0.0")
    show(w, "noise")
    do(w, "add", to=0.5)
    assert "noise" not in w.scorecard.variables and text(w, ".ww-change") == ""
