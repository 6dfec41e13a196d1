"""Two writers, Restore and resuming: the record merges by union, and only bins can conflict."""

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.ui.driver import do, look, send, sent, show, text

COLUMNS = ["income", "ltv", "age", "months_at_job"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bins.json"


@pytest.fixture
def opened(loans):
    def open_with(df=loans, **options):
        return ww.explore(df, "bad", **{"columns": COLUMNS, "column": "income"} | options)

    return open_with


def on(w, action, name="income", **details):
    return send(w, action, key=w._session.names.index(name), **details)


def comments(s):
    return [comment for comment in s.history()["comment"] if comment]


def reviewed(s):
    return {*s.summary().query("reviewed").index} if "reviewed" in s.summary() else set()


@pytest.mark.parametrize("tidy", [False, True])
@pytest.mark.parametrize(
    "message",
    [
        {"action": "comment", "value": "B"},
        {"action": "add", "to": 55_555},
        {"action": "change_many", "change": "review", "keys": [0, 1, 2, 3]},
    ],
)
def test_a_second_writer_keeps_the_firsts_comment_and_mark(opened, path, message, tidy):
    a, b = (opened(state=path, tidy=tidy) for _ in range(2))
    automatic = len(a.binnings[["income"]].history())
    assert on(a, "comment", value="A") == on(a, "review", value=True) == on(b, **message) == ""
    for s in (ww.load(path), b.binnings, opened(state=path, tidy=tidy).binnings):
        assert comments(s)[0] == "A" and "income" in reviewed(s) and s["income"] == b.binning
        assert len(s[["income"]].history()) == automatic + 3


@pytest.mark.parametrize(("answer", "cut"), [("take_theirs", 33_333), ("keep_mine", 55_555)])
def test_only_bins_conflict_and_the_loser_is_told(opened, path, answer, cut):
    a, b = opened(state=path), opened(state=path)
    do(a, "add", to=33_333)
    on(a, "comment", value="A")
    assert "Another widget has saved different bins" in send(b, "add", to=55_555)
    on(b, "comment", value="B")
    assert comments(ww.load(path)) == ["A", "B"] and 33_333 in ww.load(path)["income"].cuts
    do(b, answer)
    assert ("have replaced yours" in text(a, "message")) == (answer == "keep_mine")
    send(a, "dismiss")
    for s in (ww.load(path), a.binnings, b.binnings):
        assert {33_333, 55_555} & {*s["income"].cuts} == {cut} and comments(s) == ["A", "B"]
        assert s.history()["action"].tolist().count("add a cut") == 2
    loser, lost = (a, 33_333) if answer == "keep_mine" else (b, 55_555)
    do(loser, "undo")
    assert lost in ww.load(path)["income"].cuts


def test_a_tick_does_not_replace_anothers_bins(opened, path):
    a, b = opened(state=path), opened(state=path)
    do(a, "add", to=33_333)
    assert on(b, "review", value=True) == ""
    assert ww.load(path)["income"] == a.binning == b.binning
    assert "another widget saved" in text(b, "bar")


def test_comments_on_one_change_are_both_kept_and_a_rewording_replaces(opened, path):
    do(opened(state=path), "add", to=33_333)
    a, b = opened(state=path), opened(state=path)
    on(a, "comment", change=0, value="polcy")
    on(a, "comment", change=0, value="policy")
    on(b, "comment", change=0, value="agreed")
    assert comments(ww.load(path)) == ["policy / agreed"]


def test_undo_leaves_anothers_mark_alone(opened, path):
    a, b = opened(state=path), opened(state=path)
    on(a, "keep", value=False)
    on(b, "review", value=True)
    send(a, "dismiss")
    do(a, "undo")
    assert "income" in ww.load(path).kept and reviewed(ww.load(path)) == {"income"}


def test_a_cutoff_is_not_overwritten_without_a_question(opened, path):
    a, b = opened(state=path), opened(state=path)
    do(a, "model_on")
    a.scorecard = a.scorecard.with_cutoff(530)
    assert "a different model" in send(b, "model_on")
    do(b, "take_theirs", key=-1)
    assert b.scorecard.cutoff == opened(state=path).scorecard.cutoff == 530


@pytest.mark.parametrize("edits", [False, True])
@pytest.mark.parametrize(
    "option", [{"special": [998, 999]}, {"woe": "bad/good"}, {"woe_scale": 100}, {"tidy": True}]
)
def test_restore_is_resuming(opened, path, option, edits):
    for state in (None, path):
        w = opened(column="months_at_job", state=state)
        on(w, "comment", "months_at_job", value="Why?")
        if edits:
            do(w, "add", to=33)
            do(w, "set_woe", bin=0, value="-0.5")
    do(restored := opened(**option), "restore")
    resumed = opened(state=path, **option)
    assert restored.binnings == resumed.binnings
    assert restored.binnings.transform(ww.datasets.loans(50)).equals(
        resumed.binnings.transform(ww.datasets.loans(50))
    )
    ours, theirs = (w.binnings[["months_at_job"]].history() for w in (restored, resumed))
    assert ours.drop(columns="when").equals(theirs.drop(columns="when"))


def test_all_unsaved_work_is_offered(opened):
    w = opened()
    for name in COLUMNS[:3]:
        show(w, name)
        do(w, "add", to=55.5)
    on(opened(), "review", "months_at_job", value=True)
    again = opened()
    assert sent(again, "status")["restorable"] == "the unsaved work on 4 variables"
    do(again, "restore")
    assert again.binnings == w.binnings and reviewed(again.binnings) == {"months_at_job"}
    assert sent(opened(), "status")["restorable"] == "the unsaved work on 4 variables"
    do(again, "undo")
    assert again.binnings == opened().binnings and not reviewed(again.binnings)


def test_an_edit_that_could_not_be_saved_is_offered(opened, path):
    do(w := opened(state=path), "add", to=33_333)
    path.chmod(0o444)
    assert "read-only" in send(w, "add", to=55_555)
    path.chmod(0o644)
    do(again := opened(state=path), "restore")
    assert {33_333, 55_555} <= {*ww.load(path)["income"].cuts}
    assert not sent(opened(state=path), "status")["restorable"] and again.binning == w.binning


@pytest.mark.parametrize(("answer", "cut"), [("take_theirs", 55.5), ("keep_mine", 130.5)])
def test_restore_asks_before_it_replaces_a_newer_cut(opened, answer, cut):
    do(opened(column="ltv"), "add", to=55.5)
    do(w := opened(column="ltv"), "add", to=130.5)
    assert "An earlier editor had different bins for 'ltv'" in send(w, "restore")
    assert 130.5 in w.binning.cuts
    do(w, answer)
    history = w._session.entry.history
    assert {55.5, 130.5} & {*w.binning.cuts} == {cut} and "other bins" in history[2].action
    assert [change.reason for change in history[:2]] == ["At 55.5.", "At 130.5."]
    assert "Restore" not in text(w, ".ww-tools")


@pytest.mark.parametrize(
    ("change", "same"),
    [
        (lambda df: df[df["age"] > 30], True),
        (lambda df: df.sample(frac=0.7, random_state=0), True),
        (lambda df: df.assign(income=df["income"] / 12, new=1).drop(columns="noise"), True),
        (lambda df: ww.datasets.loans(len(df), seed=1), False),
        (lambda df: ww.datasets.loans(500, seed=2)[[*COLUMNS, "bad"]], False),
    ],
)
def test_work_is_offered_only_on_its_own_table(opened, loans, change, same):
    do(opened(), "add", to=55_555)
    assert bool(sent(opened(change(loans)), "status")["restorable"]) == same


def test_what_was_taken_back_is_still_on_record(opened, path):
    options = {"state": path, "columns": ["income", "noise"]}
    w = opened(**options)
    do(w, "remove", cut=w.binning.cuts[0])
    do(w, "undo")
    for value in (False, True):
        on(w, "keep", "noise", value=value)
    s = opened(**options).binnings
    assert s.history()["action"].tolist() == ["remove a cut", "undo", "drop", "keep"]
    assert "drop" not in s.suggestions()["action"].tolist()


def test_a_mark_lapses_when_the_bins_are_others(opened, path):
    on(opened(state=path), "review", value=True)
    assert reviewed(opened(state=path).binnings) == {"income"}
    w = opened(ww.datasets.loans(5_000, seed=1), state=path, max_bins=3)
    assert not reviewed(w.binnings) and "Review it again" in text(w, "notes")


def test_saving_a_set_over_the_state_file_keeps_the_record(opened, loans, path):
    on(w := opened(state=path), "comment", value="A")
    on(w, "review", value=True)
    ww.screen(loans, "bad", columns=COLUMNS).save(path)
    s = opened(state=path).binnings
    assert comments(s) == ["A"] and reviewed(s) == {"income"}
    assert len(opened(state=path, max_bins=2).binning.cuts) == 1


def test_a_later_holdout_has_its_periods_shown(opened, loans):
    late = loans["opened"] >= "2024-07-01"
    tripled = loans[late].assign(income=3 * loans["income"])
    w = opened(loans[~late], time="opened", validation=tripled)
    assert "Unstable" in text(w, "head")
    said = look(w, tab="stability").text("[data-testid=worst-psi]")
    assert "held out (large shift)" in said
    past = sent(w, "panels")["stability"]
    assert sum(past["rows"]) == len(loans) and past["periods"][-1] == "2024-12, held out"
    random = opened(loans[::2], time="opened", validation=loans[1::2])
    assert "held out" not in look(random, tab="stability").text("panel")


def test_exported_sql_has_a_key(loans):
    duckdb = pytest.importorskip("duckdb")
    df = loans[["ltv", "bad"]].assign(loan_id=np.arange(len(loans)))
    w, got = ww.explore(df, "bad"), []
    w._surface.send = lambda message, buffers: got.append(buffers[0].decode())
    assert (
        look(w, menu="exports").soup().select(".ww-popup select")[-1].get_text() == "nonebadloan_id"
    )
    [key] = [number for number, _, likely in sent(w, "panels")["exports"]["keys"] if likely]
    do(w, "export", format="duckdb", scope="set", keep=key)
    found = duckdb.from_df(df).query("data", got[0]).df().set_index("loan_id")["ltv"]
    pd.testing.assert_series_equal(found, w.binnings.transform(df)["ltv"], check_index=False)


def test_a_table_is_known_again_though_its_index_names_no_rows(opened, loans):
    df = loans.set_axis([1] * len(loans))
    do(opened(df), "add", to=55_555)
    assert sent(opened(df), "status")["restorable"]


def test_bins_that_do_not_fit_this_table_block_no_other_save(opened, loans, path):
    words = loans.assign(income=loans["purpose"])
    a, b = opened(state=path), opened(words, state=path)
    do(a, "add", to=33_333)
    assert "different bins" in on(b, "comment", value="B")
    assert "do not fit this table" in send(b, "take_theirs")
    on(b, "keep", "age", value=False)
    saved = ww.load(path)
    assert "age" not in saved.kept and saved["income"] == a.binning and comments(saved) == ["B"]
