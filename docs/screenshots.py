"""Take the pictures in docs/images/, in JupyterLab and of pages, on simulated data: make film"""

from __future__ import annotations

import tempfile
from pathlib import Path

from playwright.sync_api import Browser, expect

import woewidget as ww
from tests.browser.lab import Notebook, Server, chromium

ONE_COLUMN = """import woewidget as ww
ww.explore(ww.datasets.loans(), "bad", columns=["bureau_score"])"""
TABLE = """import numpy as np
import woewidget as ww
df = ww.datasets.loans(12_000)
df["recovered"] = df["bad"] * np.random.default_rng(0).gamma(2, 400, len(df)).round()
ww.explore(df[:9_000], "bad", weight="weight", validation=df[9_000:], tidy=True)"""


def shoot(notebook: Notebook, name: str) -> None:
    path = Path(__file__).parent / "images" / f"{name}.png"
    notebook.page.mouse.move(0, 0)
    notebook.widget.evaluate("widget => widget.scrollIntoView({ block: 'center' })")
    notebook.page.wait_for_timeout(1_000)
    notebook.widget.screenshot(path=path)


def shoot_pages(browser: Browser, file: Path) -> None:
    df, images = ww.datasets.loans().drop(columns="weight"), Path(__file__).parent / "images"
    page = browser.new_page(viewport={"width": 1280, "height": 600})
    ww.screen(df[:14_000], "bad", validation=df[14_000:], tidy=True).to_page(file)
    page.goto(file.as_uri())
    page.get_by_role("option", name="ltv").click()
    page.get_by_role("slider").nth(2).click()
    page.locator(".woewidget").screenshot(path=images / "page.png")
    ww.fit(df["income"][:1_500], df["bad"][:1_500], trend=None).to_page(file, chance=True)
    page.goto(file.as_uri())
    page.get_by_role("tab", name="Chance").click()
    for _ in range(3):
        page.get_by_role("button", name="20 more").click()
    page.locator(".woewidget").screenshot(path=images / "chance.png")


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder) as server,
        chromium() as browser,
    ):
        shoot_pages(browser, Path(folder) / "page.html")
        with Notebook(server, browser, [ONE_COLUMN], width=1440, height=800) as n:
            n.ready().drag(1, 40)
            expect(n.widget.get_by_role("button", name="Undo")).to_be_enabled()
            shoot(n, "editor")
        with Notebook(server, browser, [TABLE], width=1440, height=960) as n:
            n.ready().press("Overview")
            shoot(n, "overview")
            n.press("Model")
            expect(n.widget.get_by_test_id("model-gini")).to_be_visible()
            shoot(n, "model")
