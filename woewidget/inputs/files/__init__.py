"""Read a table from a file as people save it."""

from __future__ import annotations

import io
import os
import re
import warnings
from pathlib import Path

import pandas as pd

from ...core.errors import WoeError, require
from ...storage.files import as_path
from . import sas, spss, stata
from .archives import unpack
from .blocks import in_blocks
from .delimited import read_delimited
from .dtypes import to_frame
from .encodings import decode_text
from .json_lines import is_json, read_json_rows
from .raw_table import RawTable
from .spreadsheet import Merit, read_spreadsheet
from .table_file import HEAD_BYTES, TableFile, format_of, refuse_other_formats

_STATISTICAL = {
    "sas7bdat": sas.read_sas7bdat,
    "SAS transport": sas.read_transport,
    "SAS transport 8": sas.read_transport_8,
    "Stata": stata.read_stata,
    "SPSS": spss.read_spss,
    "SPSS portable": spss.read_spss,
}
#: About this many cells of a Parquet file are read at a time.
_PARQUET_CELLS = 1_000_000


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
) -> pd.DataFrame:
    """Read a table from a file, whose format is told from its content.

    It reads CSV and other separated text, JSON lines, Excel, Parquet, Feather, SAS, Stata and SPSS,
    also inside zip, gzip, bz2, xz or tar.

    The encoding, separator, decimal mark and header row are found from the file. Where the file
    leaves one in doubt, the message names the option that settles it.

    Parameters
    ----------
    path : str or path
        The file.
    sheet : str, int or None, default None
        A workbook's sheet, by its name or its place from 0.
    encoding : str or None, default None
        Such as "cp1250", for text that is not UTF-8 or UTF-16.
    sep : str or None, default None
        The character between values. " " also stands for runs of spaces.
    decimal : {".", ","} or None, default None
        The decimal mark.
    header : int, False or None, default None
        The row of column names, counted from 1 as in a spreadsheet. False if there is none: the
        columns are then named column_1, column_2 and so on.

    Returns
    -------
    DataFrame
        Numbers, dates and booleans have their types.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp(), "loans.csv")
    >>> _ = path.write_text("Loans, March\\n\\nrate;bad\\n13,5;1\\n.;0\\n")
    >>> read_table(path)["rate"].tolist()
    [13.5, nan]
    """
    file = as_path(path)
    found = read_raw(file, TableFile(file.name, sheet, encoding, sep, decimal, header))
    return to_frame(found) if isinstance(found, RawTable) else found


def read_raw(file: Path, source: TableFile, merit: Merit | None = None) -> RawTable | pd.DataFrame:
    """A file's cells before text is read as numbers, or its frame if the format has types."""
    try:
        if file.is_file() and is_parquet(file):
            return _read_columnar(file, "Parquet", source)
        if source.encoding is None and (blocks := in_blocks(file)) and _is_delimited(blocks[0]):
            refuse_other_formats(blocks[0].encode(), source.name)
            if source.sep is None:
                refuse_other_formats(blocks[0], source.name)
            return read_delimited(blocks[0], source, blocks[1])
        content = file.read_bytes()
    except OSError as error:
        reason = error.strerror or error
        raise WoeError(f"Cannot read {file}: {reason}. Check the path and the file.") from error
    content, kind = unpack(content, source)
    if kind is None:
        return _read_text(content, source)
    with source.read_as(kind):
        if kind in _STATISTICAL:
            return _STATISTICAL[kind](content, source)
        if kind in ("xlsx", "xls"):
            return read_spreadsheet(content, kind, source, merit)
    return _read_columnar(content, kind, source)


def is_parquet(file: Path) -> bool:
    with file.open("rb") as stream:
        return format_of(stream.read(HEAD_BYTES)) == "Parquet"


def _is_delimited(text: str) -> bool:
    return not (text.startswith("```") or is_json(text))


def _read_text(content: bytes, source: TableFile) -> RawTable:
    refuse_other_formats(content, source.name)
    text = decode_text(content, source).rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise WoeError(
            f"{source.name} is not a text file, as line {line:,} has a NUL character. Take that "
            "out, or save the table as CSV, xlsx or Parquet."
        )
    if text.startswith("```"):  # pasted from Markdown; the line numbers stay as they are
        text = re.sub("(?m)^```.*", "", text)
    if source.sep is None:
        refuse_other_formats(text, source.name)
        if is_json(text):
            return read_json_rows(text, source)
    return read_delimited(text, source)


def _read_columnar(data: Path | bytes, kind: str, source: TableFile) -> pd.DataFrame:
    """Parquet, Feather and Arrow streams, which carry their types."""
    pyarrow = require("pyarrow", f"Reading {kind}", extra="parquet")
    stream = io.BytesIO(data) if isinstance(data, bytes) else data
    with source.read_as(kind), warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about Feather's first version
        if kind == "Arrow stream":
            return pyarrow.ipc.open_stream(data).read_pandas()
        frame = _read_parquet(stream) if kind == "Parquet" else pd.read_feather(stream)
    pyarrow.default_memory_pool().release_unused()
    return frame


def _read_parquet(stream: Path | io.BytesIO) -> pd.DataFrame:
    """A large file is read some columns at a time, since each is held twice while it is read."""
    import pyarrow.parquet

    with pyarrow.parquet.ParquetFile(stream) as file:
        schema, rows = file.schema_arrow, file.metadata.num_rows
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    names = [name for name in schema.names if name not in index]
    step = max(_PARQUET_CELLS // max(rows, 1), len(names) // 20, 1)
    if step >= len(names) or len(set(names)) < len(names):
        return pd.read_parquet(stream)
    parts = [
        pd.read_parquet(stream, columns=names[start : start + step], use_threads=False)
        for start in range(0, len(names), step)
    ]
    frame = pd.concat([part.reset_index(drop=True) for part in parts], axis=1)
    frame.index, frame.attrs = parts[0].index, parts[0].attrs
    return frame
