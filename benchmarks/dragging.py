"""Pointer-to-IV latency in real JupyterLab at 60 moves a second: python -m benchmarks.dragging

A cut is swept to the right by real mouse events. A move's latency runs from its event to the
end of the first frame in which the page has drawn the figures for that position or a later one.
"""

from __future__ import annotations

import asyncio
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from typing import Any

from playwright.async_api import CDPSession
from playwright.sync_api import expect

from tests.browser.lab import Notebook, Server, centre, chromium
from tests.browser.slow_link import behind_a_slow_link

from .common import heading, report

MOVES, ROUNDS, START = 180, 3, 120

EXPLORER = f"""
import numpy as np, pandas as pd, woewidget as ww
rng = np.random.default_rng(0)
x = rng.integers(0, 480, 100_000)
df = pd.DataFrame({{"x": x, "bad": rng.random(len(x)) < 0.05 + x / 2_000}})
w = ww.explore(df, "bad", validation=df[:30_000], cuts=[40, 80, {START}, 380, 430])
"""
MODELLED = f"""{EXPLORER}
df["other"] = x + rng.normal(0, 200, len(x)) + 50 * df["bad"]
cut, w = w.binning, ww.explore(df, "bad", validation=df[:30_000])
w.binning = cut
w.scorecard = ww.fit_scorecard(w.binnings, df, variables=["other", "x"])
"""
#: A cell that holds the widget's lock, so that its messages wait as they do without subshells.
BUSY = """
import time
with w._lock:
    end = time.time() + 7
    while time.time() < end: {}
"""
CELLS = {"waiting": BUSY.format("time.sleep(0.1)"), "computing": BUSY.format("pass")}
ROUND_TRIP = 0.2
KERNEL = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
ECHO = '''
import anywidget, traitlets
class Echo(anywidget.AnyWidget):
    _esm = """export default { render({ model, el }) {
      el.innerHTML = '<div id="echo" style="height:200px">0</div>';
      el.onpointermove = (event) => event.buttons && model.send(event.clientX);
      model.on("change:x", () => { el.firstChild.textContent = model.get("x"); });
    } }"""
    x = traitlets.Float().tag(sync=True)
w = Echo()
w.on_msg(lambda widget, x, buffers: setattr(widget, "x", x))
'''
#: The second shows the pointer itself, with no kernel: the least that any widget could take.
BARE = {"echo": ECHO, "floor": ECHO.replace("model.send(", "(el.firstChild.textContent = ")}
RECORD = """selector => {
  window.moves = [], window.shown = [];
  const element = document.querySelector(selector);
  addEventListener("pointermove", event => {
    if (!event.buttons) return;
    for (const one of event.getCoalescedEvents()) moves.push([one.timeStamp, one.clientX]);
  }, true);
  const value = () => Number(element.textContent.match(/([\\d.]+)]?$/)[1]);
  // A message posted from an animation frame is handled once that frame is drawn.
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = (event) => shown.push([performance.now(), event.data]);
  new MutationObserver(() => requestAnimationFrame(() => port2.postMessage(value())))
    .observe(element, { subtree: true, characterData: true, childList: true });
}"""


def sweep(notebook: Notebook, x: float, y: float, step: float) -> None:
    """Send moves on the clock, without waiting for the page, as a mouse does."""
    notebook.page.mouse.move(x, y)
    notebook.page.mouse.down()
    notebook.page.wait_for_timeout(500)
    session = notebook.context.new_cdp_session(notebook.page)

    # Only Playwright's asynchronous side can send without waiting for the reply.
    sender = CDPSession(session._impl_obj)

    async def moves() -> None:
        start, sent = time.perf_counter(), []
        for n in range(1, MOVES + 1):
            await asyncio.sleep(start + n / 60 - time.perf_counter())
            event = {
                "type": "mouseMoved",
                "x": x + n * step,
                "y": y,
                "button": "left",
                "buttons": 1,
                "modifiers": 8,  # Shift, so that every move has a stop of its own
            }
            sent.append(asyncio.create_task(sender.send("Input.dispatchMouseEvent", event)))
        await asyncio.gather(*sent)

    session._sync(moves())
    notebook.page.wait_for_timeout(1_500)
    notebook.page.mouse.up()


def latencies(notebook: Notebook, kind: str) -> list[float]:
    """Of each move in one sweep, in milliseconds."""
    page = notebook.page
    if kind in BARE:
        page.wait_for_timeout(2_000)
        (x, y), step, watched = centre(page.locator("#echo")), 2.0, "#echo"
    else:
        notebook.ready().page.wait_for_timeout(2_000)
        (x, y), watched = centre(notebook.handle(2)), ".ww-table tbody tr:nth-child(3) th"
        step = (x - centre(notebook.handle(1))[0]) / 40
    if kind in CELLS:
        page.evaluate(f"code => {{ {KERNEL}.requestExecute({{ code }}) }}", CELLS[kind])
    page.evaluate(RECORD, watched)
    sweep(notebook, x, y, step)
    if kind in CELLS:
        expect(notebook.widget.get_by_test_id("kernel")).to_contain_text("busy")
    moves, shown = page.evaluate("[moves, shown]")
    origin, unit = (0.0, 1.0) if kind in BARE else (x - START * step, step)
    return [
        next(when for when, value in shown if value >= (at - origin) / unit - 0.6) - sent
        for sent, at in moves[2:-2]
    ]


def measured(server: Server, browser: Any, kind: str) -> list[float]:
    cells = [f"{BARE.get(kind, MODELLED if kind == 'model' else EXPLORER)}\nw"]
    with ExitStack() as stack:
        if kind == "distant":
            server = stack.enter_context(behind_a_slow_link(server))
        notebook = stack.enter_context(Notebook(server, browser, cells, height=900))
        if kind == "distant":
            notebook.ready()
            server.link.round_trip = ROUND_TRIP
        return latencies(notebook, kind)


def main(kinds: list[str]) -> None:
    heading("jupyterlab", "bqplot", "anywidget")
    found: dict[str, list[float]] = {kind: [] for kind in ("floor", "local", *kinds)}
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, chromium() as browser:
        for _ in range(ROUNDS):
            for kind, times in found.items():
                times += measured(server, browser, kind)
    local, floor = (statistics.median(found[kind]) for kind in ("local", "floor"))
    for kind, work, against, other in (
        ("floor", "A bare widget with no kernel", "one frame", 1_000 / 60),
        ("echo", "A bare widget echo", "one frame", 1_000 / 60),
        ("local", "Pointer to IV", "the bare widget", floor),
        ("model", "With the model on", "the bare widget", floor),
        ("distant", "With a 200 ms round trip", "the round trip", 1_000 * ROUND_TRIP),
        ("waiting", "While a cell waits", "an idle kernel", local),
        ("computing", "While a cell computes on the same cores", "an idle kernel", local),
    ):
        if kind not in found:
            continue
        median, slow = statistics.median(found[kind]), statistics.quantiles(found[kind], n=20)[-1]
        report(work, f"{median:.0f} ms ({slow:.0f} at p95): {median / other:.2f}x {against}")


if __name__ == "__main__":
    main(sys.argv[1:] or ["model", "distant", *CELLS, "echo"])
