"""The editor on a laptop's screen, and the tools for whole bins."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.lab import centre
from tests.browser.simulated import OPENING
from tests.browser.test_dragging import shows
from woewidget.chart.geometry import WOE_BOTTOM

LABELS = ".ww-value, .ww-tag, .ww-tick, .ww-slot span, .ww-flag, .ww-pane, .ww-way, .ww-figure .tick text"
OVERPRINTED = """labels => {
  const shown = labels.filter(label => label.checkVisibility({visibilityProperty: true}));
  return shown.flatMap((one, n) => shown.slice(n + 1).filter(other => {
    const [a, b] = [one, other].map(label => label.getBoundingClientRect());
    return Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
      && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  }).map(other => [one.textContent, other.textContent]));
}"""


def in_sight(n, *selectors):
    for selector in selectors:
        expect(n.widget.locator(selector)).to_be_in_viewport(ratio=0.99)


def to_top(n):
    n.widget.evaluate("widget => widget.scrollIntoView({block: 'start'})")


def passes_axe(n):
    violations = Axe().run(n.page, context=".woewidget").response["violations"]
    assert [(v["id"], node["target"]) for v in violations for node in v["nodes"]] == []


def test_one_column_opens_as_a_figure_with_few_controls(scores):
    n = scores(options="columns=['bureau_score']", width=1366, height=660)
    to_top(n)
    in_sight(n, ".ww-top", ".ww-figure", ".ww-table", ".ww-hint")
    assert n.widget.locator(":is(button, input, select, [role=grid]):visible").count() <= 10
    whole, chart, plot = (
        part.bounding_box()["height"]
        for part in (n.widget, n.widget.locator(".ww-figure"), n.widget.locator(".ww-plot"))
    )
    assert chart > whole / 2 and plot * (1 - WOE_BOTTOM) > chart / 2


def test_all_shows_at_1440_by_800(scores):
    n = scores(options="validation=df", width=1440, height=800)
    to_top(n)
    n.handle(2).click()
    expect(n.widget.locator(".ww-table tbody tr")).to_have_count(7)
    in_sight(n, ".ww-top", ".ww-iv", ".ww-verdict", ".ww-figure", ".ww-strip svg", ".ww-table")


def test_the_changing_rows_show_at_1366_by_660_and_all_in_the_full_window(scores):
    n = scores(width=1366, height=660)
    assert (
        n.widget.locator(".ww-figure").bounding_box()["height"]
        > n.widget.bounding_box()["height"] / 2
    )
    n.page.evaluate("jupyterapp.shell.activateById('filebrowser')")
    expect(n.page.locator("#filebrowser")).to_be_visible()
    to_top(n)
    for cut in (4, 0):
        n.drag(cut, 12)
        in_sight(n, ".ww-iv", ".ww-figure", *(f"tr[data-bin='{cut + side}']" for side in (0, 1)))
    before = n.widget.bounding_box()
    n.press("Full window")
    assert n.widget.bounding_box() == {"x": 0, "y": 0, "width": 1366, "height": 660}
    in_sight(n, ".ww-top", ".ww-verdict", ".ww-figure", ".ww-table")
    n.press("Auto-bin")
    expect(n.widget.locator(".ww-methods")).to_be_visible()
    n.page.keyboard.press("Escape")
    expect(n.widget.locator(".ww-methods")).to_have_count(0)
    assert n.widget.bounding_box()["width"] == 1366
    n.page.keyboard.press("Escape")
    assert n.widget.bounding_box()["x"] == before["x"]
    in_sight(n, ".ww-top", ".ww-figure")


def test_merge_and_split_by_mouse_and_keys(scores):
    n = scores()
    bins, keys = n.widget.locator(".ww-bin"), n.page.keyboard
    n.page.mouse.move(*centre(bins.nth(1)))
    n.page.mouse.down()
    n.page.mouse.move(*centre(bins.nth(3)), steps=8)
    n.page.mouse.up()
    expect(n.widget.locator("tr.ww-selected")).to_have_count(3)
    n.press("Merge bins 2 to 4")
    shows(n, [632, 723, 761])
    n.press("Undo")
    shows(n, OPENING)
    n.select_bin(3)
    keys.press("Shift+ArrowDown")
    keys.press("m")
    shows(n, [632, 662, 699, 761])
    expect(n.widget.get_by_test_id("table")).to_be_focused()
    expect(n.widget.locator("tr.ww-selected")).to_contain_text("(699, 761]")
    keys.press("s")
    shows(n, OPENING)
    # While the kernel is busy, Merge takes the bins that were selected here.
    n.page.evaluate(
        "void jupyterapp.shell.currentWidget.sessionContext.session.kernel"
        ".requestExecute({code: 'import time; time.sleep(2)'})"
    )
    bins.nth(0).click()
    bins.nth(1).click(modifiers=["Shift"])
    n.press("Merge bins 1 and 2")
    shows(n, OPENING[1:])


def test_other_bins_show_beside_the_present_ones(scores):
    n = scores()
    outlines = n.widget.locator(".ww-outline")
    n.option("Pin these bins")
    n.widget.get_by_label("The chart shows").select_option("rate")
    n.drag(2, 25)
    n.press("Compare", "tab")
    expect(n.widget.get_by_test_id("compare")).to_contain_text("(699, 723]")
    expect(outlines).to_have_attribute("data-method", "pinned")
    passes_axe(n)
    n.press("Auto-bin")
    n.widget.get_by_role("rowheader", name="uniform").hover()
    expect(outlines).to_have_attribute("data-method", "uniform")
    n.widget.get_by_role("button", name="Use tree").focus()
    expect(outlines).to_have_attribute("data-method", "tree")
    menu, plot = (n.widget.locator(part).bounding_box() for part in (".ww-auto-bin", ".ww-plot"))
    assert menu["y"] >= plot["y"] + plot["height"]
    passes_axe(n)
    n.page.keyboard.press("Escape")
    n.press("Use pinned")
    n.press("Table", "tab")
    shows(n, OPENING)


def test_labels_never_overprint(notebook):
    n = notebook(
        "df = ww.datasets.loans(3_000)\nw = ww.explore(df, 'bad', method='uniform', max_bins=25)\nw",
        width=1100,
        height=660,
    )
    for name in ("income", "bureau_score", "purpose", "opened"):
        n.open_variable(name)
        for measure in ("rate", "woe"):
            n.widget.get_by_label("The chart shows").select_option(measure)
            n.page.wait_for_timeout(400)
            assert n.widget.locator(LABELS).evaluate_all(OVERPRINTED) == []


def test_a_narrow_editor_hides_no_label_and_no_control(scores):
    n = scores(width=640)
    missing = n.widget.locator(".ww-slot span")
    for width in (640, 600, 560, 480):
        n.page.set_viewport_size({"width": width, "height": 1300})
        n.select_bin(1)
        for control in n.widget.locator(".ww-chart :is(select, button, input)").all():
            control.click(trial=True)
        expect(missing).to_have_text("Missing")
        assert missing.evaluate("label => label.scrollWidth <= label.clientWidth")
        n.press("Export")
        n.widget.get_by_role("button", name="PNG picture").click(trial=True)
        n.page.keyboard.press("Escape")
