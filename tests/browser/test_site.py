"""`make site`: the manual and the executed lessons, whose charts work with no server."""

import os
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.lab import drag_by
from tests.jupyter import jupyter_environment
from tests.support import ROOT


def test_a_student_can_do_the_lessons_on_the_site(visit, tmp_path):
    command = [sys.executable, "-m", "docs.site", tmp_path / "site"]
    env = jupyter_environment(tmp_path)
    env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}"
    subprocess.run(command, cwd=ROOT, env=env, check=True)
    page = visit(tmp_path / "site" / "index.html")
    page.locator(".sidebar-tree").get_by_role("link", name="Quickstart").click()
    chart = page.locator(".woewidget", has=page.get_by_test_id("task"))
    expect(chart.get_by_test_id("check")).to_contain_text("Not yet")
    width = chart.locator(".ww-plot").bounding_box()["width"]
    assert 92 <= drag_by(page, chart.get_by_role("slider"), width / 4) <= 96
    expect(chart.get_by_test_id("check")).to_contain_text("Done")

    for _ in range(8):
        page.locator(".next-page").click()
        expect(page.locator(".woewidget-static:visible img")).to_have_count(0)
        while True:
            chart.get_by_role("button", name="Show a solution").click()
            expect(chart.get_by_test_id("check")).to_contain_text("Done")
            if not (further := chart.get_by_role("button", name="Next task")).count():
                break
            further.click()
        assert page.evaluate("document.documentElement.scrollWidth") <= 1366
    assert "Last year" in page.title() and page.outside == []
