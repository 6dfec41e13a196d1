"""Turn a file's bytes into text."""

from __future__ import annotations

import codecs
import re

from ...core.errors import WoeError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_text(content: bytes, name: str, encoding: str | None) -> str:
    """Use the given or marked encoding, else UTF-8, else Windows-1252 with a warning."""
    known = encoding or _marked(content)
    try:
        return content.decode(known or "utf-8").lstrip("\ufeff")
    except LookupError as error:
        raise WoeError(f"Unknown encoding {encoding!r}. Try 'utf-8' or 'cp1252'.") from error
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    line = content.count(b"\n", 0, start) + 1
    if known is None and (text := _as_western(content)) is not None:
        near = " ".join(text[max(0, start - 12) : start + 12].split())
        warn(
            f"{name} is not UTF-8, so it was read as Windows-1252: line {line} has {near!r}. "
            "If that is wrong, pass encoding=, such as 'cp1250' or 'mac_roman'."
        )
        return text
    raise WoeError(
        f"{name} is not {known or 'UTF-8'} text at line {line}. If it is a text file, pass its "
        "encoding=, such as 'cp1250' or 'shift_jis'; else save it as CSV, xlsx or Parquet."
    )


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
