"""A card in the editor as it stands, points typed over, and columns added: against plain pandas."""

import re

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from sklearn.metrics import roc_auc_score

import woewidget as ww
from tests.model.simulated import NAMES, applicants
from tests.report.test_reports import Page
from tests.ui.driver import do, look, page_of, send, sent, show, text
from woewidget.report.markup import figure

pytestmark = pytest.mark.filterwarnings("ignore:Column .* unseen")


@pytest.fixture(scope="module")
def then():
    return applicants()


@pytest.fixture(scope="module")
def df():
    return applicants(1)


@pytest.fixture(scope="module")
def card(then):
    fitted = ww.fit_scorecard(ww.screen(then, "bad", columns=NAMES), then)
    return fitted.with_cutoff(int(fitted.score(then).quantile(0.3)))


def opened(df, card, **options):
    return ww.explore(df, "bad", columns=NAMES, scorecard=card, **options)


def gini(df, scores):
    return 2 * roc_auc_score(df["bad"], -scores.round(9)) - 1


def points_of(w, name):
    return w.scorecard.points().query("variable == @name")["points"].tolist()


def type_points(w, name, row, value, reason=""):
    label = w.scorecard.points().query("variable == @name")["bin"].iloc[row]
    do(w, "points", key=w._session.names.index(name), bin=label, value=value, reason=reason)


def next_stop(page, index, steps):
    return page.stops[page.stops.index(page.cuts[index]) + steps]


def test_a_card_opens_as_it_stands_and_is_refitted_only_when_asked(df, card):
    w = opened(df, card, column="a")
    assert w.scorecard.points().equals(card.points()) and w.scorecard.cutoff == card.cutoff
    assert w.binning.cuts == card.binnings["a"].cuts and not sent(w, "status")["unsaved"]
    assert text(w, "[data-testid=card-gini]") == figure(gini(df, card.score(df)))
    assert "press Refit" in send(w, "model_remove", name=repr("a"))
    assert f"Gini on these rows {gini(df, card.score(df)):.3f}" in look(w, screen="model").text(
        "model"
    )
    do(w, "refit")
    refitted = ww.fit_scorecard(w.binnings, df, variables=card.variables)
    assert w.scorecard.points().equals(refitted.points())
    do(w, "undo")
    assert w.scorecard.points().equals(card.points())


@pytest.mark.parametrize("name", ["a", "grade", "noise"])
def test_each_variable_shows_what_the_card_expects(df, card, name):
    w = opened(df, card, column=name)
    chance = 1 / (1 + 50 * 2 ** ((card.score(df) - 600) / 20))
    expected = chance.groupby(w.binning.transform(df[name], "index")).mean()
    shown = page_of(w).value("editing.figures.standing.bins.map((bin) => bin.badRate)")
    assert shown == approx(expected.tolist(), rel=1e-9)


@pytest.mark.parametrize("name", ["a", "b", "grade"])
@pytest.mark.parametrize("kind", ["plain", "riskier", "decimal", "lazy"])
def test_a_drag_gives_the_gini_and_the_crossings_with_no_kernel(then, df, name, kind):
    options = {"riskier": {"higher": "riskier"}, "decimal": {"decimals": 2}}.get(kind, {})
    card = ww.fit_scorecard(ww.screen(then, "bad", columns=NAMES), then, **options)
    card, sign = card.with_cutoff(round(card.score(df).median())), 1 - 2 * (kind == "riskier")
    w = opened(duckdb.from_df(df) if kind == "lazy" else df, card, column=name)
    page, before = page_of(w), card.score(df)
    with page.kernel_busy():
        for index in range(len(page.cuts)):
            if (to := next_stop(page, index, -1 if name == "grade" else -2)) not in page.cuts:
                page.drag(index, to)
        live = page.value("editing.figures.standing")
    after = w.scorecard.score(df)
    assert points_of(w, name) == card.points().query("variable == @name")["points"].tolist()
    was, now = (sign * (scores - card.cutoff) >= 0 for scores in (before, after))
    crossed = [(now & ~was).sum(), (was & ~now).sum()]
    assert live["gini"] == approx(gini(df, sign * after), abs=1e-12 if live["exact"] else 2e-4)
    if not before.equals(after):
        assert (live["crossed"] or [0, 0]) == approx(crossed, abs=0 if live["exact"] else 3)
    assert name == "grade" or sum(crossed) > 0
    assert live["exact"] or kind == "decimal"


def test_a_release_is_in_the_history_and_its_crossings_stay_on_show(df, card):
    w = opened(df, card, column="a")
    page = page_of(w)
    page.drag(1, next_stop(page, 1, 3))
    was, now = (own.score(df) >= card.cutoff for own in (card, w.scorecard))
    assert f"approved {(now & ~was).sum()} newly refused {(was & ~now).sum()}" in text(w, "head")
    [change] = w.scorecard.history().itertuples()
    ginis = [gini(df, own.score(df)) for own in (card, w.scorecard)]
    assert [change.gini_before, change.gini_after] == approx(ginis)
    do(w, "undo")
    assert w.scorecard.score(df).equals(card.score(df)) and w.scorecard.history().empty


def test_a_split_changes_no_score_and_a_bin_that_these_rows_lack_is_kept(then, df):
    then = then.assign(a=then["a"].mask(then.index % 7 == 0), grade=then["grade"].astype(str))
    card = ww.fit_scorecard(ww.screen(then, "bad", columns=NAMES), then)
    df = df.dropna(subset="a").assign(grade=df["grade"].astype(str).mask(df.index % 9 == 0, "new"))
    w = opened(df, card)
    w.binning = w.binnings["a"].with_cuts([*card.binnings["a"].cuts, 0.123])
    w.binning = w.binnings["grade"].with_groups([[v] for v in df["grade"].dropna().unique()])
    assert len(w.scorecard.history()) == 2
    for rows in (then, df):
        assert w.scorecard.score(rows).equals(card.score(rows))


def test_an_imported_card_with_no_scale_opens_and_can_be_refitted(df):
    rows = [("a", "< 0", 30), ("a", "0 <= x < 1", 20), ("a", ">= 1", 5), ("a", "Missing", 7)]
    card = ww.read_scorecard(pd.DataFrame(rows, columns=["Variable", "Bin", "Points"]))
    w = opened(df, card)
    assert page_of(w).texts("td.ww-col-points")[:3] == ["30", "20", "5"]
    assert not page_of(w).texts("td.ww-col-expected")
    assert "No scale" in look(w, screen="model").text("model")
    do(w, "refit")
    assert w.scorecard.scaling == (600, 50, 20, "safer") and w.binnings["a"].cuts == (0, 1)
    other = ww.explore(df, "bad", columns=NAMES)
    other.scorecard = card
    assert other.scorecard.points().equals(w.scorecard.points())


@pytest.mark.parametrize("refit", [False, True])
def test_typed_points_outlast_drags_and_restarts(df, card, tmp_path, refit):
    w = opened(df, card, column="a", state=(state := tmp_path / "state.json"))
    if refit:
        do(w, "refit")
    fitted = points_of(w, "a")
    type_points(w, "a", 1, "41", "policy <b>floor")
    assert points_of(w, "a") == [fitted[0], 41, *fitted[2:]]
    assert f"✎ 41 from {fitted[1]}: policy <b>floor" in look(w, screen="model").text("model")
    page = look(w, screen="editor")
    page.drag(1, next_stop(page, 1, 2))
    w.binning = w.binning.with_cuts([w.binning.cuts[0] - 0.2, *w.binning.cuts])
    assert points_of(w, "a")[2] == 41 and points_of(w, "a").count(41) == 1
    for again in (opened(df, card, state=state), opened(df, None, state=state)):
        assert again.scorecard.points().equals(w.scorecard.points())
        assert again.scorecard.history().equals(w.scorecard.history())
        assert again.binnings["b"].cuts == card.binnings["b"].cuts
    w.scorecard.save(tmp_path / "card.json")
    assert ww.load(tmp_path / "card.json").score(df).equals(w.scorecard.score(df))
    assert "policy <b>floor" in Page(w.scorecard.to_html()).text
    type_points(w, "a", 2, "")
    assert 41 not in points_of(w, "a")
    with pytest.raises(ww.WoeError, match="did not begin with this card"):
        opened(df, card.with_points("a", 0, 3), state=state)


def test_points_set_in_code_outlast_assigning_and_their_loss_is_announced(df, card):
    w = ww.explore(df, "bad", columns=NAMES, column="a")
    w.scorecard = card.with_points("a", 1, 41, "floor").with_reasons({"b": "Too much b"})
    assert points_of(w, "a")[1] == 41 and w.scorecard.cutoff == card.cutoff
    assert "Too much b" in set(w.scorecard.reasons(df)["reason_1"])
    w.binning = w.binning.with_cuts(w.binning.cuts[-1:])
    assert 41 not in points_of(w, "a") and "(41) went with their bin" in sent(w, "status")["news"]
    do(w, "undo")
    assert points_of(w, "a")[1] == 41


def test_the_exported_card_says_what_was_on_screen(then, df, tmp_path):
    w = ww.explore(then, "bad", columns=NAMES, validation=df, state=tmp_path / "state.json")
    do(w, "model_on")
    selected = ww.fit_scorecard(w.binnings, then, select="shrink")
    assert w.scorecard.steps().equals(selected.steps())
    first, last = selected.variables[0], selected.variables[-1]
    do(w, "model_remove", name=repr(last))
    do(w, "model_add", key=w._session.names.index("noise"))
    do(w, "keep", key=(key := w._session.names.index(first)), value=False)
    do(w, "comment", key=key, value="Not allowed by law.")
    do(w, "cutoff", value="75%")
    card = ww.explore(
        then, "bad", columns=NAMES, validation=df, state=tmp_path / "state.json"
    ).scorecard
    reasons = card.steps().set_index("variable")["reason"]
    assert reasons["noise"].startswith("It was added by hand.")
    assert reasons[last] == "It was removed by hand."
    report = Page(card.to_html()).text
    assert "It is dropped. Comment: Not allowed by law." in report and "dropped: 0" not in report
    assert f"On it the Gini is {gini(df, card.score(df)):.3f}" in report
    assert f"cut-off {card.cutoff}" in report
    scores = card.score(then)
    assert (scores > card.cutoff).mean() < 0.75 <= (scores >= card.cutoff).mean()


def test_the_cutoff_that_is_shown_is_the_one_stored(df):
    w = ww.explore(df, "bad", columns=NAMES)
    page_of(w).run("page.goTo('model')")
    do(w, "cutoff", value="9000")
    assert text(w, "[data-testid=cutoff]") == "9,000" and w.scorecard.cutoff == 9000
    assert text(w, "[data-testid=approval-rate]") == "0.0%"
    do(w, "scaling", name="pdo", value="40")
    do(w, "cutoff", value=580, scale={"points": 600, "odds": 50, "pdo": 20})
    assert w.scorecard.cutoff == 560
    do(w, "scaling", name="odds", value="200:2")
    assert (w.scorecard.scaling.odds, w.scorecard.cutoff) == (100, 520)
    assert "odds" in send(w, "scaling", name="odds", value="5:0")
    assert "approval rate" in send(w, "cutoff", value="120%")


def test_a_derived_column_is_added_and_no_edit_is_lost(then, df, tmp_path):
    def start():
        return ww.explore(then, "bad", columns=NAMES, validation=df, state=tmp_path / "state.json")

    w, both = start(), [(rows["a"] - rows["b"]).rename("gap") for rows in (then, df)]
    w.binning = w.binnings["a"].with_cuts([0.5])
    w.add(both[0][::-1], validation=both[1])
    alone = ww.fit(both[0], then["bad"])
    assert w.binning.table().equals(alone.table()) and w.binnings["a"].cuts == (0.5,)
    assert page_of(w).value("page.rows.at(-1).name") == "gap" and "gap" not in then
    assert text(w, "[data-testid=holdout-iv]") == figure(alone.evaluate(both[1], df["bad"]).iv)
    w.binning = w.binning.with_cuts([0.25])
    show(w, "a")
    w.add(both[0])
    do(w, "model_on")
    do(w, "model_add", key=w._session.names.index("gap"))
    assert "gap" in w.scorecard.variables
    (again := start()).add(*both)
    assert again.binning.cuts == (0.25,) and again.scorecard.points().equals(w.scorecard.points())


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (lambda df: df["a"] * 2, "has a column 'a' already"),
        (lambda df: df["a"].rename(None), "needs a name"),
        (lambda df: df["a"][1:].rename("x"), "Derive it from the same rows"),
        (lambda df: df["a"].set_axis(df.index + 1).rename("x"), "another index"),
    ],
)
def test_a_column_that_cannot_be_added_is_refused(df, column, message):
    w = ww.explore(df, "bad", columns=["a"])
    with pytest.raises(ww.WoeError, match=message):
        w.add(column(df))
    assert list(w.binnings) == ["a"]


def test_a_column_is_added_to_polars_but_not_to_a_query(df):
    w = ww.explore(pl.from_pandas(df[["a", "bad"]]), "bad")
    w.add(pl.Series("twice", np.abs(df["a"])))
    assert w.binning.iv == ww.fit(df["a"].abs(), df["bad"]).iv
    with pytest.raises(ww.WoeError, match="only to a table in memory"):
        ww.explore(duckdb.from_df(df), "bad", columns=["a"]).add(df["a"].rename("x"))


def test_the_target_and_weights_are_read_as_in_training(then, df):
    then, df = (rows.assign(bad=1 - rows["bad"]) for rows in (then, df))
    card = ww.fit_scorecard(ww.screen(then, "bad", columns=NAMES, bad=0, weight="weight"), then)
    w = opened(df, card, column="a")
    expected = 2 * roc_auc_score(df["bad"], card.score(df), sample_weight=df["weight"]) - 1
    assert text(w, "[data-testid=card-gini]") == figure(expected) and expected > 0.3
    w.binning = w.binning.with_woe(0, 0.0)
    assert "when you press Refit" in sent(w, "status")["news"]


def test_a_warning_names_what_unseen_values_get(df, card):
    rows, floored = df[:5].assign(grade="new"), card.with_points("grade", 1, -99)
    with pytest.warns(ww.WoeWarning, match="They get the card's points for other values"):
        floored.score(rows)
    with pytest.warns(ww.WoeWarning, match="the card's points for the riskiest bin"):
        worst = floored.score(rows, unseen="worst")
    assert (card.score(rows) - worst > 99).all()


@pytest.mark.parametrize("seed", range(4))
def test_any_edits_resume_from_the_state_file_and_undo_retraces_them(df, card, tmp_path, seed):
    rng, state = np.random.default_rng(seed), tmp_path / "state.json"
    w, scores = opened(df, card, state=state), {0: card.score(df)}
    for _ in range(10):
        show(w, name := str(rng.choice(["a", "b", "grade"])))
        page, key = page_of(w).set(), w._session.names.index(name)
        cut = float(rng.choice(page.cuts or [0]))
        labels = w.scorecard.points().query("variable == @name")["bin"].tolist() or [""]
        edits = [
            ("points", {"key": key, "bin": str(rng.choice(labels)), "value": "77"}),
            ("move", {"cut": cut, "to": float(rng.choice(page.stops))}),
            ("remove", {"cut": cut}),
            ("split_bin", {"bin": 0}),
            ("merge_bins", {"first": len(labels) - 2, "last": len(labels) - 1}),
            ("reset", {}),
            ("adopt", {"method": "quantile"}),
            ("add_codes", {"values": ["A" if name == "grade" else "0"]}),
            ("refit", {}),
        ]
        action, details = edits[rng.choice([0, 1, *range(len(edits))])]
        assert not re.match(r"\w+Error|Unknown action", send(w, action, **details))
        scores[len(w._session.journal.done)] = w.scorecard.score(df)
    assert len(scores) > 3
    assert opened(df, card, state=state).scorecard.score(df).equals(w.scorecard.score(df))
    while done := w._session.journal.done:
        do(w, "undo")
        assert w.scorecard.score(df).equals(scores[len(done)])
