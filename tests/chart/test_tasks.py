"""Tasks are checked in the page, with a kernel and with none."""

import pytest

import woewidget as ww
from tests.ui.driver import Page, Standalone

COLUMNS = ["ltv", "months_at_job", "purpose", "bureau_score", "fee"]


@pytest.fixture(params=["kernel", "saved output"])
def opened(request, loans):
    def open_with(*tasks, **options):
        df = loans.assign(fee=loans["bad"] * (loans.index % 2) * 25)
        w = ww.explore(df, "bad", columns=COLUMNS, tasks=tasks, **options)
        return Page(w) if request.param == "kernel" else Standalone(w._stand_in.html())

    return open_with


def check(page):
    return page.text("[data-testid=check]")


def test_a_check_says_all_that_is_wrong_and_follows_each_edit(opened, loans):
    goal = ww.fit(loans["ltv"], loans["bad"], cuts=[85, 105]).iv
    task = ww.Task(
        "Do it.",
        "ltv",
        at_least={"iv": round(goal, 4), "share": 0.1},
        at_most={"bins": 3},
        trend="monotonic",
        why="Because.",
    )
    page = opened(task, overrides={"ltv": {"cuts": [85, 86, 87]}})
    start = ww.fit(loans["ltv"], loans["bad"], cuts=[85, 86, 87])
    assert check(page) == (
        f"Not yet. The IV is {start.iv:.4f}, and must be at least {goal:.4f}. "
        f"The smallest bin holds {start.table()['share'].min():.1%}, and must be at least 10.0%. "
        "The number of bins is 4, and must be at most 3. "
        "From left to right the bad rate goes up and down, but it should only rise or only fall."
    )
    page.run("editing.removeCut(1)")
    page.run("editing.grab(1, {}); editing.step(1, 18, false)")
    assert check(page) == "✓ Done. Because." and not page.value("page.lesson.done.size")
    page.run("editing.release(true)")
    assert page.value("[...page.lesson.done]") == [0]


def test_a_hidden_value_is_given_away_by_nothing(opened):
    task = ww.Task("Find them.", "months_at_job", alone=[998, 999], solution={"cuts": [980, 998]})
    page = opened(task, overrides={"months_at_job": {"cuts": []}})
    assert "No bin holds" in check(page) and "999" not in page.value("html()").split("<svg")[0]
    assert page.text("[data-testid=verdict]") == "" and "special codes" not in page.value("html()")
    page.run("editing.typeNewCut('998')")
    assert check(page) == "Not yet. You have found 1 of the 2 values."
    page.run("page.lesson.solve()")
    assert check(page) == "✓ Done." and page.cuts == [980, 998]
    assert "998, 999" in page.text("head")


def test_a_question_hides_the_verdicts_until_it_is_answered(opened):
    choices = {"ltv": "Look again.", "fee": "Yes.", "purpose": ""}
    page = opened(ww.Task("Which is the leak?", choices=choices, answer="fee"), column="fee")
    assert check(page) == "Choose an answer."
    assert page.value("html()").lower().count("leak") == 1 and "misleading" not in page.text("head")
    for choice, reply in [(0, "Look again."), (2, "That is not it.")]:
        page.run(f"page.lesson.pick({choice})")
        assert check(page) == f"Not yet. {reply}"
    page.run("page.lesson.pick(1)")
    assert check(page) == "✓ Done. Yes." and "Likely leak" in page.text("head")


def test_each_task_opens_its_variable_and_has_its_solution(opened, loans):
    tasks = [
        ww.Task("A", "bureau_score", merged=["missing"], solution={"merge": {"missing": 0}}),
        ww.Task("B", "purpose", alone=["car"], at_most={"bins": 2}, solution={"groups": [["car"]]}),
        ww.Task("C", "ltv", at_most={"holdout_gini": 0}, solution={"cuts": []}),
    ]
    page = opened(*tasks, validation=loans)
    assert check(page) == "Not yet. Missing still has a bin of its own."
    for number, task in enumerate(tasks):
        page.run(f"page.lesson.open({number})")
        assert page.text(".ww-title") == task.column and check(page).startswith("Not yet")
        page.run("page.lesson.solve()")
        assert check(page) == "✓ Done."
    page.run("page.open(0)")
    assert check(page) == "Go back to ltv, which this task is about"
    assert page.value("page.lesson.done.size") == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "nothing to check"),
        ({"at_least": {"IV": 0.2}}, "Did you mean 'iv'"),
        ({"at_most": {"iv": "high"}}, "finite number"),
        ({"at_least": 0.2}, "takes a dict"),
        ({"trend": "up"}, "Unknown trend"),
        ({"choices": {"a": ""}, "answer": "b"}, "one of its choices"),
        ({"choices": {"a": ""}}, "one of its choices"),
        ({"solution": {"cuts": [1]}}, "nothing to check"),
        ({"trend": "peak", "solution": {"cut": [1]}}, "Did you mean 'cuts'"),
        ({"trend": "peak"}, "needs a column="),
        ({"trend": "peak", "column": "lvt"}, "Did you mean 'ltv'"),
        ({"column": "ltv", "at_least": {"holdout_iv": 0.1}}, "needs a hold-out"),
        ({"column": "ltv", "alone": [12_345]}, "no row with 12345"),
        ({"column": "ltv", "merged": [999]}, "no special code 999"),
        ({"column": "ltv", "trend": "peak", "solution": {"groups": [["a"]]}}, "is numeric"),
    ],
)
def test_a_task_that_cannot_be_done_is_refused(loans, tmp_path, options, message):
    s = ww.screen(loans, "bad", columns=["ltv", "age"])
    with pytest.raises(ww.WoeError, match=message):
        ww.explore(loans, "bad", columns=[*s], tasks=[ww.Task("Do it.", **options)])
    with pytest.raises(ww.WoeError, match=message):
        s.to_page(tmp_path / "page.html", tasks=[ww.Task("Do it.", **options)])
