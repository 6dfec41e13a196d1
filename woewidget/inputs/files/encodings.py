"""Turn a file's bytes into text."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable
from typing import Any

from ...core.errors import WoeError, warn
from .table_file import TableFile

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_text(content: bytes, source: TableFile, declared: str | None = None) -> str:
    """Use the given, declared or marked encoding, else UTF-8, else a guess with a warning."""
    known = source.encoding or declared or _marked(content)
    try:
        return content.decode(known or "utf-8").lstrip("\ufeff")
    except LookupError as error:
        raise WoeError(f"Unknown encoding {known!r}. Try 'utf-8' or 'cp1252'.") from error
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    line = content.count(b"\n", 0, start) + 1
    guesses = {} if known else {"Windows-1252": _as_western(content)}
    if source.metadata and not known:
        # Other scripts can pass for GBK, so it is tried only where the text is mostly labels.
        guesses["GBK"] = _as_chinese(content)
    for guess, text in guesses.items():
        if text is not None:
            near = " ".join(text[max(0, start - 12) : start + 12].split())
            warn(
                f"{source.name} is not UTF-8, so it was read as {guess}: line {line} has {near!r}. "
                f"If that is wrong, pass {source.remedy('encoding')}, such as 'cp1250' or "
                "'mac_roman'."
            )
            return text
    if known is None and b"\0" in content[:2_000]:
        raise WoeError(
            f"{source.name} is neither text nor a format that woewidget knows. Save it as CSV, "
            "xlsx or Parquet."
        )
    raise WoeError(
        f"{source.name} is not {known or 'UTF-8'} text at line {line}. Pass its "
        f"{source.remedy('encoding')}, such as 'cp1250', 'gbk' or 'shift_jis'."
    )


def decode_cells(
    cells: Iterable[Any], source: TableFile, declared: str | None = None
) -> dict[bytes, str]:
    """The text of those cells that are bytes. They are decoded together, to one encoding."""
    raw = [cell for cell in cells if isinstance(cell, bytes)]
    joined = b"\x01".join(raw)
    known = declared or ("ascii" if joined.isascii() else None)
    return dict(zip(raw, decode_text(joined, source, known).split("\x01"), strict=False))


def _as_chinese(content: bytes) -> str | None:
    """GBK text, unless the bytes speak against it.

    Cyrillic falls among the rare characters, from lead byte D8 on, and Korean has only leads B0
    to C8, which about half of the common ones have.
    """
    try:
        text = content.decode("gbk")
    except UnicodeError:
        return None
    leads = [letter.encode("gbk")[0] for letter in set(text) if not letter.isascii()]
    common = sum(0xA1 <= lead < 0xD8 for lead in leads)
    korean = len(leads) > 4 and all(0xB0 <= lead <= 0xC8 for lead in leads)
    return text if common >= 0.8 * len(leads) and not korean else None


def _as_western(content: bytes) -> str | None:
    """Windows-1252 text, unless the bytes speak against it.

    Long runs of non-ASCII bytes are another script, and valid UTF-8 letters mean a damaged file.
    """
    if re.search(rb"\0|[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]", content):
        return None
    try:
        return content.decode("cp1252")
    except UnicodeError:
        return None


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # UTF-16 with no mark shows as a zero in every other byte.
    head = content[:2_000]
    for zeros, others, encoding in (
        (head[1::2], head[::2], "utf-16-le"),
        (head[::2], head[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None
