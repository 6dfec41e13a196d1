"""Draws the open variable: the figure, and the parts over and around it."""

from __future__ import annotations

from typing import Any

from ....core.stability import Tally
from ...state.session import Session
from ..base import View
from .actions import ACTIONS
from .chart import Chart
from .chart_tools import draw_cutbar, draw_modes
from .comparing import draw_others
from .geometry import Geometry, fit_geometry
from .head import draw_head
from .measures import MEASURES
from .notes import draw_notes
from .overlay import draw_marks, draw_setting, handles, stops
from .panel import draw_panel
from .strip import draw_strip
from .toolbar import draw_toolbar


class VariableView(View):
    actions = ACTIONS

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.chart = Chart()
        self._geometry: Geometry | None = None
        self._holdout: Tally | None = None

    def parts(self) -> dict[str, Any]:
        """During a drag, only the parts that follow it."""
        session, editor = self.session, self.session.editor
        holdout = session.other_rows.holdout(editor.bins)
        self._holdout = holdout if isinstance(holdout, Tally) else None
        measure = MEASURES[session.page.measure]
        geometry = fit_geometry(editor.committed, editor.axis, measure, self._geometry)
        parts = {
            "head": draw_head(session, holdout),
            "marks": draw_marks(editor, geometry),
            "cutbar": draw_cutbar(editor),
            "panel": draw_panel(session, self._holdout),
            "handles": handles(session, geometry),
        }
        if geometry is not self._geometry:
            parts |= {"stops": stops(geometry), "setting": draw_setting(session, geometry)}
        if not editor.dragging:
            parts["tools"] = draw_toolbar(session)
            parts["strip"] = draw_strip(editor, geometry)
            parts["modes"] = draw_modes(session)
            parts["others"] = draw_others(session, geometry)
            parts["notes"] = draw_notes(session)
        self._geometry = geometry
        return parts

    def catch_up(self) -> None:
        assert self._geometry is not None
        self.chart.draw(self._geometry, self.session.editor.bins, self._holdout)
