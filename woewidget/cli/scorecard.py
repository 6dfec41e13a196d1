"""`woewidget scorecard`: from a file to a fitted card, and the files asked for."""

from __future__ import annotations

import re
import warnings
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..api.binning import Binning, bins_of
from ..api.binning_set import BinningSet
from ..api.calls import load, screen
from ..api.exports import document_of
from ..api.model_calls import open_training, select_and_fit
from ..api.scorecard import Scorecard, card_of, scorecard_of
from ..core.card import Scaling, checked_bad_rate
from ..core.decimals import Flags
from ..core.errors import WoeError, warn
from ..core.options import whole_number
from ..fitting.sources import open_other_rows
from ..inputs.frames import Roles
from ..model.card_fitting import FittedCard
from ..model.scoring import recount_all
from ..model.selection import SELECTIONS, NothingEntered, SelectionOptions
from .data import open_data, screening_options, through_duckdb
from .outputs import CARD_SUFFIXES, check_destinations, write_outputs
from .printing import SampleFigures, card_lines, print_lines

#: The options of `fit_scorecard` that are a flag of the same name, with their type and help.
_FLAGS: dict[str, tuple[type, str]] = {
    "points": (float, "The score that stands for --odds (default: 600)"),
    "odds": (float, "Goods to one bad (default: 50)"),
    "pdo": (float, "The points that double the odds (default: 20)"),
    "max_variables": (int, "Stop selecting at this many"),
    "population_bad_rate": (float, "The true bad rate, if the file holds too many or too few bads"),
}
#: The options of `screen` that say how rows are read, and so apply to saved bins too.
_OF_ROWS = ("bad", "good", "weight", "frequency")
#: How messages name an option of `fit_scorecard`. --max-pvalue is another, for neighbouring bins.
_SPELLINGS = {
    "max_pvalue": "--entry-pvalue",
    "variables=": "--variable",
    **{f"{name}=": f"--{name}" for name in ("force", "bad", "weight", "frequency")},
}


def add_model_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the model")
    add = group.add_argument
    add("--bins", type=Path, metavar="FILE", help="Use the bins in a saved or state file")
    for name, (kind, text) in _FLAGS.items():
        add(f"--{name.replace('_', '-')}", type=kind, metavar="N", help=text)
    add("--select", choices=SELECTIONS, help="How variables are chosen (default: likelihood)")
    add("--entry-pvalue", type=float, metavar="P", help="The p-value that a variable needs")
    add("--force", action="append", metavar="NAME", help="Enter it first; may be repeated")
    add("--variable", action="append", metavar="NAME", help="Use exactly these; may be repeated")
    add = group.add_mutually_exclusive_group().add_argument
    add("--holdout", type=float, metavar="SHARE", help="Test on this share of rows, such as 0.3")
    add("--validation", type=Path, metavar="FILE", help="Test on the rows of a second file")
    group.add_argument("--seed", type=int, default=0, help="Which rows --holdout takes")


def scorecard_file(given: Namespace) -> int:
    check_destinations(given, CARD_SUFFIXES, given.bins, given.validation)
    options = screening_options(given)
    binnings = None if given.bins is None else _saved_bins(given, options)
    train, test = _rows(given, binnings)
    if binnings is None:
        # Binning is the lesser part of the time here, and workers would hold memory during the fit.
        how = {"validation": test if given.validation else None, "n_jobs": 1} | options
        binnings = screen(train, given.target, **how)
    fitted, screened = _fitted(binnings, train, given, options), document_of(binnings)
    card, held_back = scorecard_of(fitted.card, screened.entries), bool(fitted.held_back)
    notes = [_as_flags(note) for note in (*fitted.doubts, *fitted.remarks)]
    del fitted  # it has several figures for each row
    tested = {"training": _tested_on(card, train, given.population_bad_rate, show_psi=False)}
    if given.validation:
        tested["validation"] = _tested_on(card, test, None, show_psi=True)
    elif test is not None:
        # Rows drawn at random are as oversampled as the rest, and cannot have drifted.
        tested["held out"] = _tested_on(card, test, given.population_bad_rate, show_psi=False)
    faults = write_outputs(card, given)
    notes += _about_the_test(given)
    print_lines(card_lines(card_of(card), held_back, screened, tested, notes))
    if faults:
        raise WoeError("\n".join(faults))
    return 0


def _saved_bins(given: Namespace, options: dict[str, Any]) -> BinningSet:
    if options.keys() - {*_OF_ROWS, "exclude", "tidy", "n_jobs"}:
        raise WoeError(
            "--bins are used as they were saved, so the flags for binning and --time would do "
            "nothing. Leave those out, or leave out --bins."
        )
    saved = load(given.bins)
    if isinstance(saved, Binning):
        saved = BinningSet({saved.name: saved})
    binnings = saved.binnings if isinstance(saved, Scorecard) else saved
    unwanted = {binnings[name].name for name in given.exclude or () if name not in binnings.skipped}
    dropped = binnings[list(unwanted)].with_kept([])
    return binnings | dropped


def _rows(given: Namespace, saved: BinningSet | None) -> tuple[Any, Any]:
    """Those to fit on, and any to test on."""
    if (share := given.holdout) is None:
        train = open_data(given.file, given)
        return train, given.validation and open_data(given.validation, given)
    if not 0 < share < 1:
        raise WoeError(f"--holdout must lie between 0 and 1, as in 0.3 for 30%, not {share:g}.")
    if given.frequency or any(bins_of(b).variable.target.counted for b in (saved or {}).values()):
        raise WoeError(
            "--holdout takes whole rows, and with a frequency each stands for many. Put the counts "
            "to test on in a second file, and name it with --validation."
        )
    seed, data = whole_number("--seed", given.seed, 0, 2**31), open_data(given.file, given, True)
    if through_duckdb(given.file):
        held = f"hash(file_row_number + {seed << 32}) / 2 ** 64 < {share}"
        train, test = (
            data.filter(rows).project("* EXCLUDE (file_row_number)")
            for rows in (f"NOT ({held})", held)
        )
        return train, test
    chosen = np.random.default_rng(seed).permutation(len(data)) < round(share * len(data))
    if chosen.all() or not chosen.any():
        raise WoeError(f"--holdout {share:g} leaves no rows on one side. Try 0.3.")
    return _split(data, chosen)


def _split(data: pd.DataFrame, chosen: Flags) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The other rows and the chosen ones. `data` is emptied as they fill, to save memory."""
    notes, data.attrs = data.attrs, {}
    sides = [(rows, data.index[rows], dict[Any, Any]()) for rows in (~chosen, chosen)]
    for name in list(data):
        column = data.pop(name)
        for rows, index, columns in sides:
            columns[name] = column.iloc[rows].set_axis(index)
    others, taken = (pd.DataFrame(columns, copy=False) for *_, columns in sides)
    others.attrs = taken.attrs = notes
    return others, taken


def _fitted(binnings: BinningSet, data: Any, given: Namespace, rows: dict[str, Any]) -> FittedCard:
    def stated(**options: Any) -> dict[str, Any]:
        return {name: value for name, value in options.items() if value is not None}

    if not binnings:
        raise WoeError("No column could be binned. `woewidget screen` says why for each.")
    if given.entry_pvalue is not None and not 0 < given.entry_pvalue <= 1:
        raise WoeError(f"--entry-pvalue must be above 0 and at most 1, not {given.entry_pvalue}.")
    options = SelectionOptions(
        **stated(select=given.select, max_pvalue=given.entry_pvalue),
        **stated(max_variables=given.max_variables, force=given.force, variables=given.variable),
    )
    scaling = Scaling(**stated(points=given.points, odds=given.odds, pdo=given.pdo))
    roles = Roles(given.target, rows.get("weight"), None, rows.get("frequency"))
    rate = checked_bad_rate(given.population_bad_rate)
    with warnings.catch_warnings(record=True) as caught:
        source = open_training(binnings, data, roles, rows.get("bad"), rows.get("good"))
    for warning in caught:
        warn(_as_flags(str(warning.message)))
    try:
        return select_and_fit(binnings, source, options, scaling, rate)
    except NothingEntered as error:
        raise WoeError(_as_flags(str(error))) from error


def _as_flags(message: str) -> str:
    """A message with each option spelt as its flag."""
    for option, flag in _SPELLINGS.items():
        message = re.sub(rf"(?<![\w'-]){option}(?![\w'])", flag, message)
    return message


def _tested_on(
    scorecard: Scorecard, data: Any, rate: float | None, show_psi: bool
) -> SampleFigures:
    found, card = scorecard.evaluate(data, population_bad_rate=rate), card_of(scorecard)
    assert card.reference is not None
    source = open_other_rows(data, card.reference.target, None)
    [recount] = recount_all(source, card.require_bins("bins")[:1])
    return SampleFigures(found, int(recount.labelled.rows.sum()), show_psi)


def _about_the_test(given: Namespace) -> list[str]:
    if given.holdout is None:
        hint = "Training figures are optimistic. Test with --holdout 0.3 or --validation FILE."
        return [] if given.validation else [hint]
    notes = ["The card is fitted without the held-out rows. Leave out --holdout to fit on all."]
    if given.bins:
        notes.append(
            "If the saved bins were chosen on this file, the held-out figures are optimistic."
        )
    return notes
