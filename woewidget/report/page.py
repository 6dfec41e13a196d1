"""A single HTML file for a model reviewer: the ranking, then each variable's bins and checks."""

from __future__ import annotations

from ..core.bins import LEVELS_IN_LABEL
from ..core.checks import run_checks
from ..storage.document import Document, Entry
from .markup import Markup, h
from .ranking import ranked
from .static import binning_html, summary_html

_STYLE = """
:root { color-scheme: light dark; }
body { font: 14px/1.5 system-ui, sans-serif; max-width: 1100px; margin: 32px auto; padding: 0 1em }
table { border-collapse: collapse; font-size: 13px; }
th, td { padding: 3px 10px; text-align: right; vertical-align: top; }
tr { border-bottom: 1px solid #8884; }
section { margin-top: 36px; border-top: 2px solid #8886; break-inside: avoid; }
.woewidget-static { overflow-x: auto; }
.checks th, .checks td { text-align: left; }
.checks th, .checks td:first-child { white-space: nowrap; }
.failed { font-weight: 600; color: #d6457a; }
nav a { margin-right: 12px; }
"""


def report_page(document: Document) -> str:
    entries = ranked(document)
    head = h(
        "head",
        h("meta", charset="utf-8"),
        h("title", "WOE binning report"),
        h("style", Markup(_STYLE)),
    )
    body = h(
        "body",
        h("h1", "WOE binning report"),
        summary_html(document, None),
        h(
            "nav",
            h(
                "p",
                (
                    [h("a", entry.bins.variable.title, href=f"#v{n}"), " "]
                    for n, entry in enumerate(entries)
                ),
            ),
        ),
        (_section(entry, number) for number, entry in enumerate(entries)),
    )
    return f"<!doctype html>\n{h('html', head, body, lang='en')}\n"


def _section(entry: Entry, number: int) -> Markup:
    bins = entry.bins
    variable, rules = bins.variable, bins.rules_in_force
    checks = [
        h(
            "tr",
            h("td", "✓ Passed") if passed else h("td.failed", "✕ Failed"),
            h("th", name),
            h("td", reason),
        )
        for name, passed, reason in run_checks(bins)
    ]
    long_groups = [
        h(
            "details",
            h("summary", f"All {len(group):,} levels of bin {row}"),
            ", ".join(map(variable.text, group)),
        )
        for row, group in enumerate(bins.layout.groups, 1)
        if len(group) > LEVELS_IN_LABEL
    ]
    return h(
        "section",
        h("h2", variable.title),
        binning_html(entry, table_notes=False),
        long_groups,
        h("h3", "Checks"),
        h("p", f"Held to trend {rules.trend or 'none'} and at least {100 * rules.small:g}% a bin."),
        h("table.checks", checks),
        id=f"v{number}",
    )
