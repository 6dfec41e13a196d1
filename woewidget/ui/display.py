"""What a notebook is given for the editor, so that it can be read where no kernel runs.

The widget's own output has a picture and a table, for readers that strip scripts. A second,
hidden output has the live chart. It must be an output of its own, since JupyterLab and nbconvert
ignore the HTML of an output whose widget they try to show.
"""

from __future__ import annotations

import logging
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import ipywidgets
from IPython import get_ipython
from IPython.display import publish_display_data

from ..chart.page import live_chart
from ..chart.payload import Payload
from ..chart.snapshot import MIN_ROWS, snapshot_of
from ..chart.tasks import named_by, solved, task_payload
from ..core.errors import COLUMN_FAULTS
from ..fitting.sources.memory import MemorySource
from ..report.markup import Markup, h
from ..report.static import binning_html
from ..storage.document import Entry
from .state.session import Session

Bundle = dict[str, Any]

#: The live chart has this many variables at most, and fewer if they have more values in all.
_MOST_VARIABLES, _MOST_VALUES = 16, 2_000_000
_OPENING_BINS = (
    "This picture shows the opening bins, as they were when the cell was run, and no later edit. "
    "Run the cell for the editor."
)
_OUTPUT = ".jp-OutputArea-child"
_NOT_LOADED = (
    f"{_OUTPUT}:has(> .jp-OutputArea-output.lm-Panel:not(.lm-mod-hidden)):not(:has(.woewidget))"
)
_RESTORED = f"{_OUTPUT}:has(.ww-surface[data-restored])"
#: In JupyterLab, the live chart takes the place of a widget that has no kernel. The animation holds
#: it back for as long as a widget may take to load, and its end starts the script.
_REVEAL = Markup(
    f"<style>:is({_NOT_LOADED},{_RESTORED}) + {_OUTPUT} .ww-stand-in{{display:block!important}}"
    ".jp-Notebook .ww-stand-in:not([data-started]){animation:ww-wait 3s}"
    f":is({_NOT_LOADED},{_RESTORED}):has(+ {_OUTPUT} .ww-stand-in[data-started]){{display:none}}"
    "@keyframes ww-wait{to{opacity:1}}</style>"
)
#: The editors that the running cell has shown.
_SHOWN: dict[StandIn, None] = {}


class StandIn:
    """The live chart in an editor's saved output, which follows the edits."""

    def __init__(self, session: Session, editor_id: str) -> None:
        self._session, self._id = session, editor_id
        self._snapshots: dict[Hashable, tuple[Entry, Payload]] = {}
        #: The variables as they were when the output was last written; None until it has been.
        self._written: dict[Hashable, Entry] | None = None

    def picture(self) -> Markup:
        shown = binning_html(self._session.entry, as_image=True), h("p", h("em", _OPENING_BINS))
        return h("div", shown, data_ww_picture=self._id)

    def follow_cell(self) -> None:
        """Have a Jupyter kernel, if this is one, add the output when the running cell ends."""
        shell = get_ipython()
        if hasattr(shell, "kernel"):
            _SHOWN[self] = None
            for event, callback in {"pre_run_cell": _forget, "post_run_cell": _publish}.items():
                if callback not in shell.events.callbacks[event]:
                    shell.events.register(event, callback)

    def update(self) -> None:
        written, entries = self._written, self._session.study.entries
        if written is not None and any(entries[name] is not written.get(name) for name in entries):
            self.publish(update=True)

    def publish(self, update: bool = False) -> None:
        self._written = dict(self._session.study.entries)
        try:
            html = self.html()
        except COLUMN_FAULTS:  # the editor itself works without it
            logging.getLogger("woewidget").debug("No live chart to save", exc_info=True)
            return
        transient = {"display_id": f"woewidget-{self._id}"}
        publish_display_data({"text/html": html}, transient=transient, update=update)

    def html(self) -> str:
        session, study, names = self._session, self._session.study, self._names()
        content = {
            "variables": [*map(self._snapshot, names)],
            "tasks": [
                task_payload(task, names, lambda name: study.full_entry(name).bins)
                for task in session.tasks
            ],
            "minRows": MIN_ROWS,
            "opened": names.index(session.name),
            "leftOut": len(study.entries) - len(names),
        }
        hidden = {"class_": "ww-stand-in", "style": "display:none", "data_ww_editor": self._id}
        return str(_REVEAL + live_chart(content, **hidden))

    def _names(self) -> list[Hashable]:
        """The open variable and those of the tasks; then the edited, and then the best ranked."""
        session, entries = self._session, self._session.study.entries
        needed = {session.name, *(n for task in session.tasks for n in named_by(task, entries))}
        others = [n for n in session.names if n in entries and n not in needed]
        others = [n for n in others if entries[n].found.verdict.kind != "identifier"]
        others.sort(key=lambda name: entries[name].automatic is None)
        room = 0
        if isinstance(session.study.source, MemorySource):  # any other would have to be queried
            room = min(_MOST_VARIABLES, int(_MOST_VALUES // session.entry.bins.profile.all_rows))
        chosen = {*needed, *others[: max(room - len(needed), 0)]}
        return [name for name in session.names if name in chosen]

    def _snapshot(self, name: Hashable) -> Payload:
        session, study = self._session, self._session.study
        entry, (then, snapshot) = study.entry(name), self._snapshots.get(name, (None, {}))
        if then is None or then.bins is not entry.bins or then.found != entry.found:
            bins = session.editor.committed if name == session.name else study.full_entry(name).bins
            solutions = [solved(task, bins) for task in session.tasks]
            whole, holdout = replace(entry, bins=bins), study.holdout_profiles(bins)
            snapshot = snapshot_of(whole, holdout, MIN_ROWS, session.chance, solutions)
            self._snapshots[name] = entry, snapshot
        return snapshot


def _forget(*_: Any) -> None:
    _SHOWN.clear()


def _publish(*_: Any) -> None:
    for stand_in in list(_SHOWN):
        stand_in.publish()
    _forget()


def with_host_metadata(
    bundle: Bundle, surface: ipywidgets.Widget
) -> Bundle | tuple[Bundle, Bundle]:
    """Colab loads third-party widgets only for an output whose metadata asks for that.

    anywidget supplies it for its own outputs, and the editor's is that of a box around one.
    """
    own = surface._repr_mimebundle_()
    return (bundle, own[1]) if isinstance(own, tuple) and own[1] else bundle
