"""Lazy and distributed frames. Rows stay in their engine; only aggregates come back."""

from __future__ import annotations

from typing import Any

from ...core.errors import WoeError
from ..frames import library
from .base import Engine


def open_engine(frame: Any) -> Engine:
    if type(frame).__module__.startswith("pyspark.pandas"):
        raise WoeError("This is a pandas-on-Spark frame. Pass its .to_spark() instead.")
    if library(frame) == "polars":
        from .polars import PolarsEngine

        return PolarsEngine(frame)
    from .sql import DuckDBEngine, SparkEngine

    return DuckDBEngine(frame) if library(frame) == "duckdb" else SparkEngine(frame)
