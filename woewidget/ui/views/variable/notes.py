"""Notes on the open variable."""

from __future__ import annotations

from ....report.markup import Markup, h
from ....screening.findings import Finding
from ...state.session import Session
from ..controls import button, send


def draw_notes(session: Session) -> Markup:
    bins = session.editor.committed
    lines = [_finding(finding, session) for finding in session.study.findings(bins)]
    lines += [h("li", note) for note in bins.all_notes]
    if (file := session.autosave.file) is not None:
        lines.append(h("li", f"Edits are saved to {file.path.name}.", title=str(file.path)))
    return h("ul", lines) if lines else Markup()


def _finding(finding: Finding, session: Session) -> Markup:
    variable = session.editor.committed.variable
    if finding.kind == "codes":
        codes = ", ".join(variable.text(code) for code in (*variable.special, *finding.detail))
        return h("li", finding.text, button("Declare", send("special", value=codes)))
    if finding.kind == "turn":
        trend = finding.detail[0]
        return h(
            "li", finding.text, button(f"Use {trend}", send("adopt", method="optimal", trend=trend))
        )
    return h("li", finding.text)
