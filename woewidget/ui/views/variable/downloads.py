"""The Export menu, and the files that it offers."""

from __future__ import annotations

import json
import re
from dataclasses import replace

from ....api.binning_set import set_of
from ....codegen.dialects import DIALECTS
from ....report.excel import workbook
from ....report.markup import Markup, h
from ....report.pasting import pasted_rows
from ....report.svg import slide_svg
from ....storage import json_text, schema
from ....storage.document import Document
from ...state.session import Session
from ..base import Download
from ..controls import button, choice, send

FORMATS = {
    "xlsx": "Excel workbook",
    "html": "HTML report",
    "json": "Saved bins (JSON)",
    "py": "Python module",
    "sas": "SAS DATA step",
} | {name: f"SQL for {dialect.title}" for name, dialect in DIALECTS.items()}
_PICTURES = {"png": "PNG picture", "svg": "SVG picture"}


def export_menu(session: Session) -> list[Markup]:
    kept = sum(entry.keep for entry in session.study.entries.values())
    scopes = {"all": f"all kept ({kept:,})", "one": "this variable"}
    # The cells are on the button already, since a browser copies only in the moment of a click.
    cells = json.dumps(pasted_rows(session.editor.committed))
    return [
        h(
            "div.ww-pictures",
            h("span.ww-quiet", "This variable"),
            (button(text, send("export", format=form)) for form, text in _PICTURES.items()),
            h(
                "button.ww-button",
                "Copy table",
                type="button",
                data_cells=cells,
                aria_live="polite",
            ),
        ),
        choice("Download", scopes, "all" if session.page.export_all else "one", send("scope")),
        h(
            "div.ww-formats",
            (button(text, send("export", format=form)) for form, text in FORMATS.items()),
        ),
    ]


def prepare_download(session: Session, form: str) -> Download:
    """The file for all kept variables or for the open one."""
    own_stem = re.sub(r"[^\w-]+", "_", str(session.name))[:80] + "_bins"
    if form in _PICTURES:
        # The browser draws a PNG from the SVG.
        return Download(f"{own_stem}.{form}", slide_svg(session.editor.committed).encode())
    document, stem = session.study.document(), "woe_bins"
    if not session.page.export_all:
        document, stem = Document({session.name: replace(session.entry, keep=True)}), own_stem
    if form == "xlsx":
        return Download(f"{stem}.xlsx", workbook(document))
    chosen = set_of(document)
    if form in DIALECTS:
        return Download(f"{stem}_{form}.sql", f"{chosen.to_sql(form)};\n".encode())
    writers = {
        "html": chosen.to_html,
        "json": lambda: json_text.dumps(schema.encode(document)) + "\n",
        "py": chosen.to_python,
        "sas": chosen.to_sas,
    }
    return Download(f"{stem}.{form}", writers[form]().encode())
