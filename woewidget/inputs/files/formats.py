"""Tell a file's format from its first bytes, whatever the file is called."""

from __future__ import annotations

import re

from ...core.errors import WoeError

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
