"""Parquet, Feather and Arrow streams, which carry their types."""

from __future__ import annotations

import io
import warnings
from pathlib import Path

import pandas as pd

from ...core.errors import require
from .source import TableFile


def read_columnar(data: Path | bytes, kind: str, source: TableFile) -> pd.DataFrame:
    pyarrow = require("pyarrow", f"Reading {kind}", extra="parquet")
    stream = io.BytesIO(data) if isinstance(data, bytes) else data
    with source.read_as(kind), warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about Feather's first version
        if kind == "Arrow stream":
            return pyarrow.ipc.open_stream(data).read_pandas()
        return pd.read_parquet(stream) if kind == "Parquet" else pd.read_feather(stream)
