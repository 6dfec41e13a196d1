"""The Export menu, and the files that it offers."""

from __future__ import annotations

import re
from dataclasses import replace

from ....api.binning_set import set_of
from ....codegen.dialects import DIALECTS
from ....report.excel import workbook
from ....report.markup import Markup, h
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


def export_menu(session: Session) -> list[Markup]:
    kept = sum(entry.keep for entry in session.study.entries.values())
    scopes = {"all": f"all kept ({kept:,})", "one": "this variable"}
    return [
        choice("Download", scopes, "all" if session.page.export_all else "one", send("scope")),
        h(
            "div.ww-formats",
            (button(text, send("export", format=form)) for form, text in FORMATS.items()),
        ),
    ]


def prepare_download(session: Session, form: str) -> Download:
    """The file for all kept variables or for the open one."""
    document, stem = session.study.document(), "woe_bins"
    if not session.page.export_all:
        document = Document({session.name: replace(session.entry, keep=True)})
        stem = re.sub(r"[^\w-]+", "_", str(session.name))[:80] + "_bins"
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
