"""`cross_validate`: the Gini to expect of a card, with every choice made again in each fold."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import WoeError, WoeWarning, listing, plural, warn
from ..core.options import whole_number
from ..inputs import frames
from ..inputs.samples import read_sample
from ..inputs.targets import target_options
from ..model.selection import NothingEntered
from ..screening.suspects import may_leak
from .calls import screen
from .exports import document_of
from .model_calls import fit_scorecard

#: The arguments of `fit_scorecard` that `screen` does not share. `max_pvalue` is the card's.
_OF_THE_CARD = inspect.signature(fit_scorecard).parameters.keys() - {
    *("binnings", "data", "target", "weight", "frequency", "bad", "good")
}


class CrossValidation:
    """How cards do on rows that had no say in their bins or variables. See `ww.cross_validate`."""

    def __init__(self, folds: list[dict[str, Any]], variables: list[list[Hashable]]) -> None:
        self._folds, self._variables = folds, variables

    @property
    def gini(self) -> float:
        """The Gini to expect: the mean over the held-out folds."""
        return float(self.folds()["gini"].mean())

    @property
    def gini_std(self) -> float:
        """The standard deviation of the folds' Ginis."""
        return float(self.folds()["gini"].std())

    def folds(self) -> pd.DataFrame:
        """List the folds.

        Returns
        -------
        DataFrame
            A row per `fold`: its held-out `rows`, `gini` and `ks`, and its card's `training_gini`
            and number of `variables`. A fold in which no variable entered has a Gini of 0.
        """
        return pd.DataFrame(self._folds, pd.RangeIndex(1, len(self._folds) + 1, name="fold"))

    def variables(self) -> pd.DataFrame:
        """Say how often each variable was chosen.

        Returns
        -------
        DataFrame
            A row per `variable` that any card had, the most often chosen first: the number of
            `folds` that chose it, their `share` of all folds, and its `mean_place` in the order
            of entry.
        """
        places: dict[Hashable, list[int]] = {}
        for chosen in self._variables:
            for place, name in enumerate(chosen, 1):
                places.setdefault(name, []).append(place)
        frame = pd.DataFrame(
            [(len(own), len(own) / len(self._folds), np.mean(own)) for own in places.values()],
            pd.Index(list(places), name="variable", tupleize_cols=False),
            ["folds", "share", "mean_place"],
        )
        return frame.sort_values(["folds", "mean_place"], ascending=[False, True], kind="stable")

    def __repr__(self) -> str:
        folds, counts = self.folds(), self.variables()["folds"]
        always, ginis = counts == len(folds), folds["gini"]
        lines = [
            f"Gini {self.gini:.3f} on held-out rows, from {ginis.min():.3f} to {ginis.max():.3f} "
            f"in {len(folds)} folds; {folds['training_gini'].mean():.3f} in training"
        ]
        if always.any():
            lines.append(f"Always chosen: {', '.join(map(str, counts.index[always]))}")
        if not always.all():
            some = (f"{name} ({times})" for name, times in counts[~always].items())
            lines.append(f"Chosen in some folds: {', '.join(some)}")
        return "\n".join(lines)


def cross_validate(
    data: Any,
    target: Hashable,
    *,
    folds: int = 5,
    seed: int = 0,
    tidy: bool = True,
    select: str = "shrink",
    **options: Any,
) -> CrossValidation:
    """Find the Gini to expect of a card, by binning, tidying and selecting afresh in each fold.

    A card's Gini on its own training rows is too high, most of all on a small or wide table.

    Parameters
    ----------
    data : DataFrame
        A pandas or Polars frame, or a PyArrow Table.
    target : Hashable
        The column that says good or bad.
    folds : int, default 5
        How many parts to split the rows into. Each has the same share of bads.
    seed : int, default 0
        For the random split.
    tidy : bool, default True
        As in `screen`, but on unless you turn it off.
    select : str, default "shrink"
        As in `fit_scorecard`.
    options : Any
        Further options of `screen` and of `fit_scorecard`. `max_pvalue` is the card's.

    Returns
    -------
    CrossValidation
        Its `gini`, with tables of the `folds()` and of the `variables()` chosen.

    Examples
    --------
    >>> import woewidget as ww
    >>> df = ww.datasets.loans(4_000)
    >>> found = ww.cross_validate(df, "bad", columns=["bureau_score", "ltv", "noise"])
    >>> found.variables().index[0]
    'bureau_score'
    """
    count = whole_number("folds", folds, 2, 100)
    rng = np.random.default_rng(whole_number("seed", seed, 0, 2**63))
    if "validation" in options:
        raise WoeError("cross_validate makes its own hold-outs. Leave out validation=.")
    of_card = {name: options.pop(name) for name in _OF_THE_CARD & options.keys()}
    rows, chosen, suspects = [], [], dict[Hashable, None]()
    for train, test in _splits(_in_memory(data), target, options, count, rng):
        screened = screen(train, target, tidy=tidy, **{"progress": False} | options)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", WoeWarning)  # each fold would say the same
            try:
                card = fit_scorecard(screened, train, select=select, **of_card)  # type: ignore[arg-type]
            except NothingEntered:
                card = None
            found = card and card.evaluate(test)
            trained = card.evaluate(train).gini if card else 0.0
        size = len(test) if (times := options.get("frequency")) is None else test[times].sum()
        chosen.append(card.variables if card else [])
        rows.append(
            {
                "rows": int(size),
                "gini": found.gini if found else 0.0,
                "ks": found.ks if found else 0.0,
            }
            | {"training_gini": trained, "variables": len(chosen[-1])}
        )
        entries = document_of(screened).entries
        suspects |= {name: None for name in chosen[-1] if may_leak(entries[name])}
    if suspects:
        warn(
            f"The cards rest on {listing(suspects)}, which may not be known at the time of the "
            "decision. Cross-validation cannot show that. Leave any such out with exclude=."
        )
    return CrossValidation(rows, chosen)


def _in_memory(data: Any) -> pd.DataFrame:
    if frames.is_lazy(data):
        raise WoeError(
            "cross_validate splits the rows in memory. Fetch the table, or a sample of it, first. "
            "A table too large for that needs only a hold-out: see validation= in screen."
        )
    if isinstance(frame := frames.as_frame(data), pd.DataFrame):
        return frame
    frames.refuse_duplicates(names := frames.column_names(frame))
    return pd.DataFrame({name: frames.get_column(frame, name) for name in names})


def _splits(
    frame: pd.DataFrame, target: Hashable, options: dict[str, Any], count: int, rng: Any
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """The rows to fit on and those held out. A row with a frequency is shared between them."""
    roles = frames.Roles(target, options.get("weight"), None, options.get("frequency"))
    roles.check(list(frame.columns), fitting=True)
    y, weight, _, frequency = (None if name is None else frame[name] for name in roles)
    reading = target_options(options.get("bad"), options.get("good"), options.get("clip", False))
    sample = read_sample(y, weight, frequency, reading)
    frame, outcome = frame if sample.kept is None else frame[sample.kept], sample.outcome
    times = np.ones(len(frame), int) if outcome.frequency is None else outcome.frequency.astype(int)
    if (fewest := min(times[outcome.bad > 0].sum(), times[outcome.bad < 1].sum())) < 2 * count:
        raise WoeError(
            f"The rarer class has only {plural(int(fewest), 'row')}, and {count} folds need "
            f"{2 * count}. Ask for fewer folds."
        )
    # The rows are dealt out in turn, shuffled within each outcome.
    order = np.lexsort((rng.random(len(frame)), outcome.bad))
    ends = np.empty_like(times)
    ends[order] = times[order].cumsum()
    for fold in range(count):
        held = (ends + fold) // count - (ends - times + fold) // count
        train, test = frame[held < times], frame[held > 0]
        if frequency is not None:
            train, test = train.copy(), test.copy()
            train[roles.frequency], test[roles.frequency] = (
                (times - held)[held < times],
                held[held > 0],
            )
        yield train, test
