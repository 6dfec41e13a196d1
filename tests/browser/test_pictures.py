"""Pictures, the copied table and the order of levels, in a real browser."""

import io

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

import woewidget as ww
from tests.browser.lab import centre
from tests.pictured import crowded

CLASHES = """() => {
  const texts = [...document.querySelectorAll("svg text")];
  const boxes = texts.map(text => text.getBoundingClientRect());
  const frame = document.querySelector("svg").getBoundingClientRect();
  const apart = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) < 1
    || Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) < 1;
  return texts.filter((_, n) => boxes.some((other, m) => m !== n && !apart(boxes[n], other))
    || boxes[n].left < frame.left - 1 || boxes[n].right > frame.right + 1
    || boxes[n].bottom > frame.bottom + 1).map(text => text.textContent);
}"""
GRADES = """import pandas as pd
bads = dict(low=10, top=20, mid=30, high=50)
df = pd.DataFrame([(k, n < v) for k, v in bads.items() for n in range(100)], columns=["x", "bad"])
w = ww.explore(df, "bad", groups=[["low", "top"], ["mid", "high"]])
w"""


def violations(n):
    found = Axe().run(n.page, context=".woewidget").response["violations"]
    return [(v["id"], node["target"]) for v in found for node in v["nodes"]]


@pytest.mark.parametrize("font", ["Arial, sans-serif", "DejaVu Sans, Verdana"])
def test_no_label_overprints_another(lab, font):
    with lab[1].new_context() as context:
        page = context.new_page()
        for name, b in crowded().items():
            for html in (b.to_svg(), b._repr_html_()):
                page.set_content(f"<style>svg {{ font-family: {font} }}</style>{html}")
                assert page.evaluate(CLASHES) == [], name


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_report_with_a_record_passes_axe(lab, loans, scheme):
    w = ww.explore(
        loans.assign(late=loans["bad"]), "bad", columns=["ltv", "purpose", "late"], tidy=True
    )
    w.binning = w.binnings["ltv"].with_cuts([80, 80.5, 100])
    with lab[1].new_context(color_scheme=scheme) as context:
        page = context.new_page()
        page.set_content(w.binnings.to_html())
        expect(page.get_by_role("heading", name="Edited by hand")).to_be_visible()
        expect(page.get_by_role("heading", name="Dropped variables")).to_be_visible()
        assert [found["id"] for found in Axe().run(page).response["violations"]] == []
    w.close()


def test_pictures_and_the_table_leave_by_keyboard(scores):
    n = scores(
        "w.binning.plot()", permissions=["clipboard-read", "clipboard-write"], locale="de-DE"
    )
    expect(n.page.locator(".jp-RenderedImage img")).to_have_count(1)

    def choose(name):
        for button in ("Export", name):
            n.widget.get_by_role("button", name=button, exact=True).press("Enter")

    files = {}
    for form in ("SVG", "PNG"):
        with n.page.expect_download() as download:
            choose(f"{form} picture")
        files[download.value.suggested_filename] = download.value.path().read_bytes()
    assert files["bureau_score_bins.svg"].decode() == n.value("w.binning.to_svg()")
    png = Image.open(io.BytesIO(files["bureau_score_bins.png"]))
    assert (png.format, png.size) == ("PNG", (1920, 1080))
    with n.context.new_page() as page:
        page.set_content(files["bureau_score_bins.svg"].decode())
        drawn = Image.open(io.BytesIO(page.locator("svg").screenshot()))
    ours, theirs = (np.asarray(i.convert("L").resize((96, 54)), float) for i in (png, drawn))
    assert np.abs(ours - theirs).mean() < 1 < theirs.std()

    n.page.evaluate("window.board = navigator.clipboard")
    for plain_http in (False, True):
        if plain_http:
            n.page.keyboard.press("Escape")
            expect(n.widget.locator(".ww-pictures")).to_have_count(0)
            n.page.evaluate("board.writeText('')")
            n.page.evaluate("void Object.defineProperty(navigator, 'clipboard', {})")
        choose("Copy table")
        expect(n.widget.get_by_role("button", name="Copied")).to_be_focused()
        copied = io.StringIO(n.page.evaluate("board.readText()"))
        table = pd.read_csv(copied, sep="\t", decimal=",")
        assert table["WOE"].tolist() == pytest.approx(n.value("[*w.binning.table().woe]"), 1e-12)
        assert table["bureau_score"].tolist() == n.value("[*w.binning.table().bin]")
    assert violations(n) == []


def test_levels_are_put_in_order_by_dragging_and_by_keys(notebook):
    n = notebook(GRADES)
    chips, keys = n.widget.locator(".ww-chip span:first-child"), n.page.keyboard

    def chip(level):
        return n.widget.locator(f".ww-chip[data-level={level}]")

    n.press("Levels", "tab")
    n.widget.get_by_role("button", name="By hand").press("Enter")
    expect(n.widget.get_by_role("button", name="Regroup")).to_be_visible()
    n.page.mouse.move(*centre(chip("top")))
    n.page.mouse.down()
    x, y = centre(chip("high"))
    n.page.mouse.move(x + 150, y, steps=5)
    expect(chip("high")).to_have_attribute("data-landing", "after")
    n.page.mouse.up()
    expect(chips).to_have_text(["low", "mid", "high", "top"])
    assert n.value("w.binning.groups") == [["low"], ["mid", "high", "top"]]
    chip("top").focus()
    for _ in range(4):
        keys.press("ArrowLeft")
    expect(chips).to_have_text(["top", "low", "mid", "high"])
    expect(chip("top")).to_be_focused()
    assert violations(n) == []
    n.press("Regroup")
    expect(n.widget.locator(".ww-group-name")).to_have_count(3)
    assert n.value("w.binning == ww.fit(df.x, df.bad, order=['top', 'low', 'mid', 'high'])")
    n.press("None")
    expect(chips).to_have_text(["low", "top", "mid", "high"])
