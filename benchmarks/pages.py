"""The size of a page with no kernel, and the time that it takes to open."""

import statistics
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import woewidget as ww
from tests.browser.lab import chromium

ROWS, RUNS = 100_000, 7
#: From the request for the file until the frame after the IV is drawn.
DRAWN = """() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(() =>
    resolve(document.querySelector("[data-testid=iv]").textContent && performance.now()))))"""


def table(rng: np.random.Generator, columns: int) -> pd.DataFrame:
    values = rng.normal(size=(ROWS, columns))
    bad = rng.random(ROWS) < 1 / (1 + np.exp(2 - 0.3 * values[:, :10].sum(axis=1)))
    return pd.DataFrame(values).add_prefix("x").assign(bad=bad, weight=rng.uniform(0.2, 5, ROWS))


def main() -> None:
    rng, folder = np.random.default_rng(0), Path(tempfile.mkdtemp())
    df, other = table(rng, 100), table(rng, 100)
    plain = ww.screen(df, "bad", exclude=["weight"], progress=False)
    full = ww.screen(df, "bad", weight="weight", validation=other, progress=False)
    cases = {
        "One variable": plain["x0"],
        "With weights and a hold-out": full["x0"],
        "100 variables": plain,
        "100 with weights and a hold-out": full,
    }
    files = {name: folder / f"{n}.html" for n, name in enumerate(cases)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ww.WoeWarning)
        for name, result in cases.items():
            result.to_page(files[name])
    times = {name: [] for name in cases}
    with chromium() as browser:
        for _ in range(RUNS):
            for name, file in files.items():
                page = browser.new_page()
                page.goto(file.as_uri())
                times[name].append(page.evaluate(DRAWN))
                page.close()
    one = statistics.median(times["One variable"])
    for name, file in files.items():
        median = statistics.median(times[name])
        print(f"{name}: {file.stat().st_size / 1e3:,.0f} kB, {median:.0f} ms, {median / one:.1f}x")
        file.unlink()
    folder.rmdir()


if __name__ == "__main__":
    main()
