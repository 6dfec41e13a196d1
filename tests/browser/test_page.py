"""The file that `to_page` writes, with no server: by mouse, by keyboard and by touch."""

import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import woewidget as ww
from tests.browser.hosts import firefox
from tests.browser.lab import centre, drag_by
from tests.support import pandas_table

PHONE = {"width": 360, "height": 740, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="module")
def file(loans, tmp_path_factory):
    columns = ["bureau_score", "ltv", "purpose"]
    s = ww.screen(loans, "bad", columns=columns, validation=ww.datasets.loans(3_000, seed=1))
    tasks = [
        ww.Task("Use three bins.", "bureau_score", at_most={"bins": 3}, solution={"cuts": [650]}),
        ww.Task("Which has no order?", choices={"this": "No.", "that": "Yes."}, answer="that"),
    ]
    s.to_page(path := tmp_path_factory.mktemp("page") / "page.html", chance=True, tasks=tasks)
    return path


def cuts_on(page):
    return page.get_by_role("slider").evaluate_all("all => all.map((one) => +one.ariaValueNow)")


def shows_the_iv_of_its_cuts(page, df):
    iv = pandas_table(df["bureau_score"], df["bad"], cuts_on(page))["iv"].sum()
    expect(page.get_by_test_id("iv")).to_have_text(f"{iv:.4f}")


def pasted(page, df):
    page.get_by_role("tab", name="Code").click()
    b = eval(page.get_by_test_id("code").inner_text(), {"ww": ww, "df": df})
    expect(page.get_by_test_id("iv")).to_have_text(f"{b.iv:.4f}")
    return b


def swipe(page, start, end):
    """A real touch, which Playwright has only as a tap."""
    touch = page.context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 6]):
        x, y = (a + (b - a) * step / 6 for a, b in zip(start, end, strict=True))
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    page.wait_for_timeout(200)  # or the browser takes it for a fling, which swallows the next tap
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_by_mouse_and_keyboard(visit, file, loans):
    page = visit(file)
    handles, opening, plot = page.get_by_role("slider"), cuts_on(page), page.locator(".ww-plot")
    place = plot.bounding_box()
    assert drag_by(page, handles.first, -60) < opening[0]
    shows_the_iv_of_its_cuts(page, loans)
    expect(page.locator(".ww-strip polyline")).to_be_attached()
    plot.dblclick(position={"x": 0.83 * place["width"], "y": 80})
    expect(handles).to_have_count(len(opening) + 1)
    page.keyboard.type("790.4\n")
    expect(page.locator(".ww-news")).to_contain_text("at 790, the nearest place to 790.4")
    page.keyboard.press("ArrowLeft")
    assert 780 < cuts_on(page)[-1] < 790
    handles.nth(1).dblclick()
    expect(handles).to_have_count(len(opening))
    shows_the_iv_of_its_cuts(page, loans)
    assert [*pasted(page, loans).cuts] == (edited := cuts_on(page))
    page.get_by_role("button", name="Reset").click()
    assert cuts_on(page) == opening
    page.get_by_role("button", name="Undo").click()
    assert cuts_on(page) == edited and plot.bounding_box() == place

    page.get_by_role("option", name="purpose").click()
    page.locator(".ww-level[data-level=business]").drag_to(page.locator("g[data-group='0']"))
    assert any({"business", "home improvement"} <= {*group} for group in pasted(page, loans).groups)
    page.get_by_role("tab", name="Levels").click()
    page.get_by_role("button", name="medical").focus()
    for _ in range(8):
        page.keyboard.press("ArrowDown")
    assert pasted(page, loans).groups[-1] == ("medical",)
    assert page.outside == []


def test_by_touch_on_a_phone(visit, file, loans):
    page = visit(file, **PHONE)
    handles, opening = page.get_by_role("slider"), cuts_on(page)
    x, y = centre(handles.first.locator(".ww-flag"))
    swipe(page, (x, y), (x - 30, y + 4))
    assert cuts_on(page)[0] < opening[0] - 20
    shows_the_iv_of_its_cuts(page, loans)
    page.get_by_role("button", name="Remove").tap()
    page.locator("tr[data-bin='0']").tap()
    for control in page.locator(".ww-selection-tools :is(button, input)").all():
        control.scroll_into_view_if_needed()
        expect(control).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Split").tap()
    expect(handles).to_have_count(len(opening))
    shows_the_iv_of_its_cuts(page, loans)

    page.get_by_role("button", name="Variables").tap()
    page.get_by_role("option", name="purpose").tap()
    page.get_by_role("tab", name="Levels").tap()
    page.locator(".ww-new-group").scroll_into_view_if_needed()
    swipe(page, *(centre(page.locator(f".ww-chip[data-level={n}]")) for n in ("business", "car")))
    assert any({"business", "car"} <= {*group} for group in pasted(page, loans).groups)
    for tab in page.get_by_role("tab").all():
        tab.tap()
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_every_view_is_accessible(visit, file, scheme):
    page, faults = visit(file, color_scheme=scheme, bypass_csp=True), []
    for tab in page.get_by_role("tab").all():
        tab.click()
        faults += Axe().run(page).response["violations"]
    page.get_by_role("button", name="Task 2").click()
    page.get_by_role("tab", name="Chance").click()
    page.get_by_role("button", name="20 more").click()
    expect(page.locator(".ww-draws i")).to_have_count(20)
    faults += Axe().run(page).response["violations"]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in faults] == []


def test_a_users_text_stays_text(visit, tmp_path):
    levels = ["</script><img src=x onerror=alert(1)>", "<!--<script>", 'a "b"\\', "$x$\u2028😀", 7]
    name = "</title><b>THIS_BUILD"
    df = pd.DataFrame({name: levels * 40, "y": [0, 1, 1] * 66 + [0, 0]})
    b = ww.fit(df[name], df["y"], groups=[levels[:2], levels[2:]])
    b.to_page(tmp_path / "page.html", tasks=[ww.Task(levels[0], at_most={"bins": 1})])
    page = visit(tmp_path / "page.html")
    expect(page.locator(".ww-title")).to_have_text(name)
    expect(page.get_by_test_id("task")).to_have_text(levels[0])
    assert pasted(page, df) == b and page.locator("img").count() == 0 and name in page.title()


@pytest.mark.filterwarnings("ignore:::marionette_driver", "ignore:::moz")
def test_in_firefox(file, loans, tmp_path):
    with firefox(tmp_path) as driver:
        driver.navigate(file.as_uri())
        handles = driver.find_elements("css selector", "[role=slider]")
        before = handles[0].get_attribute("aria-valuenow")
        mouse = driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(0, 0, origin=handles[0]).pointer_down()
        mouse.pointer_move(-50, 0, duration=200, origin="pointer").pointer_up().perform()
        cuts = [float(handle.get_attribute("aria-valuenow")) for handle in handles]
        iv = pandas_table(loans["bureau_score"], loans["bad"], cuts)["iv"].sum()
        assert cuts[0] < float(before)
        assert driver.find_element("css selector", "[data-testid=iv]").text == f"{iv:.4f}"
