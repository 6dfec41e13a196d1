import re

from playwright.sync_api import expect

from tests.browser.simulated import OPENING
from tests.browser.test_dragging import shows


def test_two_views_and_a_reload_in_mid_drag(scores):
    n = scores("w", height=2400)
    other = n.page.locator(".woewidget").nth(1)
    other.get_by_role("slider").first.focus()
    n.page.keyboard.press("ArrowLeft")
    shows(n, [631, *OPENING[1:]])
    n.handle(1).focus()
    n.page.keyboard.press("ArrowRight")
    expect(other.get_by_role("slider").nth(1)).to_have_attribute("aria-valuenow", "663")
    n.page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    x, y = n.grab(4)
    n.page.mouse.move(x + 40, y, steps=4)
    expect(other.get_by_role("slider").nth(4)).not_to_have_attribute("aria-valuenow", "761")
    n.page.reload()
    n.page.mouse.up()
    shows(n.ready(), [631, 663, *OPENING[2:]])
    n.press("Undo")
    shows(n, [631, *OPENING[1:]])


def test_a_busy_kernel_loses_no_edit(scores):
    n = scores()
    # An observer that waits holds the widget's messages up, whichever thread they arrive on.
    n.run(
        "import os, time\n"
        "def wait(change):\n"
        "    while not os.path.exists('free'): time.sleep(0.05)\n"
        "w.observe(wait, 'binning')"
    )
    for number in (0, 0, 4):
        n.handle(number).focus()
        n.page.keyboard.press("ArrowRight")
    expect(n.widget.get_by_test_id("kernel")).to_contain_text("busy")
    assert n.cuts() == [634, 662, 699, 723, 762]
    n.handle(3).click()
    n.page.keyboard.type("730\n")
    n.handle(1).click()
    n.press("Remove")
    (n.server.folder / "work" / "free").touch()
    shows(n, [634, 699, 730, 762])
    expect(n.widget.get_by_test_id("kernel")).to_be_empty()


def test_a_late_woe_lands_on_the_bin_that_was_seen_or_is_refused(scores):
    n = scores()
    n.run(
        "import os, time\n"
        "def wait(change):\n"
        "    while not os.path.exists('go'): time.sleep(0.05)\n"
        "w.observe(wait, 'binning')"
    )
    field = n.widget.get_by_label("WOE by hand")
    n.handle(3).focus()
    n.page.keyboard.press("l")
    expect(n.handle(3)).to_have_attribute("aria-valuetext", "723, locked")
    # The observer now holds the kernel, and what follows queues up behind it.
    n.handle(0).focus()
    n.page.keyboard.press("Delete")
    n.widget.get_by_role("rowheader", name="(699, 723]").click()
    field.fill("9")
    field.press("Enter")
    (n.server.folder / "work" / "go").touch()
    expect(n.widget.locator("td.ww-col-woe").nth(2)).to_have_text("9.0000")
    field.fill("8")
    n.run("w.binning = w.binning.with_cuts([662, 723, 761])")
    expect(n.widget.get_by_test_id("error")).to_contain_text("before your edit arrived")
    shows(n, [662, 723, 761])


def test_edits_during_a_running_cell_apply(scores):
    n = scores("import time; time.sleep(4)")
    n.handle(0).focus()
    n.page.keyboard.press("ArrowLeft")
    shows(n, [631, *OPENING[1:]])


def test_a_restart_is_announced_and_the_state_resumes(scores):
    n = scores(options="state='resume.json'")
    n.handle(0).focus()
    n.page.keyboard.press("ArrowLeft")
    shows(n, [631, *OPENING[1:]])
    n.disconnect()
    n.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(n.widget.get_by_test_id("kernel")).to_contain_text("The kernel is gone")
    n.wait_for_kernel()
    n.command("notebook:run-all-cells")
    expect(n.widget.get_by_test_id("kernel")).to_be_empty()
    shows(n.ready(), [631, *OPENING[1:]])
    n.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    expect(n.widget.get_by_test_id("kernel")).to_contain_text("The kernel is gone")


def test_errors_show_and_close_removes_the_widget(scores):
    n = scores(options="state='no/such/folder.json'")
    n.run("w.observe(lambda change: {}['<b>oops</b>'], 'binning')")
    n.handle(0).focus()
    n.page.keyboard.press("Delete")
    expect(n.widget.get_by_test_id("error")).to_contain_text("KeyError: '<b>oops</b>'")
    expect(n.widget.get_by_test_id("save-error")).to_contain_text(re.compile("Not saved.*folder"))
    n.run("w.close()")
    expect(n.page.locator(".woewidget")).to_have_count(0)


def test_two_kernels_on_one_file_lose_nothing(scores, tmp_path):
    a, b = (scores(options=f"state={str(tmp_path / 'bins.json')!r}") for _ in range(2))
    for n, pixels, word in ((a, -30, "first"), (b, 30, "second")):
        n.drag(0, pixels)
        n.press("History", "tab")
        n.widget.get_by_label("Comment on bureau_score").fill(word)
        n.page.keyboard.press("Enter")
        expect(n.widget.get_by_placeholder("Why?").first).to_have_value(word)
    expect(b.widget.get_by_test_id("save-error")).to_contain_text("Another widget")
    b.press("Keep mine")
    expect(b.widget.get_by_test_id("save-error")).to_have_count(0)
    a.page.mouse.move(0, 0)
    a.widget.get_by_test_id("iv").hover()
    expect(a.widget.get_by_test_id("error")).to_contain_text("have replaced yours")
    assert a.cuts() == b.cuts()
    for n in (a, b):
        assert n.value("[c for c in w.binnings.history()['comment'] if c]") == ["first", "second"]
