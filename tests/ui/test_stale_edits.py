"""An edit that arrives after the bins have changed lands where it was meant, or is refused."""

import pytest

import woewidget as ww
from tests.support import rows
from tests.ui.driver import Page, do, send, sent

REFUSED = "changed before your edit arrived"


def now(w):
    return sent(w, "variable")["revision"]


def groups(w):
    return ["".join(sorted(group)) for group in w.binning.groups]


@pytest.fixture
def ltv(loans):
    df = loans.assign(ltv=loans["ltv"].mask(loans.index < 99))
    return ww.explore(df, "bad", columns=["ltv"], cuts=[70, 80, 90, 100])


@pytest.fixture
def letters():
    x, y = rows(*((level, 90 - 10 * n, 10 + 10 * n) for n, level in enumerate("abcdef")))
    df = x.to_frame("x").assign(y=y)
    return ww.explore(df, "y", groups=[["a", "b"], ["c", "d"], ["e", "f"]])


def test_a_woe_and_a_merge_find_their_bin(ltv):
    seen = now(ltv)
    do(ltv, "remove", cut=70, seen=seen)
    do(ltv, "set_woe", bin=2, value="9", seen=seen)
    do(ltv, "set_woe", bin=5, value="7", seen=seen)
    woe = ltv.binning.table().set_index("bin")["woe"]
    assert woe[woe > 5].to_dict() == {"(80, 90]": 9, "Missing": 7}
    do(ltv, "merge", code=0, value="3", seen=seen)
    assert "(90, 100] + Missing" in ltv.binning.table()["bin"].tolist()


@pytest.mark.parametrize(
    "late",
    [
        {"action": "set_woe", "bin": 1, "value": "9"},
        {"action": "merge", "code": 0, "value": "0"},
        {"action": "repair"},
        {"action": "undo", "view": "another page"},
    ],
)
def test_an_edit_to_what_is_gone_is_refused(ltv, late):
    seen = now(ltv)
    do(ltv, "remove", cut=70)
    before = ltv.binning
    assert REFUSED in send(ltv, **late, seen=seen)
    assert ltv.binning == before


def test_a_code_is_found_after_another_is_declared(ltv):
    seen = now(ltv)
    do(ltv, "remove", cut=100)
    do(ltv, "add_codes", values=["85"])
    do(ltv, "merge", code=0, value="0", seen=seen)
    assert ltv.binning.table()["bin"][0] == "(-inf, 70] + Missing"


def test_a_pages_own_quick_edits_all_apply(ltv):
    seen = now(ltv)
    for cut in (70, 71, 72):
        do(ltv, "move", cut=cut, to=cut + 1, seen=seen)
    for _ in range(2):
        do(ltv, "undo", seen=seen)
    assert ltv.binning.cuts == (71, 80, 90, 100)
    ltv.binning = ltv.binning.with_cuts([75])
    assert REFUSED in send(ltv, "undo", seen=seen)


def test_a_boundary_is_refused_once_other_levels_are_beside_it(letters):
    seen = now(letters)
    for cut in (2, 3):
        do(letters, "move", cut=cut, to=5 - cut, seen=seen)
    do(letters, "move_level", level="a", group=1, seen=seen)
    assert groups(letters) == ["b", "acd", "ef"]
    assert REFUSED in send(letters, "move", cut=4, to=1, seen=seen)
    do(letters, "move", cut=4, to=5, seen=seen)
    assert groups(letters) == ["b", "acde", "f"]


def test_levels_follow_their_group_when_its_number_changes(letters):
    seen = now(letters)
    for level in "abe":
        do(letters, "move_level", level=level, group=1, seen=seen)
    assert groups(letters) == ["abcde", "f"]
    assert REFUSED in send(letters, "move_level", level="a", group=2, seen=seen)


def test_a_refusal_outlasts_the_messages_queued_behind_it(ltv):
    seen = now(ltv)
    do(ltv, "remove", cut=70, seen=seen, seq=1, heard=0)
    send(ltv, "set_woe", bin=0, value="1", seen=seen, seq=2, heard=0)
    assert REFUSED in send(ltv, "remove", cut=100, seen=seen, seq=3, heard=0)
    assert ltv.binning.cuts == (80, 90)
    do(ltv, "dismiss", seq=4, heard=3)


@pytest.mark.parametrize(
    ("first", "held", "to", "expected"),
    [
        ({"action": "move", "cut": 80, "to": 85}, 85, 88, (70, 88, 90, 100)),
        ({"action": "move", "cut": 80, "to": 85}, 100, 110, (70, 80, 90, 110)),
        ({"action": "move", "cut": 80, "to": 85}, 70, 83, (80, 83, 90, 100)),
        ({"action": "add", "to": 85}, 85, 87, (70, 80, 87, 90, 100)),
        ({"action": "remove", "cut": 70}, 90, 95, (70, 80, 95, 100)),
    ],
)
def test_a_drag_just_after_an_undo_lands_where_it_was_let_go(ltv, first, held, to, expected):
    do(ltv, **first)
    cuts = ltv.binning.cuts
    drag = {"cut": held, "to": to, "cuts": cuts, "seen": now(ltv)}
    do(ltv, "undo")
    for action in ("select", "preview", "move"):
        do(ltv, action, **drag)
    assert ltv.binning.cuts == expected


def test_a_drag_of_a_cut_that_another_page_moved_is_refused(ltv):
    seen = now(ltv)
    do(ltv, "move", cut=80, to=85, view="other")
    assert "changed elsewhere" in send(ltv, "move", cut=80, to=75, seen=seen)


def test_a_bin_is_found_by_the_cuts_that_its_page_had_moved(ltv):
    page = Page(ltv)
    with page.kernel_busy():
        page.drag(1, 85)
        page.run("editing.removeCut(0); page.send({ action: 'set_woe', bin: 1, value: '9' })")
    assert ltv.binning.table().query("woe == 9")["bin"].tolist() == ["(85, 90]"]


@pytest.mark.parametrize(("typed", "after"), [("83", 84), ("83.5", 84), ("104.5", 105)])
def test_keys_after_a_typed_cut_act_on_that_cut_though_the_kernel_is_busy(ltv, typed, after):
    page = Page(ltv)
    with page.kernel_busy():
        page.run(
            f"editing.selectCut(1); editing.typeCut(80, '{typed}');"
            "editing.withCut(1, (n) => editing.step(n, 1, false)); editing.finishKeys();"
            "editing.withCut(1, (n) => editing.toggleLock(n));"
        )
    assert ltv.binning.cuts == tuple(sorted([70, after, 90, 100]))
    assert sent(ltv, "variable")["locked"] == [after]
    assert page.text("message") == ""


def test_keys_after_a_refused_value_do_nothing_and_the_refusal_stays(ltv):
    page = Page(ltv)
    with page.kernel_busy():
        page.run("editing.typeCut(80, 'x'); editing.withCut(1, (n) => editing.removeCut(n))")
    assert ltv.binning.cuts == (70, 80, 90, 100)
    assert "finite number" in page.text("message")


def test_a_handle_stays_in_the_hand_when_an_undo_is_answered(ltv):
    page = Page(ltv)
    page.run("editing.removeCut(0)")
    with page.kernel_busy():
        page.run("page.send({ action: 'undo' }); editing.grab(2, {}); editing.step(2, 5, false)")
    assert (page.cuts, page.value("editing.selectedCut")) == ([70, 80, 90, 105], 3)
    page.run("editing.release(true)")
    assert ltv.binning.cuts == (70, 80, 90, 105)
