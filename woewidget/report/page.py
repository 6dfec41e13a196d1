"""A single HTML file for a model reviewer: the ranking, then each variable's bins and record."""

from __future__ import annotations

from typing import Any

from ..core.bins import LEVELS_IN_LABEL
from ..core.checks import checks_in_words
from ..storage.document import Document, Entry
from .card_html import scorecard_html, validation_html
from .markup import Markup, h
from .ranking import ranked
from .record import comparison_html, has_record, history_html, progress_line, standing
from .static import binning_html, summary_html
from .validation_tables import Validation

_STYLE = """
:root { color-scheme: light dark; background: Canvas; --woe-alarm: #c0245c; }
@media (prefers-color-scheme: dark) { :root { --woe-alarm: #f27ba4; } }
body { font: 14px/1.5 system-ui, sans-serif; max-width: 1280px; margin: 32px auto; padding: 0 1em }
table { border-collapse: collapse; font-size: 13px; }
th, td { padding: 3px 10px; text-align: right; vertical-align: top; }
tr { border-bottom: 1px solid #8884; }
section { margin-top: 36px; border-top: 2px solid #8886; break-inside: avoid; }
.scrolls { overflow-x: auto; }
.checks th, .checks td { text-align: left; }
.checks th, .checks td:first-child { white-space: nowrap; }
.failed { font-weight: 600; color: var(--woe-alarm); }
.text { text-align: left; }
.whole { white-space: nowrap; }
.comment { white-space: pre-wrap; overflow-wrap: anywhere; }
.history { width: 100%; }
.versions { display: flex; flex-wrap: wrap; gap: 12px 40px; }
.versions > div { flex: 1 1 380px; min-width: 0; }
.versions h4 { margin: 0; }
nav a { margin-right: 12px; }
"""


def report_page(document: Document) -> str:
    entries, recorded = ranked(document), has_record(document)
    title = "Scorecard report" if document.card else "WOE binning report"
    return _page(
        title,
        document.card
        and [
            h("div.scrolls", scorecard_html(document.card, folded=False), tabindex=0),
            h("h2", "The variables"),
        ],
        recorded and h("p", progress_line(document)),
        h("div.scrolls", summary_html(document, None), tabindex=0),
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
        (_section(entry, number, recorded) for number, entry in enumerate(entries)),
        _dropped(document),
    )


def validation_page(found: Validation) -> str:
    """The validation, and then the card that it is of."""
    both = validation_html(found, folded=False), scorecard_html(found.card, folded=False)
    first, second = (h("div.scrolls", part, tabindex=0) for part in both)
    return _page("Scorecard validation", first, h("section", h("h2", "The card"), second))


def _page(title: str, *content: Any) -> str:
    head = h("head", h("meta", charset="utf-8"), h("title", title), h("style", Markup(_STYLE)))
    main = h("main", h("h1", title), content)
    return f"<!doctype html>\n{h('html', head, h('body', main), lang='en')}\n"


def _dropped(document: Document) -> Markup | None:
    """A variable that was dropped has no section, but the reasons are part of the record."""
    entries = [document.entries[name] for name in document.ranking]
    parts = [
        [
            h("h3", entry.bins.variable.title),
            h("p", standing(entry)),
            bool(entry.history) and history_html(entry.history),
        ]
        for entry in entries
        if not entry.keep and (entry.history or entry.reviewed)
    ]
    return h("section", h("h2", "Dropped variables"), parts) if parts else None


def _section(entry: Entry, number: int, recorded: bool) -> Markup:
    bins = entry.bins
    variable, rules = bins.variable, bins.rules_in_force
    marks = {"Passed": ("td", "✓"), "Advice": ("td", "○"), "Failed": ("td.failed", "✕")}
    checks = [
        h("tr", h(marks[word][0], f"{marks[word][1]} {word}"), h("th", name), h("td", reason))
        for name, word, reason in checks_in_words(bins)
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
        recorded and h("p", standing(entry)),
        h("div.scrolls", binning_html(entry, table_notes=False), tabindex=0),
        long_groups,
        h("h3", "Checks"),
        h(
            "p",
            f"The checks ask for trend {rules.trend or 'none'}, and for at least "
            f"{100 * rules.small:g}% of the data in each bin.",
        ),
        h("table.checks", checks),
        comparison_html(entry),
        bool(entry.history) and [h("h3", "History"), history_html(entry.history)],
        id=f"v{number}",
    )
