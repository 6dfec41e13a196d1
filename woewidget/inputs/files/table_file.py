"""A file to be read: its name and options, and its format, which its first bytes tell."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ...core.errors import WoeError
from ...core.limits import MAX_CELL_CHARACTERS
from ...core.options import choose

#: No signature lies further into a file than this.
HEAD_BYTES = 1_024

_READ = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](?:1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "tar": rb".{257}ustar(?:\0|  \0)",
    "xls": rb"\xd0\xcf\x11\xe0",
    "Parquet": rb"PAR1",
    "Feather": rb"ARROW1\0\0|FEA1\0",
    "Arrow stream": rb"\xff{4}..\0\0",
    "sas7bdat": rb"\0{12}\xc2\xea\x81\x60",
    "SAS transport": rb"HEADER RECORD\*{7}LIBRARY",
    "SAS transport 8": rb"HEADER RECORD\*{7}LIBV[89]",
    # Before Stata 13: the version, the byte order, and a 1.
    "Stata": rb"<stata_dta>|[\x66-\x73][\0-\2]\x01",
    "SPSS": rb"\$FL[23]",
    "SPSS portable": rb".{0,200}ASCII SPSS PORT FILE",
}
_REFUSED = {
    "a 7z archive": rb"7z\xbc\xaf\x27\x1c",
    "a RAR archive": rb"Rar!\x1a\x07",
    "a Zstandard archive": rb"\x28\xb5\x2f\xfd",
    "an LZ4 archive": rb"\x04\x22\x4d\x18",
    "a compress (.Z) archive": rb"\x1f\x9d",
    "an SQLite database": rb"SQLite format 3\0",
    "a DuckDB database": rb".{8}DUCK.\0",
    "an Access database": rb"\0\x01\0\0Standard (?:Jet|ACE)",
    "a dBase table": rb"[\x03\x30\x31\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{8}\0\0",
    "an HDF5 file": rb"\x89HDF",
    "a NetCDF file": rb"CDF[\x01\x02\x05]",
    "an ORC file": rb"ORC[\0-\x08\x0b-\x1f]|ORC\n.?[\0-\x08]|ORC..\0",
    "an Avro file": rb"Obj\x01",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "a NumPy array": rb"\x93NUMPY",
    "an R data file": rb"RD[ABX][23]\n|X\n\0\0\0[\x02\x03]",
    "a MATLAB file": rb"MATLAB \d\.\d MAT-file",
    "a SAS CPORT file": rb"\*\*COMPRESSED\*\*|LIB CONTROL",
    "a SAS catalog": rb"\0{12}\xc2\xea\x81\x63",
    "a PDF document": rb"%PDF-",
    "an RTF document": rb"\{\\rtf",
    "a PNG image": rb"\x89PNG",
    "a JPEG image": rb"\xff\xd8\xff",
    "a GIF image": rb"GIF8[79]a",
}
#: These are looked for after decoding.
_REFUSED_TEXT = {
    "an HTML page": r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|table|head|meta|div)[\s>]",
    "an XML document": r"\s*<(?:\?xml|!--|(\w+)[^<>]*>\s*<\w)",
    "an ARFF file": r"(?:%[^\n]*\n|\s)*@relation\s",
    "a Git LFS pointer, not the data that it stands for": r"version https://git-lfs",
}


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


def format_of(content: bytes) -> str | None:
    """The name of a binary format that is read, or None."""
    head = content[:HEAD_BYTES]
    return next((kind for kind, mark in _READ.items() if re.match(mark, head, re.DOTALL)), None)


def refuse_other_formats(content: bytes | str, name: str) -> None:
    text = isinstance(content, str)
    marks: dict = _REFUSED_TEXT if text else _REFUSED
    for kind, mark in marks.items():
        if re.match(mark, content[: 16 * HEAD_BYTES], re.IGNORECASE if text else re.DOTALL):
            raise not_read(name, kind)


def not_read(name: str, kind: str) -> WoeError:
    remedy = "Unpack it first" if kind.endswith("archive") else "Save it as CSV, xlsx or Parquet"
    return WoeError(f"{name} is {kind}, which woewidget does not read. {remedy}.")
