"""Read a table from a file as people save it."""

from __future__ import annotations

import gzip
import io
import os
import zipfile
import zlib
from pathlib import Path

import pandas as pd

from ...core.errors import WoeError, require
from ...core.options import choose
from ...storage.files import as_path
from .delimited import read_delimited
from .dtypes import to_frame
from .raw_table import RawTable
from .sas import is_sas, read_sas
from .spreadsheet import read_spreadsheet


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV, xlsx, Parquet or SAS file, telling them apart by their content.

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
        The character between values.
    decimal : {".", ","} or None, default None
        The decimal mark.
    header : int or None, default None
        The row of column names, counted from 1 as in a spreadsheet.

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
    choose("decimal mark", decimal, (".", ",", None))
    if header is not None and not (isinstance(header, int) and header >= 1):
        raise WoeError(f"header is the number of the row of names, from 1, not {header!r}.")
    found = read_raw(path, sheet=sheet, encoding=encoding, sep=sep, header=header)
    return to_frame(found, decimal) if isinstance(found, RawTable) else found


def read_raw(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    header: int | None = None,
) -> RawTable | pd.DataFrame:
    """A file's cells before text is read as numbers, or its frame if the format has types."""
    file = as_path(path)
    try:
        if is_parquet(file):
            return _read_parquet(file)
        content = file.read_bytes()
        if content.startswith(b"\x1f\x8b"):
            content = gzip.decompress(content)
    except (OSError, EOFError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise WoeError(f"Cannot read {file}: {reason}. Check the path and the file.") from error
    if content.startswith(b"PK\x03\x04"):
        if not zipfile.is_zipfile(io.BytesIO(content)):
            raise WoeError(
                f"{file.name} is a damaged or incomplete xlsx or zip file. Save it again."
            )
        return read_spreadsheet(content, file.name, sheet, header)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise WoeError(
            f"{file.name} is an old .xls workbook, or has a password. Save it as plain xlsx or CSV."
        )
    if is_sas(content):
        return read_sas(content, file.name, encoding)
    return read_delimited(content, file.name, encoding, sep, header)


def is_parquet(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.read(4) == b"PAR1"


def _read_parquet(file: Path) -> pd.DataFrame:
    require("pyarrow", "Reading Parquet")
    try:
        return pd.read_parquet(file)
    except (ValueError, OSError) as error:
        raise WoeError(
            f"{file.name} is a damaged Parquet file ({error}). Write it again."
        ) from error
