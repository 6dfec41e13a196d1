"""Real mouse, touch and keyboard events in real JupyterLab."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.lab import centre
from tests.browser.simulated import OPENING, stepped
from tests.support import data, data_path, pandas_table

BOXES = "parts => parts.map(part => JSON.stringify(part.getBoundingClientRect()))"
STILL = ".ww-head, .ww-tools > :nth-last-child(-n+4), .ww-plot, .ww-panel, .ww-tabs, .ww-tick, .ww-figure .tick, .ww-table thead th"
front_ends = pytest.mark.parametrize("front_end", ["lab", "notebook"])


def page_shows(n, cuts, df=None):
    """The page and pandas agree on these cuts. Returns the IV."""
    df = stepped() if df is None else df
    table = pandas_table(df["bureau_score"], df["bad"], cuts)
    expect(n.widget.get_by_test_id("iv")).to_have_text(f"{table['iv'].sum():.4f}")
    expect(n.widget.locator("td.ww-col-woe")).to_have_text(
        [f"{woe:.4f}".replace("-", "−") for woe in table["woe"]]
    )
    # Where risk is flat, two sets of cuts have the same figures, so the handles are awaited too.
    for number, cut in enumerate(cuts):
        expect(n.handle(number)).to_have_attribute("aria-valuenow", f"{cut:g}")
    return table["iv"].sum()


def shows(n, cuts, df=None):
    """The page, the kernel and pandas agree on these cuts."""
    iv = page_shows(n, cuts, df)
    n.wait_for_cuts(cuts)
    assert n.cuts() == n.value("w.binning.cuts") == cuts
    assert n.value("w.binning.iv") == pytest.approx(iv, rel=1e-12)


def pixels_per_point(n):
    cuts = n.cuts()
    return (centre(n.handle(len(cuts) - 1))[0] - centre(n.handle(0))[0]) / (cuts[-1] - cuts[0])


@front_ends
def test_iv_and_status_change_before_release(scores, front_end):
    n = scores(front_end=front_end)
    shows(n, OPENING)
    expect(n.widget.get_by_test_id("trend")).to_have_text("Monotonic: risk falls")
    scale, bars = pixels_per_point(n), n.widget.locator(".ww-bar")
    n.page.wait_for_timeout(700)
    x, y = n.grab(2)
    n.page.keyboard.down("Shift")
    boxes, drawn = (
        n.widget.locator(STILL).evaluate_all(BOXES),
        bars.evaluate_all(BOXES),
    )
    n.page.mouse.move(x + 22 * scale, y, steps=12)

    shows(n, [632, 662, 721, 723, 761])
    expect(n.widget.get_by_test_id("iv-change")).to_contain_text("−0.0")
    expect(n.widget.get_by_test_id("table")).to_contain_text("small")
    n.page.mouse.move(x - 35 * scale, y, steps=12)
    shows(n, [632, 662, 664, 723, 761])
    n.page.mouse.up()

    x, y = n.grab(3)
    n.page.mouse.move(x + 400, y, steps=12)
    shows(n, [632, 662, 664, 760, 761])
    n.page.mouse.move(x - 48 * scale, y, steps=12)
    shows(n, [632, 662, 664, 675, 761])
    expect(n.widget.get_by_test_id("trend")).to_contain_text("Not monotonic")
    expect(n.widget.locator("tr.ww-broken")).to_have_count(2)
    expect(n.widget.locator(".ww-bin.ww-broken")).to_have_count(2)
    assert n.widget.locator(STILL).evaluate_all(BOXES) == boxes
    assert bars.evaluate_all(BOXES) != drawn
    n.page.keyboard.up("Shift")
    n.page.keyboard.press("Escape")
    n.page.mouse.up()
    shows(n, [632, 662, 664, 723, 761])
    n.press("Undo")
    shows(n, OPENING)


def test_a_drag_prefers_round_values_and_shift_gives_fine_ones(scores):
    n = scores()
    keys, scale = n.page.keyboard, pixels_per_point(n)
    n.drag(2, -13 * scale)
    shows(n, [632, 662, 685, 723, 761])
    keys.down("Shift")
    n.drag(2, 3 * scale)
    keys.up("Shift")
    shows(n, [632, 662, 688, 723, 761])
    assert n.page.evaluate("getSelection().toString()") == ""
    for key, cut in (("PageUp", 690), ("PageUp", 695), ("ArrowLeft", 694), ("PageDown", 690)):
        keys.press(key)
        shows(n, [632, 662, cut, 723, 761])


def test_the_overlay_lies_exactly_on_bqplots_plot(scores):
    n = scores()
    for width in (1400, 700, 925, 1100, 1900):
        n.page.set_viewport_size({"width": width, "height": 1300})
        n.page.wait_for_function(
            """() => {
              const [ours, theirs] = ['.ww-plot', 'rect.plotarea_events'].map(
                part => document.querySelector(part).getBoundingClientRect());
              return ['x', 'y', 'width', 'height'].every(key => Math.abs(ours[key] - theirs[key]) < 1);
            }"""
        )
        clipped = "ps => ps.filter(p => p.scrollWidth > p.clientWidth + 1).map(p => p.textContent)"
        assert (
            n.widget.locator("td, th, th span, .ww-status span, .ww-tools, .ww-title").evaluate_all(
                clipped
            )
            == []
        )
    n.page.wait_for_function(
        """() => {
          const corners = [...document.querySelectorAll('.ww-bar')].map(
            shape => shape.getBoundingClientRect().x);
          const handles = [...document.querySelectorAll('.ww-handle')].map(h => h.getBoundingClientRect());
          return handles.length === 5
            && handles.every(box => corners.some(x => Math.abs(x - box.x - box.width / 2) < 1));
        }"""
    )


@front_ends
def test_double_click_keys_and_typing(scores, front_end):
    n = scores(front_end=front_end)
    keys, (x, y) = n.page.keyboard, centre(n.handle(0))
    n.page.mouse.dblclick(x - 32 * pixels_per_point(n), y)
    shows(n, [600, *OPENING])
    expect(n.handle(0)).to_be_focused()
    keys.press("ArrowRight")
    keys.press("Shift+ArrowRight")
    shows(n, [611, *OPENING])
    for _ in range(3):
        keys.down("ArrowLeft")
    keys.up("ArrowLeft")
    shows(n, [608, *OPENING])
    keys.press("Control+z")
    shows(n, [611, *OPENING])
    keys.type("575.5")
    keys.press("Enter")
    shows(n, [575.5, *OPENING])
    keys.press("Delete")
    shows(n, OPENING)
    n.page.mouse.dblclick(*centre(n.handle(4)))
    shows(n, OPENING[:4])
    n.select_bin(4)
    n.widget.get_by_label("Add cut at").fill("761")
    keys.press("Enter")
    shows(n, OPENING)
    assert n.page.locator(".jp-Cell").count() == 1


def test_the_strip_and_the_jump_to_the_best(scores):
    n = scores()
    n.drag(2, 25)
    expect(n.widget.locator(".ww-strip polyline")).to_be_visible()
    expect(n.widget.locator(".ww-stretch.ww-key-breaks").first).to_be_visible()
    expect(n.widget.get_by_test_id("gap")).to_contain_text("below the most that the rules allow")
    n.page.keyboard.press("b")
    shows(n, OPENING)
    n.drag(2, 25)
    n.widget.locator(".ww-best").click()
    shows(n, OPENING)
    n.page.locator(".ww-best-button").focus()
    n.page.keyboard.press("Tab")
    n.page.keyboard.press("Enter")
    expect(n.handle(2)).to_have_attribute("aria-valuetext", "699, locked")
    n.drag(2, 25)
    shows(n, OPENING)


def test_touch(scores):
    n = scores(has_touch=True)
    (x, y), step = centre(n.handle(0)), pixels_per_point(n)
    screen = n.context.new_cdp_session(n.page)
    for kind, points in (("Start", 0), ("Move", 15), ("Move", 22)):
        touch = {"type": f"touch{kind}", "touchPoints": [{"x": x - points * step, "y": y}]}
        screen.send("Input.dispatchTouchEvent", touch)
    shows(n, [610, *OPENING[1:]])
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(n.widget.get_by_role("button", name="Undo")).to_be_enabled()


def test_controls_and_python_agree_both_ways(scores):
    n = scores()
    n.run("w.binning = w.binning.with_cuts([650, 700])")
    shows(n, [650, 700])
    n.select_bin(3)
    n.widget.get_by_label("Missing", exact=True).select_option("0")
    expect(n.widget.get_by_test_id("table")).to_contain_text("(-inf, 650] + Missing")
    n.select_bin(2)
    n.widget.get_by_label("WOE by hand").fill("2")
    n.page.keyboard.press("Enter")
    expect(n.widget.get_by_test_id("table")).to_contain_text("set by hand")
    n.press("Checks", "tab")
    expect(n.widget.get_by_role("row", name="Logit (Zeng)")).to_contain_text("Fail")
    n.press("Code", "tab")
    code = n.widget.get_by_test_id("code").inner_text()
    assert "manual_woe={2: 2}" in code
    assert n.value(f"{code} == w.binning")
    n.option("Reset")
    n.press("Table", "tab")
    shows(n, OPENING)
    n.press("Auto-bin")
    n.widget.get_by_label("Max bins").fill("3")
    n.press("Use quantile")
    shows(n, n.value("ww.fit(df.bureau_score, df.bad, method='quantile', max_bins=3).cuts"))


@front_ends
def test_the_keyboard_stays_with_its_cut_and_in_the_widget(scores, front_end):
    n = scores(front_end=front_end)
    keys = n.page.keyboard
    n.handle(0).click()
    expect(n.widget.get_by_label("Cut 1", exact=True)).to_be_visible()
    keys.type("740\n")
    shows(n, [662, 699, 723, 740, 761])
    expect(n.handle(3)).to_be_focused()
    keys.type("662\n")
    expect(n.widget.get_by_test_id("error")).to_contain_text("already a cut")
    expect(n.widget.get_by_label("Cut 4", exact=True)).to_have_value("740")
    n.widget.locator(".ww-bin").first.click()
    keys.type("bdd")
    keys.press("Control+z")
    shows(n, OPENING)
    assert n.page.locator(".jp-Cell").count() == 1
    keys.press("Shift+Enter")
    expect(n.page.locator(".jp-Cell")).to_have_count(2)


def test_the_woe_axis_is_labelled_truly(scores):
    n = scores()
    for name in ("bureau_score", "price", "ltv"):
        n.open_variable(name)
        wanted = n.value("[f'{tick:g}' for tick in w.children[1].axes[0].tick_values]")
        labels = [re.compile(f"^{text.replace('-', '[-−]')}$") for text in wanted]
        expect(n.widget.locator(".ww-figure .tick text")).to_have_text(labels)


def test_a_drag_on_accepts(notebook):
    read = f"df = ww.read_table({str(data_path('accepts.csv'))!r})"
    n, df = (
        notebook(f'{read}\nw = ww.explore(df, "bad", column="bureau_score")\nw'),
        data("accepts.csv"),
    )
    shows(n, [632, 662, 699, 723, 761], df)
    n.drag(2, -20 * pixels_per_point(n))
    shows(n, [632, 662, 680, 723, 761], df)


def test_no_typed_value_is_lost_and_a_double_click_is_one_edit(scores):
    n = scores()
    n.handle(1).click()
    n.page.keyboard.type("650.5")
    n.handle(3).click()
    shows(n, [632, 650.5, 699, 723, 761])
    n.widget.get_by_role("button", name="Remove").dblclick()
    shows(n, [632, 650.5, 699, 761])
    n.select_bin(3)
    n.widget.get_by_role("button", name="Split").dblclick()
    shows(n, [632, 650.5, 699, 723, 761])
    n.widget.get_by_role("button", name="Merge bins 4 and 5").dblclick()
    shows(n, [632, 650.5, 699, 761])
    expect(n.widget.get_by_test_id("error")).to_have_count(0)
    assert n.value("len(w.binnings.history())") == 4


def test_a_double_click_in_a_menu_leaves_the_chart_under_it_alone(scores):
    n = scores()
    for item in ("Round the cuts", "Pin these bins", "Reset"):
        n.press("Options")
        n.widget.get_by_role("button", name=item).dblclick()
        expect(n.widget.get_by_role("button", name="Options")).to_be_focused()
    shows(n, OPENING)
    assert n.value("list(w.binnings.history()['action'])") == ["round cuts", "reset the bins"]


def test_escape_takes_back_typed_text_and_then_closes_the_menu(scores):
    n = scores()
    n.press("Options")
    (field := n.widget.get_by_label("Special codes")).fill("700")
    field.press("Escape")
    expect(field).to_have_value("")
    field.press("Escape")
    expect(field).to_have_count(0)
    assert n.value("len(w.binnings.history())") == 0
