"""`Explorer`, the widget: it carries out the page's messages, and sends it the new state."""

from __future__ import annotations

import logging
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from weakref import WeakSet

import anywidget
import ipywidgets
import traitlets

from ..api.binning import Binning, bins_of
from ..api.binning_set import BinningSet, set_of
from ..api.exports import document_of
from ..api.scorecard import Scorecard, card_of
from ..chart.payload import Payload, as_json
from ..chart.tasks import task_payload
from ..core.bins import Bins
from ..core.errors import WoeError, plural, unknown, warn
from ..inputs.columns import as_series
from ..screening.chance import WAYS
from ..storage.document import Entry
from . import display
from .actions import ACTIONS
from .actions.stale_edits import Message
from .figure import Chart
from .payloads.panels import FOLLOW_A_DRAG, PANELS, chance_draws
from .payloads.table import TablePayloads, work_status
from .payloads.variable import describe
from .state import bulk, merging
from .state.card_changes import bins_on, holding, refitting
from .state.session import Session

_STATIC = Path(__file__).with_name("static")
#: The last message and the open panels are kept for this many of the pages that show the widget.
_PAGES_REMEMBERED = 16
#: These change no work, so they leave the last refusal and the last news on show.
_PASSIVE = ("show", "select", "preview")
_OPEN: WeakSet[Explorer] = WeakSet()


class Surface(anywidget.AnyWidget):
    """The page around and over the figure. Each trait is JSON, and is sent only when it changes."""

    # Given as text: anywidget would watch a Path, and that keeps closed widgets alive.
    _esm = traitlets.Unicode((_STATIC / "widget.js").read_text(encoding="utf-8")).tag(sync=True)
    _css = traitlets.Unicode((_STATIC / "widget.css").read_text(encoding="utf-8")).tag(sync=True)

    axis = traitlets.Unicode().tag(sync=True)
    variable = traitlets.Unicode().tag(sync=True)
    status = traitlets.Unicode().tag(sync=True)
    panels = traitlets.Unicode("{}").tag(sync=True)
    rows = traitlets.Unicode().tag(sync=True)
    changed_rows = traitlets.Unicode().tag(sync=True)
    #: The cut that is being dragged and its value, for the other pages that show the widget.
    drag = traitlets.Unicode("null").tag(sync=True)
    #: The last message handled from each page.
    acks = traitlets.Unicode("{}").tag(sync=True)
    tasks = traitlets.Unicode("[]").tag(sync=True)
    #: Whether it is shown without the box and the figure, and so draws both itself.
    alone = traitlets.Bool(False).tag(sync=True)


class Explorer(ipywidgets.GridBox):
    """The editor that `ww.explore` returns.

    Attributes
    ----------
    binning : Binning
        The bins on screen. It can be observed, and assigning to it redraws.
    """

    binning = traitlets.Instance(Binning)

    def __init__(self, session: Session) -> None:
        self._session = session
        # Kernels may handle widget messages on another thread than the running cell's.
        self._lock = threading.RLock()
        self._chart, self._table = Chart(), TablePayloads(session)
        self._acks: dict[str, int] = {}
        #: The panels that each page has open, each with how much of it is wanted.
        self._open: dict[str, dict[str, int]] = {}
        self._panels: Payload = {}
        #: Counts the user's actions, so that the page can tell the same news from the last.
        self._turn = 0
        tasks = [
            task_payload(task, session.names, lambda name: session.study.full_entry(name).bins)
            for task in session.tasks
        ]
        self._surface = Surface(tasks=as_json(tasks))
        self._refused: Message = {}
        self._shown: Bins = session.editor.bins
        binning = Binning(self._shown, session.study.reload)
        super().__init__([self._surface, self._chart.figure], binning=binning)
        self._stand_in = display.StandIn(session, self.model_id)
        self.add_class("woewidget")
        self._surface.on_msg(self._receive)
        self._draw()
        self._started = True
        _OPEN.add(self)

    @property
    def binnings(self) -> BinningSet:
        """Every variable's bins, edits included. Assigning a set takes its bins and marks."""
        with self._lock:
            study = self._session.study
            return set_of(study.document(), study.reload)

    @binnings.setter
    def binnings(self, value: BinningSet) -> None:
        if not isinstance(value, Mapping):
            raise WoeError(
                f"w.binnings takes a BinningSet, not a {type(value).__name__}. For one variable, "
                "assign w.binning."
            )
        entries = document_of(value if isinstance(value, BinningSet) else BinningSet(value)).entries
        self._from_python(lambda: bulk.take_entries(self._session, entries, "assign {}"))

    @property
    def scorecard(self) -> Scorecard | None:
        """The card on screen; None while the model is off or empty.

        Assigning a card takes its bins, variables and scaling, and fits them on this table. Its
        cut-off, its reasons and any points set by hand stay.
        """
        with self._lock:
            return self._session.model.scorecard

    @scorecard.setter
    def scorecard(self, value: Scorecard | None) -> None:
        session = self._session
        if value is None:
            self._from_python(lambda: session.choose("turn the model off", on=False))
            return
        if not isinstance(value, Scorecard):
            raise WoeError(
                f"w.scorecard takes a Scorecard or None, not a {type(value).__name__}. Make one "
                "with ww.fit_scorecard."
            )
        card, known = card_of(value), document_of(value).entries
        entries = {
            t.name: known.get(t.name) or Entry(bins_on(session.study, t)) for t in card.terms
        }
        rate = card.reference.population_bad_rate if card.reference else None
        opened = session.model.choices.opened
        choices = replace(refitting(holding(card)), population_bad_rate=rate, opened=opened)
        self._from_python(lambda: bulk.take_entries(session, entries, "assign a card", choices))

    def add(self, column: Any, validation: Any = None) -> None:
        """Add a derived column to the open editor, and show it. No edit is lost.

        A state file keeps its bins and not its values, so add it again after a restart.

        Parameters
        ----------
        column : Series
            A pandas or Polars Series with a name, and a value for each row of the table.
        validation : Series, default None
            The same column for the rows of the hold-out, if the editor has one.
        """
        own, other = (
            None if x is None else as_series(x, "The column") for x in (column, validation)
        )
        if own is None or own.name in (None, ""):
            raise WoeError("The column needs a name. Give it one, as in w.add(x.rename('dti')).")
        self._from_python(lambda: self._session.add(own, other))

    def close(self) -> None:
        """Close this widget and every widget inside it. `binning` and `binnings` still work."""
        if getattr(self, "comm", None) is None:
            return
        self._surface.on_msg(self._receive, remove=True)
        inside = list(dict.fromkeys(_widgets_in(self)))
        super().close()
        for widget in inside:
            widget.close()
        if sys.is_finalizing():  # ipywidgets closes widgets then, when nothing can be imported
            return
        with self._lock:
            if self._session.autosave.unsaved:
                self._save()
            self._warn_if_unsaved()

    def __repr__(self) -> str:
        return f"<Explorer of {plural(len(self._session.names), 'variable')}>\n{self.binning!r}"

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        self._stand_in.follow_cell()
        fallback = {"text/plain": repr(self), "text/html": str(self._stand_in.picture())}
        bundle = super()._repr_mimebundle_(**kwargs) | fallback
        return display.with_host_metadata(bundle, self._surface)

    def _display_(self) -> Surface:
        """marimo's display hook. It shows anywidgets, but neither a box of widgets nor bqplot."""
        self._surface.alone = True
        return self._surface

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "binning" or not getattr(self, "_started", False):
            super().__setattr__(name, value)
            return
        if not isinstance(value, Binning):
            raise WoeError(
                f"w.binning takes a Binning, not a {type(value).__name__}. For new cuts, assign "
                "w.binning.with_cuts([...])."
            )
        self._from_python(lambda: self._session.assign(bins_of(value)))

    def _from_python(self, change: Callable[[], None]) -> None:
        with self._lock:
            self._session.problem = self._session.news = ""
            self._turn += 1
            try:
                change()
            finally:
                self._save()
                self._draw()
                self._publish()
            if self._session.problem:
                warn(self._session.problem)
            self._warn_if_unsaved()

    def _warn_if_unsaved(self) -> None:
        if self._session.autosave.unsaved and (fault := work_status(self._session)["saveError"]):
            warn(f"{fault} The edits are still in w.binnings.")

    def _save(self) -> None:
        self._session.problem = merging.save(self._session) or self._session.problem

    def _tell_others(self) -> None:
        """Editors in this kernel whose bins were just replaced need not wait to hear of it."""
        file = self._session.autosave.file
        for other in [*_OPEN]:
            if other is not self and other.comm is not None:
                other._catch_up(file.path if file else None)  # noqa: SLF001

    def _catch_up(self, path: Path | None) -> None:
        file = self._session.autosave.file
        if file and file.path == path and self._lock.acquire(blocking=False):
            try:
                for step in (self._save, self._draw, self._publish):
                    self._guarded(step)
            finally:
                self._lock.release()

    def _receive(self, surface: Surface, message: Message, buffers: Any) -> None:
        with self._lock:
            if message.get("action") == "rest":  # no page waits for an answer to this
                self._stand_in.update()
                return
            session, action, page = self._session, message.get("action"), str(message.get("view"))
            if action not in _PASSIVE:
                session.news, self._turn = "", self._turn + 1
                if self._heard(message):
                    session.problem = ""
            earlier = session.problem
            self._remember(page, message)
            self._guarded(lambda: self._act(message))
            # An edit is saved, or the failure is on show, before it is acknowledged.
            if action != "preview":
                self._guarded(self._save)
            # The acknowledgement travels with the figures, and goes even if the action fails.
            with surface.hold_sync():
                surface.acks = as_json(self._acks)
                self._guarded(self._send_payloads)
            self._guarded(self._draw_figure)
            self._guarded(self._publish)
            if session.problem != earlier:
                self._refused = message
                self._send_status()
            if action == "keep_mine":
                self._tell_others()

    def _remember(self, page: str, message: Message) -> None:
        self._acks.pop(page, None)
        self._acks[page] = message.get("seq", 0)
        if message.get("action") == "show":
            self._open[page] = message["panels"]
        for gone in list(self._acks)[:-_PAGES_REMEMBERED]:
            del self._acks[gone]
            self._open.pop(gone, None)

    def _heard(self, message: Message) -> bool:
        """Whether its page had the last refusal, which a queued message must not wipe unread."""
        if message.get("view") != self._refused.get("view") or "heard" not in message:
            return True
        return bool(message["heard"] >= self._refused["seq"])

    def _act(self, message: Message) -> None:
        action, session = message.get("action"), self._session
        if action != "preview":
            session.editor.cancel()
        if action not in ("adopt", *_PASSIVE):
            session.refused_rule = ""
        if action in ("show", "dismiss"):
            return
        if action not in ACTIONS:
            raise unknown("action", action, ACTIONS)
        if download := ACTIONS[action](session, message):
            self._surface.send({"view": message["view"], "download": download[0]}, [download[1]])

    def _guarded(self, step: Callable[[], None]) -> None:
        """An error in a message handler would otherwise be seen by nobody."""
        try:
            step()
        except WoeError as error:
            self._session.problem = str(error)
        except Exception as error:
            self._session.problem = f"{type(error).__name__}: {error}"
            logging.getLogger("woewidget").debug("Error in a widget handler", exc_info=True)

    def _draw(self) -> None:
        with self._surface.hold_sync():
            self._send_payloads()
        self._draw_figure()

    def _send_payloads(self) -> None:
        """The page works a drag's figures out by itself, so then only some panels are sent."""
        surface, session, editor = self._surface, self._session, self._session.editor
        self._send_status()
        surface.drag = as_json(editor.held_cut)
        if not editor.dragging:
            surface.axis, variable = describe(session)
            surface.variable = as_json(variable)
            surface.rows, surface.changed_rows = self._table.rows()
        wanted = dict(sorted(pair for page in self._open.values() for pair in page.items()))
        self._panels = {name: self._panel(name, most) for name, most in wanted.items()}
        surface.panels = as_json(self._panels)

    def _panel(self, name: str, most: int) -> Any:
        if self._session.editor.dragging and name in self._panels and name not in FOLLOW_A_DRAG:
            return self._panels[name]
        if name in WAYS:
            return chance_draws(self._session, name, most)
        if name == "suggestions":
            return self._table.suggestions(most)
        return PANELS[name](self._session)

    def _send_status(self) -> None:
        self._surface.status = as_json(work_status(self._session) | {"turn": self._turn})

    def _draw_figure(self) -> None:
        editor = self._session.editor
        self._chart.draw(editor.geometry(self._session.measure), editor.committed)

    def _publish(self) -> None:
        if (bins := self._session.editor.bins) is not self._shown:
            self._shown = bins
            super().__setattr__("binning", Binning(bins, self._session.study.reload))


def _widgets_in(value: Any) -> Iterator[ipywidgets.Widget]:
    """Every widget that a widget's synced state refers to, at any depth."""
    held = [getattr(value, key) for key in value.keys]
    while held:
        item = held.pop()
        if isinstance(item, ipywidgets.Widget):
            yield item
            yield from _widgets_in(item)
        elif isinstance(item, (list, tuple, dict)):
            held += item.values() if isinstance(item, dict) else item
