"""The editor with its model on: python -m benchmarks.model_editing"""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
import statsmodels.api as sm

import woewidget as ww
from tests.ui.driver import Page, show
from woewidget.model.design_matrix import DesignMatrix

from .common import heading, race, report, versus
from .editing import editor
from .scorecard import applicants
from .tables import credit_files

#: Each cut is tried at this many of its allowed stops, evenly spread, or at all if they are fewer.
POSITIONS = 25
#: Asks the page for each allowed stop of a cut, with its IV and its estimated gain.
ALLOWED = """
editing.selectedCut = INDEX;
const [byIv, byGain] = [false, true].map(
  (byGain) => Object.assign(editing, { byGain }).scores.places);
return byIv.flatMap(({ stop, worth, breaksTrend, tooSmall }, n) =>
  breaksTrend || tooSmall ? [] : [[stop.value, worth, byGain[n].worth]]);
"""


def choices(df: pd.DataFrame) -> Iterator[list[float]]:
    """For each cut: whether the gain and IV pick the best refit, the error, and the fit lost."""
    widget = ww.explore(df, "bad", tidy=True, progress=False)
    widget.scorecard = ww.fit_scorecard(widget.binnings, df)
    session = widget._session
    page = Page(widget)
    for place, name in enumerate(widget.scorecard.variables):
        show(widget, name)
        own, model, fitted = session.editor, session.contribution, session.model.fitted
        for index in range(len(own.cuts)):
            places = np.array(page.run(ALLOWED.replace("INDEX", str(index))))
            places = places[:: len(places) // POSITIONS + 1]
            if len(places) < 3:
                continue
            stops, ivs, estimates = places.T
            deviances = []
            for to in stops.tolist():
                binned = list(fitted.binned)
                binned[place] = own.axis.moved(own.committed, index, to)
                matrix = DesignMatrix(binned, session.study.source.patterns(binned))
                deviances.append(matrix.fit(range(len(binned)), fitted.beta).deviance)
            gains = model.gain + fitted.deviance - np.array(deviances)
            picks = [gains[worth.argmax()] for worth in (estimates, ivs)]
            error = np.median(abs(estimates / gains - 1))
            yield [*(pick > gains.max() - 1e-6 for pick in picks), error, gains.max() - picks[0]]
    widget.close()


def accuracy() -> None:
    found = np.array([row for df in credit_files().values() for row in choices(df)])
    for name, hits in zip(("The gain", "IV"), found.T, strict=False):
        report(
            f"{name} picks a full refit's best position", f"{hits.sum():.0f} of {len(hits)} cuts"
        )
    report("Median error of the gain", f"{np.median(found[:, 2]):.2%}")
    report("Most deviance lost by its pick", f"{found[:, 3].max():.3f}")


def modelled(df: pd.DataFrame) -> ww.Explorer:
    widget = ww.explore(df, "bad", column="x0", progress=False)
    widget.scorecard = ww.fit_scorecard(widget.binnings, df, variables=list(widget.binnings))
    widget._session.open("x0")
    return widget


def speed() -> None:
    small, large = (modelled(applicants(rows, 15, 15)) for rows in (10_000, 1_000_000))
    few, many = race(editor(small, "preview"), editor(large, "preview"), rounds=200)
    figures = f"{many * 1e3:.2f} ms against {few * 1e3:.2f} ms at 10k: {many / few:.2f}x"
    report("Following a drag, 1M rows", figures)
    widget = modelled(df := applicants(100_000, 15, 15))
    release = editor(widget, "move")
    design = sm.add_constant(widget.binnings.transform(df).to_numpy())
    ours, theirs = race(release, lambda: sm.Logit(df["bad"], design).fit(disp=0), rounds=15)
    versus("A release, 100k x 15; statsmodels' Logit", ours, theirs)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    heading("statsmodels")
    accuracy()
    speed()
