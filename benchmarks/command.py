"""The peak memory of `woewidget scorecard`, on Linux or macOS: python -m benchmarks.command"""

from __future__ import annotations

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyarrow
import pyarrow.csv

from .common import heading, report, table

ROWS, COLUMNS = 500_000, 50
FRAME_BYTES = 8 * ROWS * (COLUMNS + 1)
RUNS = ("loans.csv", "loans.csv --select shrink --holdout 0.3", "loans.parquet", "large.parquet")


def write_files(folder: Path) -> None:
    """With three decimals, a Parquet file is small enough to be read without DuckDB."""
    df = table(ROWS, COLUMNS)
    df.to_parquet(folder / "large.parquet")
    df = df.round(3)
    pyarrow.csv.write_csv(pyarrow.table(df), folder / "loans.csv")
    df.to_parquet(folder / "loans.parquet")


def measure(folder: Path, arguments: str) -> None:
    file, *flags = arguments.split()
    program = "import sys; from woewidget.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "scorecard", folder / file, "--target", "bad", *flags]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, f"The command failed on {arguments}."
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1_024)
    seconds = time.perf_counter() - start
    report(arguments, f"{peak / 1e6:.0f} MB, {peak / FRAME_BYTES:.2f}x the frame; {seconds:.0f} s")


if __name__ == "__main__":
    heading("pyarrow")
    with tempfile.TemporaryDirectory() as name:
        # A child's peak starts from its parent's, so this process never holds the table.
        writer = multiprocessing.Process(target=write_files, args=[Path(name)])
        writer.start()
        writer.join()
        for run in RUNS:
            measure(Path(name), run)
