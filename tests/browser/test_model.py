"""The Model view and the model in the editor, by real gestures."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.lab import centre
from tests.model.simulated import applicants

BLOCK_SENDING = "() => { window.sendAsUsual = WebSocket.prototype.send; window.held = []; WebSocket.prototype.send = function (data) { held.push([this, data]); }; }"
SEND_AGAIN = "() => { WebSocket.prototype.send = sendAsUsual; for (const [socket, data] of held) socket.send(data); }"


@pytest.fixture
def page(notebook, tmp_path):
    applicants(size=5_000).drop(columns=["weight", "times"]).to_csv(
        path := tmp_path / "a.csv", index=False
    )
    page = notebook(
        f"df = ww.read_table({str(path)!r})\nw = ww.explore(df[:4000], 'bad', validation=df[4000:], tidy=True)\nw"
    )
    page.press("Model")
    expect(page.widget.get_by_test_id("model-gini")).to_be_visible()
    return page


def test_a_model_is_built_read_and_exported_by_clicks(page):
    widget = page.widget
    expect(widget.locator(".ww-chart")).to_be_hidden()
    widget.get_by_role("button", name="Variables (").click()
    page.press("Remove b from the model")
    expect(widget.get_by_test_id("candidates").locator("tbody th").first).to_have_text("b")
    assert "b" not in page.value("w.scorecard.variables")
    page.press("Add b to the model")
    expect(widget.get_by_test_id("in-model").locator("tbody th").last).to_have_text("b")
    gini = page.value("w.scorecard.evaluate(df[4000:]).gini")
    expect(widget.get_by_test_id("model-holdout-gini")).to_have_text(f"{gini:.3f}")

    page.page.evaluate(BLOCK_SENDING)
    before = widget.get_by_test_id("cutoff").inner_text()
    x, y = centre(widget.get_by_test_id("cutoff"))
    page.page.mouse.move(x, y)
    page.page.mouse.down()
    page.page.mouse.move(x + 90, y + 40, steps=5)
    expect(widget.get_by_test_id("cutoff")).not_to_have_text(before)
    assert centre(widget.get_by_test_id("cutoff"))[0] == pytest.approx(x + 90, abs=3)
    cutoff = int(widget.get_by_test_id("cutoff").inner_text())
    approved = page.value(f"(w.scorecard.score(df[:4000]) >= {cutoff}).mean()")
    expect(widget.get_by_test_id("approval-rate").first).to_have_text(f"{approved:.1%}")
    page.page.mouse.up()
    page.page.evaluate(SEND_AGAIN)
    undo = widget.get_by_role("button", name="Undo")
    expect(undo).to_have_attribute("title", "Undo: move the cut-off (Ctrl+Z)")
    assert page.value("w._session.model.choices.cutoff") == cutoff
    undo.click()
    expect(widget.get_by_test_id("cutoff")).to_have_text(before)

    page.press("Export")
    with page.page.expect_download() as download:
        page.press("Saved file (JSON)")
    assert page.value(f"ww.load({str(download.value.path())!r}) == w.scorecard")
    for theme in ("Dark", "Light"):
        page.set_theme(theme)
        assert Axe().run(page.page, context=".woewidget").response["violations"] == []


def test_the_gain_follows_a_drag_with_no_kernel_and_the_release_refits(page):
    widget, gain = page.widget, page.widget.get_by_test_id("gain")
    widget.get_by_test_id("points").get_by_role("button", name="a", exact=True).click()
    expect(gain).to_be_visible()
    before, box = gain.inner_text(), widget.bounding_box()
    page.page.evaluate(BLOCK_SENDING)
    x, y = page.grab(0)
    page.page.mouse.move(x - 70, y, steps=5)
    expect(gain).to_contain_text("≈")
    expect(widget.locator("td.ww-col-points").first).to_contain_text("≈")
    estimate = float(gain.inner_text()[1:])
    assert estimate != float(before) and widget.bounding_box() == box
    page.page.mouse.up()
    page.page.evaluate(SEND_AGAIN)
    expect(gain).not_to_contain_text("≈")
    assert float(gain.inner_text()) == pytest.approx(estimate, rel=0.02)
    points = page.value("w.scorecard.points().query('variable == \"a\"')['points'].tolist()")
    expect(widget.locator("td.ww-col-points")).to_have_text([str(n) for n in points])
    assert Axe().run(page.page, context=".woewidget").response["violations"] == []
    page.press("Model")
    page.press("Turn off")
    expect(widget.get_by_test_id("iv")).to_be_visible()
    expect(gain).to_have_count(0)


def test_a_card_that_stands_follows_a_drag_and_is_typed_over(notebook):
    page = notebook(
        "then, df = (ww.datasets.loans(4_000, n)[['ltv', 'age', 'income', 'bad']] for n in (0, 1))\n"
        "card = ww.fit_scorecard(ww.screen(then, 'bad'), then).with_cutoff(535)\n"
        "w = ww.explore(df, 'bad', scorecard=card, column='ltv')\nw"
    )
    widget, gini = page.widget, page.widget.get_by_test_id("card-gini")
    before, box = gini.inner_text(), widget.bounding_box()
    page.page.evaluate(BLOCK_SENDING)
    x, y = page.grab(0)
    page.page.mouse.move(x - 90, y, steps=5)
    expect(gini).not_to_have_text(before)
    page.page.mouse.up()
    live = gini.inner_text()
    assert widget.bounding_box() == box
    page.page.evaluate(SEND_AGAIN)
    expect(widget.get_by_role("button", name="Undo")).to_be_enabled()
    assert live == f"{page.value('w.scorecard.evaluate(df).gini'):.4f}"
    page.press("Model")
    (first := widget.locator("[data-points]").first).click()
    for text, key in (("41", "Tab"), ("policy", "Enter")):
        page.page.keyboard.type(text)
        page.page.keyboard.press(key)
    expect(first).to_have_text("✎ 41")
    expect(first).to_be_focused()
    assert page.value("w.scorecard.history()['reason'].iloc[-1]") == "policy"
    assert Axe().run(page.page, context=".woewidget").response["violations"] == []
    page.value("w.add((df['income'] / df['age']).rename('ratio'))")
    expect(widget.get_by_text("ratio", exact=True).first).to_be_visible()


def test_a_row_reached_by_tab_is_clear_of_its_heading(page):
    page.page.set_viewport_size({"width": 1366, "height": 560})
    points = page.widget.locator(".ww-model-points")
    buttons = points.locator("tbody button")
    buttons.last.focus()
    assert points.evaluate("list => list.scrollTop") > 0
    for _ in range(buttons.count() - 1):
        page.page.keyboard.press("Shift+Tab")
        heading = points.locator("thead th").first.bounding_box()
        assert points.locator(":focus").bounding_box()["y"] >= heading["y"] + heading["height"] - 1


def test_export_offers_what_the_screen_shows_whatever_the_way_in(page):
    for screen, scope in [("Editor", "set"), ("Model", "card"), ("Overview", "set")] * 2:
        page.press(screen)
        page.press("Export")
        expect(page.widget.get_by_label("Download")).to_have_value(scope)


def test_a_double_click_removes_or_adds_one_variable(page):
    before = page.value("list(w.scorecard.variables)")
    page.widget.get_by_role("button", name="Variables (").click()
    for table, change in (("in-model", -1), ("in-model", -2), ("candidates", -1)):
        page.widget.get_by_test_id(table).locator("td button").first.dblclick(delay=200)
        names = page.widget.get_by_test_id("in-model").locator("tbody th")
        expect(names).to_have_count(len(before) + change)
    assert page.value("len(w.scorecard.variables)") == len(before) - 1
