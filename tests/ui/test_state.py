"""The state file: nothing that was committed is lost."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

import woewidget as ww
from tests.ui.driver import do, page_of, send, sent, show, text


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bins.json"


@pytest.fixture
def opened(loans, path):
    return lambda df=loans, **options: ww.explore(
        df, "bad", state=path, **{"column": "ltv"} | options
    )


def recut(w, *cuts):
    w.binning = w.binning.with_cuts(cuts)


def test_commits_are_saved_and_previews_are_not(opened, path):
    w = opened()
    recut(w, 80, 100)
    do(w, "preview", cut=80, to=85)
    assert ww.load(path)["ltv"].cuts == (80, 100)
    do(w, "move", cut=80, to=85)
    assert ww.load(path) == w.binnings
    do(w, "undo")
    assert ww.load(path)["ltv"].cuts == (80, 100)


def test_resuming_restores_every_kind_of_edit(opened):
    w = opened(column="months_at_job")
    do(w, "add_codes", values=["998", "999"])
    do(w, "merge", code=0, value="1")
    do(w, "set_woe", bin=0, value="-0.5")
    do(w, "lock", cut=w.binning.cuts[0])
    do(w, "keep", key=0, value=False)
    show(w, "age")
    do(w, "type", value="categorical")
    again = opened()
    assert again.binnings == w.binnings
    assert again.binnings.kept == w.binnings.kept


def test_changed_data_is_recounted_and_hidden_variables_are_kept(opened, loans, path):
    w = opened()
    recut(w, 80, 100)
    show(w, "age")
    recut(w, 30)
    fewer = loans[:3_000].drop(columns="age")
    again = opened(fewer)
    assert again.binning == ww.fit(fewer["ltv"], fewer["bad"], cuts=[80, 100])
    assert "recomputed" in text(again, "notes")
    recut(again, 90)
    assert ww.load(path)["age"] == w.binnings["age"]


def test_new_options_reach_only_the_variables_nobody_edited(opened):
    recut(opened(), 70, 80, 90, 100)
    s = opened(max_bins=2, woe_scale=100).binnings
    assert (len(s["ltv"].cuts), len(s["income"].cuts)) == (4, 1)
    assert s["ltv"].table()["woe"].abs().max() > 10


def test_two_widgets_keep_each_others_work(opened, path):
    names = ["ltv", "age", "income", "noise"]
    widgets = [opened(column=name) for name in names]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda w: [recut(w, cut) for cut in range(5)], widgets))
    assert [ww.load(path)[name].cuts for name in names] == [(4,)] * 4


@pytest.mark.parametrize(
    ("choice", "kept"),
    [({"action": "keep_mine"}, 95), ({"action": "take_theirs"}, 85)],
)
def test_two_widgets_on_one_variable_ask_the_user(opened, path, choice, kept):
    first, second = opened(), opened()
    recut(first, 85)
    with pytest.warns(ww.WoeWarning, match=r"Not saved\. Another widget"):
        recut(second, 95)
    assert "Another widget has saved different bins" in text(second, "message")
    assert ww.load(path)["ltv"].cuts == (85,)
    do(second, **choice)
    assert ww.load(path)["ltv"].cuts == second.binning.cuts == (kept,)


def test_a_failed_save_shows_until_it_succeeds(loans, tmp_path):
    w = ww.explore(loans, "bad", column="ltv", state=tmp_path / "later" / "bins.json")
    assert "Not saved. Cannot write" in send(w, "add", to=77)
    (tmp_path / "later").mkdir()
    do(w, "save")
    assert 77 in ww.load(tmp_path / "later" / "bins.json")["ltv"].cuts


def test_a_file_damaged_meanwhile_is_left_alone(opened, path):
    w = opened()
    recut(w, 80)
    path.write_text("{oops")
    assert "corrupt" in send(w, "add", to=90)
    with pytest.warns(ww.WoeWarning, match=r"Not saved.*corrupt"):
        w.close()
    assert path.read_text() == "{oops"


def test_a_stated_sign_wins_over_the_saved_one(opened):
    w = opened(woe="bad/good")
    w.binning = w.binning.with_woe(0, 2)
    assert opened().binning.table()["woe"][0] == 2
    assert opened(woe="good/bad").binning.table()["woe"][0] == -2


def test_a_column_that_nobody_edited_is_read_afresh(opened, loans):
    recut(opened(loans.assign(age=loans["age"].astype(str).mask(loans.index == 3, "old"))), 90)
    assert opened().binnings["age"] == ww.fit(loans["age"], loans["bad"])


def test_a_woe_set_by_hand_elsewhere_is_a_conflict(loans, tmp_path):
    first, second = (
        ww.explore(loans, "bad", columns=["ltv"], state=tmp_path / "s.json") for _ in range(2)
    )
    do(first, "set_woe", bin=0, value="1")
    assert "Another widget" in send(second, "set_woe", bin=0, value="2")
    do(second, "take_theirs")


def pressing(w, label):
    """The message of a button in the alert."""
    assert label in page_of(w).texts(".ww-alert button")
    action = "keep_mine" if label == "Keep mine" else "take_theirs"
    return {"action": action, "key": sent(w, "status")["conflict"]}


def test_keep_mine_overwrites_only_what_was_shown(opened, path):
    first, second = opened(), opened()
    for name in ("ltv", "age"):
        show(first, name)
        recut(first, 50)
    for name in ("ltv", "age"):
        send(second, "open", key=second._session.names.index(name))
        with pytest.warns(ww.WoeWarning, match="bins for 'ltv'"):
            recut(second, 60)
    keep_mine = pressing(second, "Keep mine")
    for _ in "double", "click":
        assert "bins for 'age'" in send(second, **keep_mine)
    assert [ww.load(path)[name].cuts for name in ("ltv", "age")] == [(60,), (50,)]
    recut(first, 55)
    assert "bins for 'age'" in send(second, **pressing(second, "Keep mine"))
    do(second, **pressing(second, "Take theirs"))
    assert ww.load(path)["age"].cuts == second.binnings["age"].cuts == (55,)


def test_saving_over_the_state_file_loses_no_edit(opened, loans, path):
    w = opened()
    recut(w, 80)
    show(w, "age")
    recut(w, 30)
    for part in (w.binning, w.binnings[["age", "income"]], ww.screen(loans, "bad")):
        with pytest.raises(ww.WoeError, match=r"would lose the edits to .*'ltv'"):
            part.save(path)
    w.binnings.save(path)
    with pytest.raises(ww.WoeError, match="state file"):
        w.binning.save(path)
    assert len(opened(max_bins=2).binnings["income"].cuts) == 1
    with pytest.warns(ww.WoeWarning, match="replaced the editor's bins for 'ltv'"):
        (w.binnings | {"ltv": w.binnings["ltv"].with_cuts([90])}).save(path)
    assert [opened().binnings[name].cuts for name in ("ltv", "age")] == [(90,), (30,)]


def test_resuming_says_what_has_changed(opened, loans, path):
    recut(opened(), 80, 100)
    other = loans.assign(late=loans["bad"].to_numpy()[::-1])
    changed = ww.explore(other, "late", column="ltv", state=path)
    for w, said in (
        (changed, r"target has changed.*bad = 1.*late = 1"),
        (opened(bad=0), r"target has changed.*bad = 1.*bad = 0"),
        (opened(special=[90]), "special codes or the valid range have changed"),
        (opened(closed="left"), "stay closed on the right.*new ones close on the left"),
    ):
        assert re.search(said, text(w, "notes"))
        assert "data differs" not in text(w, "notes")
    assert "saved bins" not in text(opened(), "notes")
    recut(opened(woe="bad/good"), 90)
    assert "State woe=" in text(opened(), "notes")


def test_edits_that_were_taken_back_freeze_nothing(opened):
    w = opened()
    recut(w, 70, 80, 90)
    do(w, "undo")
    for name, ticks in {"age": (False, True), "income": (False,)}.items():
        for value in ticks:
            do(w, "keep", key=w._session.names.index(name), value=value)
    again = opened(max_bins=2)
    assert [len(again.binnings[name].cuts) for name in ("ltv", "age", "income")] == [1, 1, 1]
    assert set(again.binnings) - set(again.binnings.kept) == {"income"}
    recut(again, 75)
    assert "income" not in opened().binnings.kept


def test_an_edit_is_in_the_file_before_it_is_acknowledged(opened, path):
    w, in_file = opened(), []
    w._surface.observe(lambda _: in_file.append(77 in ww.load(path)["ltv"].cuts), "acks")
    do(w, "add", to=77)
    assert in_file == [True]
