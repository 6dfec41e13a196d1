"""Giving levels an order in the Levels view."""

import pytest

import woewidget as ww
from tests.support import rows
from tests.ui.driver import do, send, text
from tests.ui.test_stale_edits import REFUSED, now

GROUPS = [["a", "b"], ["c", "d"], ["e", "f"]]


@pytest.fixture
def df():
    x, y = rows(*((level, 90 - 10 * n, 10 + 10 * n) for n, level in enumerate("abcdef")))
    return x.to_frame("x").assign(y=y)


@pytest.fixture
def w(df):
    w = ww.explore(df, "y", groups=GROUPS)
    do(w, "order_by_hand")
    return w


def shown(w):
    """The groups, with their levels as the chart has them; which must be the order."""
    order = w._session.editor.axis.order
    assert w._session.editor.bins.variable.order == order
    return " ".join("".join(sorted(group, key=order.index)) for group in w.binning.groups)


def test_a_level_lands_beside_another_and_the_figures_are_those_of_a_fit(w, df):
    assert (shown(w), w.binning.trend) == ("ab cd ef", "increasing")
    do(w, "place_level", level="f", beside="a", after=False)
    assert shown(w) == "fab cd e"
    do(w, "place_level", level="e", beside="a", after=True)
    assert shown(w) == "faeb cd"
    assert w.binning.table()["bad"].tolist() == [60 + 10 + 50 + 20, 30 + 40]
    assert w.binnings.history()["reason"].tolist()[-2:] == [
        "f now comes before a.",
        "e now comes before b.",
    ]
    assert eval(w.binning.to_code()) == w.binning
    do(w, "adopt", method="optimal")
    assert w.binning == ww.fit(df["x"], df["y"], order=list("faebcd"))
    for _ in range(3):
        do(w, "undo")
    assert shown(w) == "ab cd ef"


def test_keys_visit_every_place_and_stop_at_the_ends(w):
    seen = []
    for level, later in (("a", False), ("f", True), *[("a", True)] * 3, *[("a", False)] * 2):
        do(w, "shift_level", level=level, later=later)
        seen.append(shown(w)[:-3])
    assert seen == ["ab cd", "ab cd", "ba cd", "b acd", "b cad", "b acd", "ba cd"]
    assert len(w.binnings.history()) == 6


def test_the_order_follows_a_move_to_another_group(w):
    do(w, "move_level", level="a", group=2)
    assert shown(w) == "b cd aef"


@pytest.mark.parametrize("by_hand", [True, False])
def test_an_order_survives_assigning_saving_and_resuming(df, tmp_path, by_hand):
    w = ww.explore(df, "y", state=tmp_path / "state.json")
    if by_hand:
        do(w, "order_by_hand")
        do(w, "place_level", level="a", beside="f", after=True)
    else:
        do(w, "order", value="natural")
    wanted = f"order={list('bcdefa') if by_hand else 'natural'!r}"
    w.binning = w.binning.with_woe(0, 1.0)
    w.binning.save(tmp_path / "one.json")
    other = ww.explore(df[::2], "y")
    other.binning = ww.load(tmp_path / "one.json")
    w.binning = w.binning.with_woe(0, None)
    resumed = ww.explore(df, "y", state=tmp_path / "state.json")
    for found in (w, other, resumed):
        assert wanted in found.binning.to_code().replace('"', "'")
        assert found.binning.groups == w.binning.groups
        assert found.binning.trend != "unordered"


def test_a_level_that_had_no_place_loses_its_note(df):
    w = ww.explore(df, "y", order={"x": list("abcde")})
    assert "no place for 'f'" in text(w, "notes")
    do(w, "shift_level", level="f", later=False)
    assert "no place" not in text(w, "notes")


def test_late_moves_land_by_name_or_are_refused(w, df):
    seen = now(w)
    for _ in range(3):
        do(w, "shift_level", level="a", later=True, seen=seen)
    assert shown(w) == "b cad ef"
    late = {"seen": seen, "view": "another page"}
    assert REFUSED in send(w, "shift_level", level="b", later=True, **late)
    assert REFUSED in send(w, "order_by_hand", **late)
    do(w, "place_level", level="f", beside="a", after=True, **late)
    assert shown(w) == "b cafd e"
    w.binning = before = ww.fit(df["x"], df["y"], order="natural", special=["e"])
    assert "Unknown level 'e'" in send(w, "place_level", level="f", beside="e", after=True, **late)
    assert "not ordered by hand" in send(
        w, "place_level", level="f", beside="a", after=True, **late
    )
    assert w.binning == before
