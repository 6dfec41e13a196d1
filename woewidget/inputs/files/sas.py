"""SAS data sets and transport files."""

from __future__ import annotations

import io

import pandas as pd

from ...core.errors import WoeError
from .encodings import decode_text

_TRANSPORT = b"HEADER RECORD*******LIB"
_DATA_SET = bytes(12) + b"\xc2\xea\x81\x60"
#: pandas reads a transport file's 0 as the least positive IBM float.
_FALSE_ZERO = 16.0**-65


def is_sas(content: bytes) -> bool:
    return content.startswith((_TRANSPORT, _DATA_SET))


def read_sas(content: bytes, name: str, encoding: str | None) -> pd.DataFrame:
    transport = content.startswith(_TRANSPORT)
    if content.startswith(_TRANSPORT + b"V8"):
        raise WoeError(f"{name} is a version 8 transport file. Save it as version 5 or sas7bdat.")
    try:
        kind = "xport" if transport else "sas7bdat"
        with pd.read_sas(io.BytesIO(content), format=kind, encoding=None, iterator=True) as reader:
            frame = reader.read()
            declared = getattr(reader, "inferred_encoding", "unknown")
    except Exception as error:
        raise WoeError(
            f"{name} cannot be read as a SAS file ({error}). Export it again."
        ) from error
    encoding = encoding or (None if declared.startswith("unknown") else declared)
    for column, values in frame.items():
        if values.dtype == object:
            distinct = [cell for cell in values.dropna().unique() if isinstance(cell, bytes)]
            texts = decode_text(b"\x01".join(distinct), name, encoding or _plain(distinct)).split(
                "\x01"
            )
            frame[column] = values.map(
                {b: t or None for b, t in zip(distinct, texts, strict=False)}
            )
        elif transport:
            frame[column] = values.mask(values == _FALSE_ZERO, 0.0)
    return frame


def _plain(cells: list[bytes]) -> str | None:
    return "ascii" if all(cell.isascii() for cell in cells) else None
