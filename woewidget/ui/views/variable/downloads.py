"""The files that the Export menu offers."""

from __future__ import annotations

import re
from dataclasses import replace

from ....api.binning_set import set_of
from ....codegen.dialects import DIALECTS
from ....report.excel import workbook
from ....storage import json_text, schema
from ....storage.document import Document
from ...state.session import Session
from ..base import Download

FORMATS = {
    "xlsx": "Excel workbook",
    "html": "HTML report",
    "json": "Saved bins (JSON)",
    "py": "Python module",
    "sas": "SAS DATA step",
} | {name: f"SQL for {dialect.title}" for name, dialect in DIALECTS.items()}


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
