"""Pointer-to-IV latency in real JupyterLab at 60 moves a second: python -m benchmarks.dragging

A cut is swept to the right by real mouse events. A move's latency runs from its event to the
moment the page shows the figures for that position or a later one.
"""

from __future__ import annotations

import asyncio
import statistics
import tempfile
import time
from typing import Any

from playwright.async_api import CDPSession

from tests.browser.lab import Notebook, Server, centre, chromium

from .common import heading, report

MOVES, ROUNDS, START = 180, 3, 120

EXPLORER = f"""
import numpy as np, pandas as pd, woewidget as ww
rng = np.random.default_rng(0)
x = rng.integers(0, 480, 100_000)
df = pd.DataFrame({{"x": x, "bad": rng.random(len(x)) < 0.05 + x / 2_000}})
w = ww.explore(df, "bad", cuts=[40, 80, {START}, 380, 430])
"""
BUILT_IN = f"""
import bqplot
figure, stops = w.children[1], w._surface.stops
scales = figure.marks[0].scales
dot = bqplot.Scatter(x=[stops["xs"][{START}]], y=[0.5], scales=scales, enable_move=True,
                     restrict_x=True, default_size=400)
figure.marks = [*figure.marks, dot]

def moved(mark, event):
    to = stops["values"][np.abs(np.array(stops["xs"]) - event["point"]["x"]).argmin()]
    message = {{"action": "preview", "cut": {START}, "to": to, "variable": 0}}
    w._surface._handle_custom_msg(message, [])

dot.on_drag(moved)
"""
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
RECORD = """selector => {
  window.moves = [], window.shown = [];
  const element = document.querySelector(selector);
  addEventListener("pointermove", event => {
    if (!event.buttons) return;
    for (const one of event.getCoalescedEvents()) moves.push([one.timeStamp, one.clientX]);
  }, true);
  const value = () => Number(element.textContent.match(/([\\d.]+)]?$/)[1]);
  new MutationObserver(() => shown.push([performance.now(), value()]))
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
    notebook.page.wait_for_timeout(8_000)
    notebook.page.mouse.up()


def latency(server: Server, browser: Any, kind: str) -> float:
    """The median over one sweep, in milliseconds."""
    code = {"ours": EXPLORER, "bqplot": EXPLORER + BUILT_IN, "echo": ECHO}[kind]
    with Notebook(server, browser, [f"{code}\nw"], height=1_700) as notebook:
        page = notebook.page
        if kind == "echo":
            (x, y), step, watched = centre(page.locator("#echo")), 2.0, "#echo"
        else:
            notebook.ready().page.wait_for_timeout(1_000)
            (x, y), watched = centre(notebook.handle(2)), ".ww-table tbody tr:nth-child(3) th"
            step = (x - centre(notebook.handle(1))[0]) / 40
        if kind == "bqplot":
            page.add_style_tag(
                content=".ww-overlay, .ww-overlay * { pointer-events: none !important }"
            )
            x, y = centre(page.locator(".ww-figure .object_grp path"))
        page.evaluate(RECORD, watched)
        sweep(notebook, x, y, step)
        moves, shown = page.evaluate("[moves, shown]")
    origin, unit = (0.0, 1.0) if kind == "echo" else (x - START * step, step)
    waits = [
        next(when for when, value in shown if value >= (at - origin) / unit - 0.6) - sent
        for sent, at in moves[2:-2]
    ]
    return statistics.median(waits)


def main() -> None:
    heading("jupyterlab", "bqplot", "anywidget")
    found: dict[str, list[float]] = {"ours": [], "bqplot": [], "echo": []}
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, chromium() as browser:
        for _ in range(ROUNDS):
            for kind, times in found.items():
                times.append(latency(server, browser, kind))
    print({kind: [round(ms) for ms in times] for kind, times in found.items()})
    ours, built_in, echo = map(statistics.median, found.values())
    figures = f"{ours:.0f} ms against {built_in:.0f} ms: {built_in / ours:.1f}x lower"
    report("Latency against bqplot's dragging", figures)
    figures = f"{ours:.0f} ms against {echo:.0f} ms: {ours / echo:.1f}x"
    report("Latency against a bare echo", figures)


if __name__ == "__main__":
    main()
