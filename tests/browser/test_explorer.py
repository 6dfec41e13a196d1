import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import woewidget as ww
from tests.browser.lab import centre

LOANS = """df = ww.datasets.loans(9_000)
w = ww.explore(df[:6_000], "bad", validation=df[6_000:], time="opened", column="ltv")
w"""


def carry(n, source, target):
    n.page.mouse.move(*centre(source))
    n.page.mouse.down()
    n.page.mouse.move(*centre(target), steps=5)
    n.page.mouse.up()


def group_of(n, level):
    return next(sorted(group) for group in n.value("w.binning.groups") if level in group)


def test_levels_by_boundary_chip_label_and_key(notebook):
    n = notebook(LOANS)
    n.run(
        "w.binning = ww.fit(df.purpose, df.bad, groups=[['car', 'home improvement'], ['business']])"
    )
    expect(n.widget.get_by_role("slider")).to_have_count(2)
    n.drag(0, -n.widget.locator(".ww-level").first.bounding_box()["width"])
    expect(n.widget.get_by_role("button", name="Undo")).to_be_enabled()
    expect(n.handle(0)).to_have_attribute("aria-valuenow", "1")
    n.press("Levels", "tab")
    groups = n.widget.locator(".ww-group")

    def chip(level):
        return n.widget.locator(f".ww-chip[data-level='{level}']")

    def line_of(level):
        return groups.filter(has=n.page.locator(f"[data-level='{level}']"))

    carry(n, chip("wedding"), line_of("business"))
    expect(line_of("business")).to_contain_text("wedding")
    assert "wedding" in group_of(n, "business")
    carry(n, n.widget.locator(".ww-level[data-level=medical]"), n.widget.locator(".ww-bin").first)
    expect(line_of("medical").locator(".ww-chip")).to_have_count(2)
    n.page.keyboard.press("Control+z")
    expect(line_of("medical")).to_contain_text("holiday")
    carry(n, chip("holiday"), groups.last)
    expect(groups).to_have_count(5)
    assert group_of(n, "holiday") == ["holiday"]
    expect(chip("holiday")).to_be_focused()
    n.page.keyboard.press("ArrowUp")
    expect(groups).to_have_count(4)
    expect(chip("holiday")).to_be_focused()
    n.widget.get_by_label("Move level").fill("holiday")
    n.widget.locator("select[name=group]").select_option(label="a new group")
    n.press("Move")
    expect(groups).to_have_count(5)


def test_hold_out_explain_and_stability_follow_the_drag(notebook):
    n = notebook(LOANS)
    n.press("Explain", "tab")
    x, y = n.grab(1)
    before = n.widget.get_by_test_id("holdout-iv").inner_text()
    n.page.mouse.move(x + 30, y, steps=4)
    expect(n.widget.get_by_test_id("holdout-iv")).not_to_have_text(before)
    n.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    expect(n.widget.locator(".ww-working select")).to_contain_text(f"{n.cuts()[1]:g}]")
    n.wait_for_cuts(n.cuts())
    n.run("e = w.binning.evaluate(df.ltv[6_000:], df.bad[6_000:]); row = w.binning.table().iloc[1]")
    expect(n.widget.get_by_test_id("holdout-iv")).to_have_text(n.value("f'{e.iv:.4f}'"))
    expect(n.widget.get_by_test_id("psi")).to_have_text(n.value("f'{e.psi:.4f}'"))
    expect(n.widget.get_by_test_id("working")).to_contain_text(
        n.value("f'{row.good:,.0f} good and {row.bad:,.0f} bad'")
    )
    n.page.mouse.up()
    n.press("Stability", "tab")
    n.run("t = df[:6_000]; psi = w.binning.evaluate(t.ltv, t.bad, time=t.opened).by_period().psi")
    expect(n.widget.get_by_test_id("worst-psi")).to_contain_text(n.value("f'{psi.max():.3f}'"))


def test_column_menu_axis_and_downloads(notebook, tmp_path):
    n = notebook(LOANS)
    n.open_variable("income")
    spread = centre(n.handle(0))[0]
    n.press("Options")
    expect(n.widget.get_by_label("Axis")).to_have_value("percentile")
    n.widget.get_by_label("Axis").select_option("value")
    n.page.wait_for_function(
        f"document.querySelector('.ww-handle').getBoundingClientRect().x < {spread - 30}"
    )
    n.open_variable("months_at_job")
    n.press("Declare")
    expect(n.widget.get_by_test_id("table")).to_contain_text("Special 999")
    n.press("Options")
    n.widget.get_by_label("Treat as").select_option("categorical")
    expect(n.widget.get_by_role("tab", name="Levels")).to_be_visible()
    n.widget.get_by_label("Keep", exact=True).uncheck()
    n.press("Export")
    n.widget.get_by_label("Dialect").select_option(label="Spark")
    n.page.keyboard.press("Escape")
    for name in ("Saved file (JSON)", "Excel workbook", "SQL"):
        n.press("Export")
        with n.page.expect_download() as download:
            n.press(name)
        download.value.save_as(tmp_path / download.value.suggested_filename)
    saved = ww.load(tmp_path / "woe_bins.json")
    assert saved["months_at_job"].groups
    assert "months_at_job" not in saved.kept
    assert (tmp_path / "woe_bins_spark.sql").read_text() == n.value(
        "w.binnings.to_sql('spark')"
    ) + ";\n"
    assert len(ww.read_table(tmp_path / "woe_bins.xlsx", sheet="Summary")) == 11


def test_a_thousand_variables(notebook):
    n = notebook(
        "import numpy as np, pandas as pd\n"
        "df = pd.DataFrame(np.random.default_rng(0).integers(0, 6, (400, 1_000))).add_prefix('v')\n"
        "w = ww.explore(df.assign(bad=np.arange(400) % 2), 'bad')\nw"
    )
    options, box = (
        n.widget.get_by_role("listbox").get_by_role("option"),
        n.widget.get_by_role("listbox"),
    )
    assert options.count() <= 50
    n.widget.get_by_label("Sort variables by").select_option("Name")
    box.focus()
    n.page.keyboard.press("End")
    expect(n.widget.locator(".ww-title strong")).to_have_text("v999")
    expect(options.last).to_be_in_viewport()
    n.page.keyboard.press("Space")
    expect(n.widget.locator(".ww-list-count")).to_have_text("999 of 1000 kept")
    n.widget.get_by_label("Filter variables").fill("v77")
    expect(options).to_have_count(11)
    options.nth(1).click()
    expect(n.widget.locator(".ww-title strong")).to_have_text("v770")
    assert n.value("[w.binning.name, 'v999' in w.binnings.kept]") == ["v770", False]
    n.press("Overview")
    assert n.widget.get_by_role("row").count() <= 61
    n.page.keyboard.press("End")
    n.page.keyboard.press("Shift+Home")
    n.press("Drop")
    expect(n.widget.locator(".ww-overview-count")).to_contain_text("0 of 1000 kept")


def test_names_and_levels_stay_text(notebook):
    name, levels = "<img src=x onerror=alert(1)> $a$", ["$1 to $2", "<i>b</i>", '"><u>c']
    n = notebook(
        f"import pandas as pd\ndf = pd.DataFrame({{{name!r}: {levels!r} * 40, 'z': 1, 'bad': [0, 1, 1, 0, 0, 1, 0, 0, 0, 1, 0, 1] * 10}})\n"
        "w = ww.explore(df, 'bad')\nw",
        "w.binning",
        "from IPython.display import HTML\nHTML('<p id=control>$a$</p>')",
        height=2000,
    )
    expect(n.page.locator("#control mjx-container")).to_be_attached()
    static = n.page.locator(".woewidget-static")
    for tab in ("Levels", "Checks", "Explain", "Code", "Table"):
        n.press(tab, "tab")
        expect(n.widget.get_by_role("tabpanel", name=tab)).to_be_visible()
        assert n.widget.locator("img, u, mjx-container").count() == 0
    assert static.locator("img, u, i, mjx-container").count() == 0
    static = static.last  # the first is the editor's own, hidden while the editor runs
    expect(static.locator("svg")).to_be_visible()
    for text in (name, *levels):
        expect(n.widget).to_contain_text(text)
        expect(static).to_contain_text(text)


@pytest.mark.parametrize("theme", ["Light", "Dark"])
def test_axe_finds_nothing(notebook, theme):
    n = notebook(LOANS)
    n.set_theme(theme)
    found = []

    def audit():
        n.page.wait_for_timeout(300)
        violations = Axe().run(n.page, context=".woewidget").response["violations"]
        found.extend(
            (v["id"], node["target"], node["failureSummary"])
            for v in violations
            for node in v["nodes"]
        )

    n.drag(1, 300)
    n.select_bin(0)
    audit()
    n.widget.get_by_label("Add cut at").fill("30")
    n.page.keyboard.press("Enter")
    for tab in ("Table", "Checks", "Stability", "Explain", "Code", "History"):
        n.press(tab, "tab")
        audit()
    for menu in ("Auto-bin", "Options", "Export"):
        n.press(menu)
        audit()
    n.open_variable("purpose")
    n.press("Levels", "tab")
    audit()
    assert found == []
