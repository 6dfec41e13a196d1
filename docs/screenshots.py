"""Take the pictures in docs/images/, in JupyterLab on simulated data: make film"""

from __future__ import annotations

import tempfile
from pathlib import Path

from playwright.sync_api import expect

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


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder) as server,
        chromium() as browser,
    ):
        with Notebook(server, browser, [ONE_COLUMN], width=1440, height=800) as n:
            n.ready().drag(1, 40)
            expect(n.widget.get_by_role("button", name="Undo")).to_be_enabled()
            shoot(n, "editor")
        with Notebook(server, browser, [TABLE], width=1440, height=800) as n:
            n.ready().press("Overview")
            shoot(n, "overview")
            n.press("Model")
            expect(n.widget.get_by_test_id("model-gini")).to_be_visible()
            shoot(n, "model")
