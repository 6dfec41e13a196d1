"""Notes on the open variable."""

from __future__ import annotations

from ....core.findings import Finding
from ....report.markup import Markup, h
from ...state.session import Session
from ..controls import button, send


def draw_notes(session: Session) -> Markup:
    bins = session.editor.committed
    lines = [_finding(finding, session) for finding in session.entry.found.remarks]
    lines += [h("li", note) for note in (*bins.own_notes, *bins.variable.target.notes)]
    if (file := session.autosave.file) is not None:
        lines.append(h("li", f"Edits are saved to {file.path.name}.", title=str(file.path)))
    return h("ul", lines) if lines else Markup()


def _finding(finding: Finding, session: Session) -> Markup:
    """Where one click is the remedy, a button takes the place of the words."""
    variable = session.editor.committed.variable
    if finding.kind == "codes":
        codes = ", ".join(variable.text(code) for code in (*variable.special, *finding.detail))
        cure = button("Declare", send("special", value=codes, numbers=True))
    elif finding.kind == "turn":
        trend = finding.detail[0]
        cure = button(f"Use {trend}", send("adopt", method="optimal", trend=trend))
    elif finding.kind == "order":
        cure = button("Use this order", send("order", value="natural"))
    else:
        return h("li", finding.text)
    return h("li", finding.reason, cure)
