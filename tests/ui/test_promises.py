"""What a control says is what it does, and an edit loses no earlier decision."""

import re

import pandas as pd
import pytest

import woewidget as ww
from tests.support import data, rows
from tests.ui.driver import do, look, page_of, send, sent, text


def counted(*cells, **options):
    x, y = rows(*cells)
    return ww.explore(pd.concat([x, y], axis=1), "y", **options)


def groups(w):
    return " ".join("".join(sorted(group)) for group in w.binning.groups)


GRADES = [(level, 95 - 10 * n, 5 + 10 * n) for n, level in enumerate("ABCDEFG")]


def test_a_level_in_a_new_group_keeps_its_place_in_the_order():
    w = counted(*GRADES, order="natural", groups=[["A", "B"], ["C"], ["D", "E", "F", "G"]])
    do(w, "move_level", level="E", group=3)
    assert (groups(w), w.binning.trend) == ("AB C D E FG", "increasing")


def test_a_move_that_would_break_the_order_is_refused_with_the_way_out():
    w = counted(*GRADES, order="natural", groups=[["A", "B"], ["C"], ["D", "E", "F", "G"]])
    for level, group in (("A", 2), ("E", 1), ("A", 1)):
        assert "choose By hand" in send(w, "move_level", level=level, group=group)
    do(w, "move_level", level="D", group=1)
    assert groups(w) == "AB CD EFG"
    do(w, "order_by_hand")
    do(w, "move_level", level="A", group=2)
    assert groups(w) == "B CD AEFG"


def test_the_down_key_takes_a_level_through_every_group_to_a_new_one():
    w = counted(
        ("a", 900, 100), ("b", 8, 2), ("c", 7, 3), ("d", 6, 4), groups=[["a", "b"], ["c"], ["d"]]
    )
    seen = []
    for _ in range(4):
        group = next(n for n, levels in enumerate(w.binning.groups) if "a" in levels)
        do(w, "move_level", level="a", group=group + 1, stepping=True)
        seen.append(groups(w))
    assert seen == ["b ac d", "b c ad", "b c d a", "b c d a"]


def test_a_merge_outlasts_a_change_of_order():
    w = counted(*GRADES, (None, 10, 10), merge={"missing": "worst"})
    do(w, "order", value="natural")
    assert w.binning.table()["bin"].iloc[-1].endswith("G + Missing")


def test_a_code_is_one_value_whatever_it_holds():
    w = counted(("over $100,000", 90, 10), (" 36 months", 80, 20), ("c", 70, 30), ("d", 50, 50))
    options = [
        option["value"] for option in look(w, menu="column").soup().select("datalist option")
    ]
    for level in options[:2]:
        do(w, "add_codes", values=[level])
    assert w._session.editor.bins.variable.special == ("over $100,000", " 36 months")
    assert "Unknown level 'e'" in send(w, "add_codes", values=["e"])
    do(w, "remove_code", value=sent(w, "panels")["column"]["codes"][0])
    assert w._session.editor.bins.variable.special == (" 36 months",)


def test_a_typed_number_is_one_code_and_an_absent_one_is_said_to_be():
    w = counted((1, 90, 10), (2, 80, 20), (96_260, 50, 50))
    do(w, "add_codes", values=["96,260"])
    assert w.binning.table()["bin"].iloc[-1] == "Special 96260" and not text(w, ".ww-news")
    do(w, "add_codes", values=["7"])
    assert "No row holds 7. It" in text(w, ".ww-news")


def promised_repair(w):
    promised = re.search(r"leaving IV ([\d.]+)\.", look(w, tab="explain").text("panel"))[1]
    do(w, "repair")
    assert w.binning.is_monotonic and f"{w.binning.iv:.4f}" == promised


@pytest.mark.parametrize("rule", ["worst", "nearest", 0])
def test_a_repair_gives_what_it_promised_with_missing_merged(rule):
    cells = (1, 10, 30), (2, 50, 50), (3, 45, 55), (4, 80, 20), (5, 70, 30), (None, 300, 30)
    promised_repair(counted(*cells, cuts=[1, 2, 3, 4], merge={"missing": rule}, trend="decreasing"))


def test_the_repair_of_the_bureau_score():
    w = ww.explore(data("accepts.csv"), "bad", columns=["bureau_score"], merge={"missing": "worst"})
    w.binning = w.binning.with_cuts([*w.binning.cuts, 561, 478])
    promised_repair(w)


def test_a_woe_set_by_hand_against_the_trend_is_not_called_monotonic():
    w = counted((1, 90, 10), (2, 80, 20), (3, 70, 30), cuts=[1, 2])
    do(w, "set_woe", bin=0, value="0.5")
    assert text(w, ".ww-status.ww-ok") == "✓ Monotonic: risk rises"
    do(w, "set_woe", bin=0, value="-0.1")
    assert text(w, ".ww-status.ww-broken") == "▲ Reversed by hand: bins 1 and 2"
    assert "Reversed by hand" in w.binning._repr_html_()
    assert "set by hand puts bins 1 and 2" in look(w, tab="explain").text("panel")


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        ([(1, 99, 1), (2, 500, 500), (3, 900, 100), (4, 200, 800)], "adds a reversal"),
        ([(1, 9, 1), (2, 8, 2), (3, 7, 3), (4, 200, 800)], "No position of this cut leaves"),
    ],
)
def test_best_gives_the_true_reason_for_staying(cells, why):
    w = counted(*cells, cuts=[1, 3], min_share=0.05, trend="increasing")
    page_of(w).run("editing.jumpToBest(0)")
    assert why in text(w, "message") and w.binning.cuts == (1, 3)


def test_each_step_is_called_what_the_user_did(loans):
    w = ww.explore(loans, "bad", columns=["ltv"], cuts=[70, 80, 100])
    do(w, "add", to=90)
    do(w, "remove", cut=70)
    do(w, "merge_bins", first=0, last=1)
    do(w, "split_bin", bin=0)
    called = ["add a cut", "remove a cut", "merge bins", "split a bin"]
    assert w.binnings.history()["action"].tolist() == called
    turns = set()
    for what in reversed(called):
        do(w, "undo")
        assert text(w, ".ww-news") == f"Undone: {what} in ltv"
        turns.add(sent(w, "status")["turn"])
    assert len(turns) == 4


def test_the_last_level_cannot_be_a_code_while_missing_is_merged_into_it():
    w = counted(("a", 90, 10), ("b", 70, 30), (None, 20, 10), merge={"missing": 0})
    do(w, "add_codes", values=["b"])
    before = w.binning
    assert "Undo that merge first" in send(w, "add_codes", values=["a"]) and w.binning == before


def test_a_code_that_empties_an_interval_is_flagged():
    w = counted((0, 90, 10), (1, 80, 20), (2, 70, 30), cuts=[0, 1])
    do(w, "add_codes", values=["0"])
    assert page_of(w).texts(".ww-table tbody th")[0] == "(-inf, 0] empty"
    assert "Bin 1 holds no rows" in text(w, "notes")


def test_review_tools_show_only_for_a_table_and_other_tools_when_they_apply(loans):
    def controls(w):
        found = page_of(w).soup().select("button:not(.ww-unused), select, input")
        return [control.get("aria-label") or control.get_text() for control in found]

    one, table = (ww.explore(loans, "bad", columns=names) for names in (["ltv"], ["ltv", "age"]))
    assert not {"Next", "Overview", "Lock", "Split", "History"} & {*controls(one)}
    assert {"Next", "Overview", "History"} < {*controls(table)}
    page_of(one).run("editing.selectCut(0)")
    assert "Lock" in controls(one) and "Split" not in controls(one)
    page_of(one).run("editing.selectBin(0)")
    assert "Split" in controls(one) and "Lock" not in controls(one)
