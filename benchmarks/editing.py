"""The kernel's cost of an edit, by rows and against a release: python -m benchmarks.editing"""

from __future__ import annotations

from collections.abc import Callable
from itertools import cycle

import pandas as pd

import woewidget as ww

from .common import against_release, column, heading, race, report

#: Each round opens one of these for the first time.
ROUNDS = 60


def deliver(widget: ww.Explorer, **message: object) -> None:
    """From the browser's message to all the widgets' updates."""
    session = widget._session
    about = {"view": "bench", "seq": 1, "variable": session.names.index(session.name)}
    widget._surface._handle_custom_msg(about | message, [])


def editor(widget: ww.Explorer, action: str) -> Callable[[], None]:
    """A function that moves one cut."""
    widget.binning = widget.binning.with_cuts([-1, -0.3, 0.2, 0.8, 1.5])
    places = cycle([0.1, 0.3])

    def edit() -> None:
        cut, to = widget._session.editor.committed.layout.cuts[2], next(places)
        deliver(widget, action=action, cut=cut, to=to)
        assert widget.binning.cuts[2] == to

    return edit


def opener(widget: ww.Explorer, among: int = 2) -> Callable[[], None]:
    """A function that opens each of the first few variables in turn."""
    keys = cycle(range(among - 1, -1, -1))
    return lambda: deliver(widget, action="open", key=next(keys))


def explorer(rows: int, columns: int = 2) -> ww.Explorer:
    x, y = column(rows)
    df = pd.DataFrame({f"x{n}": x for n in range(columns)} | {"bad": y})
    return ww.explore(df, "bad", progress=False)


WORKS: dict[str, Callable[[ww.Explorer], Callable[[], None]]] = {
    "Following a drag": lambda widget: editor(widget, "preview"),
    "Release": lambda widget: editor(widget, "move"),
    "Opening a variable again": opener,
}


def compare(small: ww.Explorer, large: ww.Explorer, size: str) -> None:
    for name, work in WORKS.items():
        few, many = race(work(small), work(large), rounds=200)
        figures = f"{many * 1e3:.2f} ms against {few * 1e3:.2f} ms at 10k: {many / few:.2f}x"
        report(f"{name}, {size} rows", figures)


def works() -> dict[str, Callable[[], None]]:
    """On 100k rows, with whichever woewidget has been imported."""
    known = {name: work(explorer(100_000)) for name, work in WORKS.items()}
    return known | {"Opening a variable first": opener(explorer(100_000, ROUNDS + 2), ROUNDS + 2)}


if __name__ == "__main__":
    heading("bqplot")
    against_release(
        "editing", ["Release", "Opening a variable first", "Opening a variable again"], ROUNDS
    )
    compare(explorer(10_000), explorer(10_000_000), "10M")
