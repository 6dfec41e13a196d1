"""A file's name and the options for reading it, which every reader is given."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ...core.errors import WoeError
from ...core.limits import MAX_CELL_CHARACTERS
from ...core.options import choose


@dataclass(frozen=True)
class TableFile:
    name: str
    sheet: str | int | None = None
    encoding: str | None = None
    sep: str | None = None
    decimal: str | None = None
    header: int | None = None
    #: Whether this is the metadata sheet, whose options are given in another way.
    metadata: bool = False

    def __post_init__(self) -> None:
        choose("decimal mark", self.decimal, (".", ",", None))
        counted = isinstance(self.header, int) and self.header >= 1
        if not (counted or self.header is None or self.headerless):
            raise WoeError(
                "header is the number of the row of names, from 1, or False if there is none, "
                f"not {self.header!r}."
            )
        sep = self.sep
        if sep is not None and not (isinstance(sep, str) and len(sep) == 1 and sep not in '"\r\n'):
            raise WoeError(f"sep must be one character, such as ';', ' ' or '\\t', not {sep!r}.")

    @property
    def headerless(self) -> bool:
        return self.header is False

    def remedy(self, option: str, value: object = None) -> str:
        """How to give an option for this file, in Python and on the command line."""
        shown = "" if value is None else repr(value)
        flag = f"no-{option}" if value is False else f"{option} {shown}".strip()
        if self.metadata:
            return f"metadata={{'path': ..., {option!r}: {shown or '...'}}} (--metadata-{flag})"
        return f"{option}={shown} (--{flag})"

    @contextmanager
    def read_as(self, kind: str) -> Iterator[None]:
        """Around a library's reader, since each raises errors of its own for a damaged file."""
        try:
            yield
        except (WoeError, Warning, MemoryError):
            raise
        except Exception as error:
            raise WoeError(
                f"{self.name} is a damaged {kind} file ({error}). Save it again."
            ) from error


def long_cell(where: str) -> WoeError:
    return WoeError(
        f"{where}: a cell is longer than the limit of {MAX_CELL_CHARACTERS:,} characters. "
        "Shorten it, or leave its column out."
    )
