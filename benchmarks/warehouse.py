"""Screen a 100M-row Parquet file through DuckDB, then edit: python -m benchmarks.warehouse

The file is simulated, takes about 2 GB of temporary disk, and is written by another process so
that the peak memory reported is the screening's alone.
"""

from __future__ import annotations

import multiprocessing
import resource
import sys
import tempfile
import time

import duckdb

import woewidget as ww

from .common import heading, report
from .editing import compare, explorer

ROWS = 100_000_000
QUIET = "SET enable_progress_bar = false"


def write(path: str) -> None:
    duckdb.execute(QUIET)
    normal = "sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random())"
    duckdb.sql(f"""
        COPY (
            SELECT *, (random() < 1 / (1 + exp(1.9 - 0.7 * x + (score - 650) / 200)))::INT AS bad
            FROM (
                SELECT {normal} AS x, exp(10 + {normal}) AS income,
                       CASE WHEN random() > 0.05 THEN (450 + 400 * random())::INT END AS gappy,
                       (450 + 400 * random())::INT AS score, 'r' || (12 * random())::INT AS region
                FROM range({ROWS})
            )
        ) TO '{path}'
    """)


def main() -> None:
    heading("duckdb", "narwhals")
    duckdb.execute(QUIET)
    with tempfile.TemporaryDirectory() as folder:
        writer = multiprocessing.get_context("spawn").Process(
            target=write, args=[f"{folder}/big.parquet"]
        )
        writer.start()
        writer.join()
        start = time.perf_counter()
        widget = ww.explore(
            duckdb.read_parquet(f"{folder}/big.parquet"), "bad", column="x", progress=False
        )
        seconds = time.perf_counter() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            1e9 if sys.platform == "darwin" else 1e6
        )
        counted = {int(binning.table()["rows"].sum()) for binning in widget.binnings.values()}
        if counted != {ROWS}:
            raise RuntimeError(f"Counted {counted} rows")
        figures = f"{peak:.2f} GB at peak, whole process; {seconds:.0f} s"
        report("Screen 100M rows x 5 columns", figures)
        compare(explorer(10_000), widget, "100M")


if __name__ == "__main__":
    main()
