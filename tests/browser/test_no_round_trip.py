"""A drag needs no kernel, and quick gestures on a slow link land as they were seen."""

from playwright.sync_api import expect

from tests.browser.lab import Notebook
from tests.browser.simulated import OPENING, stepped
from tests.browser.slow_link import behind_a_slow_link
from tests.browser.test_dragging import page_shows, pixels_per_point, shows

#: Keeps the widget's messages waiting until a file appears, as a running cell can.
HOLD = """
import os, threading, time
def hold():
    with w._lock:
        while not os.path.exists({0!r}): time.sleep(0.02)
threading.Thread(target=hold).start()
"""


def test_the_page_follows_a_drag_while_the_kernel_answers_nothing(scores):
    n = scores(options="validation=df[::2]")
    scale, parts = pixels_per_point(n), n.widget.locator(".ww-holdout, .ww-marks, .ww-score")
    n.run(HOLD.format("first"))
    n.drag(2, -19 * scale)
    page_shows(n, [632, 662, 680, 723, 761])
    expect(n.widget.get_by_test_id("kernel")).to_contain_text("queued")
    painted = parts.all_text_contents()
    (n.server.folder / "work" / "first").touch()
    expect(n.widget.get_by_test_id("kernel")).to_be_empty()
    shows(n, [632, 662, 680, 723, 761])
    assert parts.all_text_contents() == painted

    n.press("Explain", "tab")
    working = n.widget.get_by_test_id("working")
    expect(working).to_be_visible()
    n.run(HOLD.format("second"))
    n.drag(4, 19 * scale)
    score, bad = (stepped()[name] for name in ("bureau_score", "bad"))
    bads = bad[(score > 723) & (score <= 780)]
    expect(working).to_contain_text(f"{(1 - bads).sum():,} good and {bads.sum():,} bad")
    n.press("Table", "tab")
    n.drag(1, -12 * scale)
    x, y = n.grab(0)
    n.page.mouse.move(x - 12 * scale, y, steps=3)
    page_shows(n, [620, 650, 680, 723, 780])
    expect(n.widget.get_by_test_id("verdict")).to_contain_text("when the kernel is free")
    (n.server.folder / "work" / "second").touch()
    expect(n.widget.get_by_test_id("kernel")).to_be_empty()
    page_shows(n, [620, 650, 680, 723, 780])
    n.page.mouse.up()
    shows(n, [620, 650, 680, 723, 780])


def test_an_undo_and_then_a_drag_on_a_slow_link(lab, tmp_path):
    stepped().to_csv(path := tmp_path / "stepped.csv", index=False)
    cell = f"import woewidget as ww\nw = ww.explore(ww.read_table({str(path)!r}), 'bad', column='bureau_score')\nw"
    with behind_a_slow_link(lab[0]) as server, Notebook(server, lab[1], [cell]) as n:
        scale, keys, mouse = pixels_per_point(n.ready()), n.page.keyboard, n.page.mouse
        server.link.round_trip = 0.8

        def after_a_move_and_its_undo():
            n.drag(0, -12 * scale)
            expect(n.widget.locator(".ww-summary dl")).not_to_contain_text("–")
            keys.press("Control+z")

        # The very cut that the undo is about to move, let go before the answer comes.
        after_a_move_and_its_undo()
        n.drag(0, -20 * scale)
        shows(n, [600, *OPENING[1:]])
        keys.press("Control+z")
        shows(n, OPENING)

        # Another cut, still in the hand when the answer comes.
        after_a_move_and_its_undo()
        x, y = n.grab(4)
        mouse.move(x + 9 * scale, y, steps=2)
        page_shows(n, [*OPENING[:4], 770])
        mouse.move(x + 19 * scale, y, steps=2)
        page_shows(n, [*OPENING[:4], 780])
        mouse.up()
        expect(n.widget.locator(".ww-summary dl")).not_to_contain_text("–")
        shows(n, [*OPENING[:4], 780])
        expect(n.widget.get_by_test_id("error")).to_have_count(0)
        server.link.round_trip = 0
