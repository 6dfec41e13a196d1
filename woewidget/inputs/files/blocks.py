"""A large text file as blocks of whole rows, so that all of it is never in memory at once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from .headers import LOOK_AHEAD
from .table_file import format_of

BLOCK_BYTES = 2**22
#: The first block must hold the lines that the separator and the header are found from.
_FIRST_LINES = 5 * LOOK_AHEAD


@dataclass(frozen=True)
class LaterBlocks:
    """All of a file's blocks but the first. Each pass over them reads the file again."""

    file: Path

    def __iter__(self) -> Iterator[bytes]:
        return islice(_blocks(self.file), 1, None)


class GrowingColumn:
    """One column, from its piece in each block. Numbers go straight to their final place."""

    def __init__(self, rows: int) -> None:
        self._rows, self._filled = rows, 0
        self._numbers, self._others = np.zeros(0), list[pd.Series]()

    def add(self, piece: pd.Series) -> None:
        if self._others or piece.dtype.kind not in "iuf":
            self._others.append(piece)
            return
        if not self._filled:
            self._numbers = np.zeros(self._rows, piece.dtype)
        self._numbers = self._numbers.astype(np.result_type(self._numbers, piece.dtype), copy=False)
        self._numbers[self._filled : self._filled + len(piece)] = piece.to_numpy()
        self._filled += len(piece)

    def whole(self) -> pd.Series:
        """It holds objects if the pieces' types clash."""
        numbers = pd.Series(self._numbers[: self._filled], copy=False)
        if not self._others:
            return numbers
        pieces = [numbers, *self._others] if self._filled else self._others
        if len({piece.dtype for piece in pieces}) > 1:
            pieces = [piece.astype(object) for piece in pieces]
        return pd.concat(pieces, ignore_index=True)


def in_blocks(file: Path) -> tuple[str, LaterBlocks] | None:
    """The first block and the others, if the file is large and is plain UTF-8 throughout."""
    if not file.is_file() or file.stat().st_size < 4 * BLOCK_BYTES:
        return None
    with file.open("rb") as stream:
        if format_of(stream.read(BLOCK_BYTES)) is not None:
            return None
    blocks = _blocks(file)
    first = next(blocks)
    if not _is_plain(first) or not (later := next(blocks, None)):
        return None
    if not (_is_plain(later) and all(map(_is_plain, blocks))):
        return None
    return first.decode().lstrip("\ufeff"), LaterBlocks(file)


def _blocks(file: Path) -> Iterator[bytes]:
    """Each ends with a line break that is outside quotes. The last ends with only one."""
    with file.open("rb") as stream:
        block = b"".join(islice(stream, _FIRST_LINES)) + stream.read(BLOCK_BYTES)
        while True:
            parts = [block, stream.readline()]
            open_quote = (b'"' in block and block.count(b'"')) + parts[1].count(b'"')
            while open_quote % 2 and parts[-1]:
                parts.append(stream.readline())
                open_quote += parts[-1].count(b'"')
            # Empty lines may be the file's last, so they go with this block.
            while (line := stream.readline()) and not line.strip(b"\r\n"):
                parts.append(line)
            block = b"".join(parts)
            block = block.replace(b"\r\n", b"\n") if b"\r" in block else block
            if not line:
                yield block.rstrip(b"\n") + b"\n"
                return
            yield block
            block = line + stream.read(BLOCK_BYTES)


def _is_plain(block: bytes) -> bool:
    try:
        block.decode()
    except UnicodeError:
        return False
    return not any(byte in block for byte in (b"\0", b"\r", b"\x1a"))
