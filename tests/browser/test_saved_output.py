"""The editor's output wherever a notebook is read with no kernel, and the editor in marimo."""

import re
import secrets
import subprocess
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.hosts import marimo, write_notebook
from tests.browser.lab import drag_by
from tests.browser.simulated import OPENING, stepped
from tests.browser.test_front_ends import iv_at
from tests.jupyter import jupyter_environment


def is_live(page, within, cuts):
    """There is one chart with these cuts, and its figures follow a drag."""
    chart = within.locator(".woewidget:visible")
    expect(chart.get_by_test_id("about")).to_contain_text("edits made here are not kept")
    expect(chart.get_by_test_id("iv")).to_have_text(iv_at(cuts))
    expect(within.locator(".woewidget-static:visible")).to_have_count(0)
    cut = drag_by(page, chart.get_by_role("slider").nth(2), -25)
    assert cuts[1] < cut < cuts[2]
    expect(chart.get_by_test_id("iv")).to_have_text(iv_at([*cuts[:2], cut, *cuts[3:]]))
    page.keyboard.press("Delete")
    expect(chart.get_by_role("slider")).to_have_count(len(cuts) - 1)
    page.keyboard.press("Control+z")
    expect(chart.get_by_role("slider")).to_have_count(len(cuts))


def test_a_reopened_notebook_has_the_bins_as_they_were_left(scores, lab):
    server, n = lab[0], scores()
    expect(n.page.locator(".ww-stand-in")).to_have_css("display", "none")
    n.drag(0, -40)
    cuts = n.cuts()
    outputs = "jupyterapp.shell.currentWidget.content.widgets[0].model.toJSON().outputs"
    n.page.wait_for_function(f"!{outputs}[1].data['text/html'].includes('\"cuts\":[632.0')")
    assert n.page.locator(".woewidget").count() == 1 and n.cuts() == cuts != OPENING
    n.page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    state = n.value("__import__('ipywidgets').Widget.get_manager_state()")
    saved = (server.folder / "work" / n.name).read_text()
    n.run("w.close()")
    expect(n.page.locator(".woewidget")).to_have_count(0)
    expect(n.page.locator(".ww-stand-in")).to_have_css("display", "none")

    def reopened(trusted, with_state, kernel):
        notebook, name = nbformat.reads(saved, 4), f"{secrets.token_hex(4)}.ipynb"
        notebook.cells[0].source += f"  # {name}"
        if with_state:
            notebook.metadata.widgets = {"application/vnd.jupyter.widget-state+json": state}
        nbformat.write(notebook, path := server.folder / "work" / name)
        if trusted:
            trust = "from nbformat.sign import TrustNotebookApp as App; App.launch_instance()"
            subprocess.run([sys.executable, "-c", trust, path], env=server.env, check=True)
        n.command("docmanager:open", path=name, kernelPreference={"shouldStart": kernel})
        n.page.wait_for_function(
            "name => jupyterapp.shell.currentWidget.context.path === name", arg=name
        )
        return n.page.locator(f"#{n.page.evaluate('jupyterapp.shell.currentWidget.id')}")

    for with_state, kernel in [(False, False), (True, False), (False, True), (True, True)]:
        panel = reopened(True, with_state, kernel)
        is_live(n.page, panel, cuts)
        expect(panel.locator(".jp-OutputArea-child:visible")).to_have_count(1)
        expect(panel.locator(".jp-Cell")).to_have_count(1)
    picture = reopened(False, True, False).locator(".woewidget-static:visible")
    expect(picture).to_contain_text(f"IV {iv_at(OPENING)}")
    expect(picture.locator("img")).to_have_js_property("width", 720)
    assert picture.locator("img").evaluate("image => image.naturalHeight") > 0
    for session in server.api("sessions"):
        server.api(f"sessions/{session['id']}", "DELETE")


def opening_cell(folder):
    stepped().to_csv(path := folder / "stepped.csv", index=False)
    return f"""import woewidget as ww
w = ww.explore(ww.read_table({str(path)!r}), "bad", column="bureau_score")"""


@pytest.mark.parametrize("with_state", [True, False])
def test_nbconvert(visit, tmp_path, with_state):
    write_notebook(
        tmp_path / "n.ipynb", f"{opening_cell(tmp_path)}\nw", "display(w)\nprint('after')"
    )
    options = ["--to=html", "--execute", f"--ExecutePreprocessor.store_widget_state={with_state}"]
    command = [sys.executable, "-m", "nbconvert", *options, tmp_path / "n.ipynb"]
    subprocess.run(command, env=jupyter_environment(tmp_path), check=True)
    page = visit(tmp_path / "n.html")
    for cell in page.locator(".jp-Cell").all():
        is_live(page, cell, OPENING)
    if not with_state:
        html = (tmp_path / "n.html").read_text(encoding="utf-8")
        (tmp_path / "bare.html").write_text(re.sub(r"(?s)<script.*?</script>", "", html), "utf-8")
        picture = (
            visit(tmp_path / "bare.html").locator(".jp-Cell").first.locator(".woewidget-static")
        )
        expect(picture.get_by_role("img")).to_be_visible()
        expect(picture.get_by_role("row")).to_have_count(len(OPENING) + 3)


def test_the_editor_in_marimo(visit, tmp_path):
    cell = f"""{opening_cell(tmp_path)}
import pathlib
w.observe(lambda change: pathlib.Path("cuts").write_text(str(list(change.new.cuts))), "binning")
w"""
    with marimo(tmp_path, cell) as address:
        page = visit(address)
        iv, handles = page.get_by_test_id("iv"), page.get_by_role("slider")
        expect(iv).to_have_text(iv_at(OPENING), timeout=90_000)
        assert page.locator(".ww-good-rows").bounding_box()["width"] > 400
        cuts = [*OPENING[:2], drag_by(page, handles.nth(2), -30), *OPENING[3:]]
        expect(iv).to_have_text(iv_at(cuts))
        page.get_by_role("tab", name="Code").click()  # which only the kernel can write
        expect(page.get_by_test_id("code")).to_contain_text(f"662, {cuts[2]:g}, 723")
        assert (tmp_path / "cuts").read_text() == str([*map(float, cuts)])
        page.get_by_role("button", name="Export", exact=True).click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Interactive page").click()
        page.get_by_role("button", name="Undo").click()
        expect(iv).to_have_text(iv_at(OPENING))
        download.value.save_as(tmp_path / "page.html")
    expect(visit(tmp_path / "page.html").get_by_test_id("iv")).to_have_text(iv_at(cuts))
