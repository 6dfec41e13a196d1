"""A document to and from strict JSON. The manual's reference describes the format."""

from __future__ import annotations

from typing import Any

from ..core.card import Choices
from ..core.findings import Assessment, Change, Finding
from ..core.options import choose
from .bins_schema import decode_bins, encode_bins
from .card_schema import decode_card, decode_choices, encode_card, encode_choices
from .document import Document, Entry
from .migrations import VERSION, Json, upgraded
from .values import (
    NameWriter,
    decode_level,
    decode_name,
    decode_real,
    decode_texts,
    encode_level,
    encode_name,
    encode_real,
    must,
)

FORMAT = "woewidget"


def envelope(variables: list[Any], single: bool = False, skipped: Any = ()) -> Json:
    return {
        "format": FORMAT,
        "version": VERSION,
        "kind": "binning" if single else "set",
        "variables": variables,
        "skipped": list(skipped),
    }


def encode(document: Document, write_name: NameWriter | None = None) -> Json:
    write_name = write_name or encode_name
    variables = [encode_entry(entry, write_name) for entry in document.entries.values()]
    skipped = [
        {"name": write_name(name), "kind": why.kind, "reason": why.text}
        for name, why in document.skipped.items()
    ]
    data = envelope(variables, document.single, skipped)
    if document.card is not None:
        data |= {"kind": "scorecard", "scorecard": encode_card(document.card, write_name)}
    return data


def decode(data: Json) -> Document:
    """Raises WoeError, KeyError, TypeError or the like on anything malformed."""
    data = upgraded(data)
    choose("kind", data["kind"], ("binning", "set", "scorecard"))
    entries = {decode_name(entry["name"]): _decode_entry(entry) for entry in data["variables"]}
    single = data["kind"] == "binning"
    must(len(entries) == len(data["variables"]), "a variable appears twice")
    must(not single or len(entries) == 1, "a single binning must have one variable")
    skipped = {
        decode_name(item["name"]): Finding(str(item["kind"]), str(item["reason"]))
        for item in data["skipped"]
    }
    if "model" in data:
        decode_model(data["model"])
    binned = {name: entry.bins for name, entry in entries.items()}
    card = decode_card(data["scorecard"], binned) if data["kind"] == "scorecard" else None
    return Document(entries, single, skipped, card)


def encode_model(choices: Choices) -> Json:
    """An editor's model. Any card in it is written as in a file of its own."""
    data = encode_choices(choices, encode_name)
    if (card := choices.card) is not None:
        entries = {term.name: Entry(term.bins) for term in card.terms if term.bins}
        data["card"] = encode(Document(entries, card=card))
    return data


def decode_model(data: Json) -> Choices:
    return decode_choices(data, decode(data["card"]).card if "card" in data else None)


def encode_entry(entry: Entry, write_name: NameWriter | None = None) -> Json:
    name, found = entry.bins.variable.name, entry.assessment
    return {
        "name": (write_name or encode_name)(name),
        "keep": entry.keep,
        **encode_bins(entry.bins),
        "assessment": found
        and {
            "cv_iv": encode_real(found.cv_iv),
            "findings": [
                f._asdict() | {"detail": list(map(encode_level, f.detail))} for f in found.findings
            ],
        },
        "figures": {key: encode_real(value) for key, value in entry.figures.items()},
        "reviewed": entry.reviewed,
        "before_editing": entry.automatic and encode_bins(entry.automatic),
        "history": [
            {
                key: v if isinstance(v, str) else encode_real(v)
                for key, v in change._asdict().items()
            }
            for change in entry.history
        ],
    }


def _decode_entry(entry: Json) -> Entry:
    def finding(item: Json) -> Finding:
        kind, reason, remedy = decode_texts(item[key] for key in ("kind", "reason", "remedy"))
        return Finding(kind, reason, remedy, tuple(map(decode_level, item["detail"])))

    def change(item: Json) -> Change:
        words = ("when", "action", "reason", "comment")
        fields: Json = {key: str(v) if key in words else decode_real(v) for key, v in item.items()}
        return Change(**fields)

    found = entry["assessment"]
    return Entry(
        decode_bins(entry),
        bool(entry["keep"]),
        found and Assessment(decode_real(found["cv_iv"]), tuple(map(finding, found["findings"]))),
        {key: decode_real(value) for key, value in entry["figures"].items()},
        tuple(map(change, entry["history"])),
        bool(entry["reviewed"]),
        entry["before_editing"] and decode_bins(entry["before_editing"] | {"name": entry["name"]}),
    )
