"""Working on a whole table: changes to many variables, one undo, the record, and nothing lost."""

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.ui.driver import do, look, page_of, send, sent, show, text


@pytest.fixture
def explore(loans):
    opened = []

    def opening(**options):
        columns = ["ltv", "age", "income", "months_at_job", "purpose", "region"]
        opened.append(ww.explore(loans[:4_000], "bad", columns=columns, column="ltv", **options))
        return opened[-1]

    yield opening
    for w in opened:
        w.close()


def keys(w, *names):
    return [w._session.names.index(name) for name in names]


def change(w, what, *names, values=()):
    return send(w, "change_many", change=what, keys=keys(w, *names), values=values)


def rows(w):
    return {row["name"]: row for row in page_of(w).value("page.rows")}


def test_undo_reverses_the_last_step_wherever_it_was_and_says_so(explore):
    w = explore()
    first = w.binnings
    do(w, "add", to=90.5)
    show(w, "age")
    change(w, "drop", "income", "region")
    assert set(first) - set(w.binnings.kept) == {"income", "region"}
    do(w, "undo")
    assert "Undone: drop 2 variables" in text(w, "bar")
    assert (w.binnings.kept, w.binning.name) == (first.kept, "age")
    do(w, "undo")
    assert "Undone: add a cut in ltv" in text(w, "bar")
    assert w.binning == first["ltv"]
    do(w, "redo")
    do(w, "redo")
    assert 90.5 in w.binnings["ltv"].cuts
    assert not rows(w)["income"]["keep"]


def test_tidy_all_is_tidy_and_is_one_step(explore, loans):
    w = explore()
    first = w.binnings
    do(w, "tidy")
    wanted = ww.screen(loans[:4_000], "bad", columns=list(first), tidy=True)
    assert set(w.binnings.kept) == set(wanted.kept) != set(first)
    for name in wanted.kept:
        pd.testing.assert_frame_equal(w.binnings[name].table(), wanted[name].table())
    assert sorted(w.binnings.history()["action"]) == sorted(wanted.history()["action"])
    do(w, "undo")
    assert w.binnings == first
    pd.testing.assert_frame_equal(w.binnings.suggestions(), first.suggestions())


def test_a_suggestion_is_listed_with_its_effect_and_accepted_alone(explore):
    w = explore()
    wanted = w.binnings.suggestions().query("variable == 'months_at_job'").iloc[0]
    look(w, screen="overview", suggesting=200)
    assert f"{wanted.reason} {wanted.iv_before:.3f} {wanted.iv_change:+.3f}" in text(
        w, "suggestions"
    ).replace("−", "-")
    do(w, "accept", key=keys(w, "months_at_job")[0], suggestion=wanted.action)
    assert w.binnings.history()["action"].tolist() == ["declare codes"]
    assert w.binnings["months_at_job"].iv == wanted.iv_after
    assert wanted.reason not in text(w, "suggestions")


def test_codes_go_to_the_variables_that_can_hold_them(explore):
    w = explore(overrides={"age": {"cuts": [30, 50]}})
    assert rows(w)["months_at_job"]["codes"] == ["998", "999"]
    assert not change(w, "codes", "months_at_job", "age", "purpose", values=["998", "999"])
    s = w.binnings
    assert {"Special 998", "Special 999"} < set(s["months_at_job"].table()["bin"])
    assert set(s.history()["variable"]) == {"months_at_job", "age"}
    assert s["age"].cuts == (30, 50)
    assert "None of those variables can hold 'x'" in change(w, "codes", "age", values=["x"])


def test_rounding_and_binning_again(explore):
    w = explore()
    first = w.binnings
    change(w, "round", "income", "purpose")
    assert (first["income"].cuts[-1], w.binnings["income"].cuts[-1]) == (101_220, 100_000)
    assert w.binnings.history()["action"].tolist() == ["round cuts"]
    change(w, "rebin", "income")
    assert w.binnings["income"].cuts == first["income"].cuts != ()


def test_the_history_has_each_cost_and_comment_and_is_resumed(explore, loans, tmp_path):
    options = {"state": tmp_path / "state.json", "validation": loans[4_000:]}
    w = explore(**options)
    before, [ltv, age] = w.binning, keys(w, "ltv", "age")
    do(w, "move", cut=before.cuts[0], to=before.cuts[0] - 5)
    do(w, "comment", key=ltv, change=0, value="<b>policy</b>")
    do(w, "next", reviewed=True)
    assert w.binning.name != "ltv"
    do(w, "comment", key=age, value="fine as it is")
    moved = w.binnings.history().iloc[0]
    assert (moved.action, moved.comment) == ("move a cut", "<b>policy</b>")
    ginis = [
        b.evaluate(loans[4_000:]["ltv"], loans[4_000:]["bad"]).gini
        for b in (before, w.binnings["ltv"])
    ]
    np.testing.assert_allclose(
        moved[["iv_before", "iv_after", "holdout_gini_before", "holdout_gini_after"]].tolist(),
        [before.iv, w.binnings["ltv"].iv, *ginis],
    )
    again = explore(**options)
    pd.testing.assert_frame_equal(again.binnings.history(), w.binnings.history())
    assert again.binnings.summary().query("reviewed").index.tolist() == ["ltv"]
    assert again._session.entry.automatic.layout.cuts == before.cuts
    fields = look(again, tab="history").soup().select(".ww-history input")
    assert fields[-1]["value"] == "<b>policy</b>"


def test_a_set_can_be_assigned(explore, loans):
    w = explore()
    first = w.binnings
    edited = first | {"age": ww.fit(loans["age"], loans["bad"], cuts=[40])}
    w.binnings = edited.with_kept(["age", "ltv"])
    assert (set(w.binnings.kept), w.binnings["age"].cuts) == ({"age", "ltv"}, (40,))
    assert (w.binnings["age"].table()["rows"].sum(), w.binning.name) == (4_000, "ltv")
    assert len(w.binnings.history()) == 5
    do(w, "undo")
    assert w.binnings == first
    with pytest.raises(ww.WoeError, match="agee"):
        w.binnings = {"age": edited["age"], "agee": edited["age"]}
    assert w.binnings == first


def test_unsaved_edits_can_be_saved_from_there_on(explore, tmp_path):
    w, path = explore(), tmp_path / "bins.json"
    assert "Unsaved" not in text(w, "bar")
    do(w, "add", to=90.5)
    assert "Unsaved" in text(w, "bar")
    assert "Cannot write" in send(w, "save_to", path=str(tmp_path / "no" / "bins.json"))
    assert "exists already" in send(w, "save_to", path=str(tmp_path))
    do(w, "save_to", path=str(path))
    change(w, "drop", "age")
    assert "Unsaved" not in text(w, "bar")
    assert ww.load(path) == w.binnings
    again = explore()
    assert sent(again, "status")["restorable"] == "the work that is saved in bins.json"
    do(again, "restore")
    do(again, "add", to=70.5)
    assert ww.load(path) == again.binnings and {70.5, 90.5} <= {*again.binnings["ltv"].cuts}
    assert "age" not in again.binnings.kept and "Restore" not in text(again, ".ww-tools")
    w = explore()
    assert "Cannot write" in send(w, "save_to", path=str(tmp_path / ("x" * 300)))


def test_the_next_editor_offers_to_restore_unsaved_edits(explore):
    w = explore()
    do(w, "add", to=90.5)
    change(w, "drop", "age")
    do(w, "comment", key=keys(w, "age")[0], change=0, value="policy")
    w.close()
    explore()  # one that is never touched hides nothing
    again = explore()
    assert 90.5 not in again.binning.cuts
    do(again, "restore")
    assert again.binnings == w.binnings
    pd.testing.assert_frame_equal(again.binnings.history(), w.binnings.history())
    assert "Restore" not in text(again, ".ww-tools")


def test_a_row_names_the_variable_that_says_the_same(loans):
    w = ww.explore(loans.assign(copy=loans["ltv"] * 2)[["ltv", "copy", "age", "bad"]], "bad")
    assert {name: row["like"] for name, row in rows(w).items()} == {
        "ltv": "",
        "copy": "ltv",
        "age": "",
    }
    w.close()


def test_a_merge_by_rule_is_not_a_hand_edit(explore):
    w = explore(special={"months_at_job": [998]})
    show(w, "months_at_job")
    do(w, "merge", code=0, value="nearest")
    assert not rows(w)["months_at_job"]["edited"]
    do(w, "merge", code=0, value="0")
    assert rows(w)["months_at_job"]["edited"]
