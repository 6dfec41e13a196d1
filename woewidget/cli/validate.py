"""`woewidget validate`: a saved card on a file's rows, with an exit status for a job."""

from __future__ import annotations

import math
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..api.calls import load
from ..api.score_evaluation import ScoreEvaluation
from ..api.scorecard import Scorecard
from ..core.errors import WoeError
from .data import add_reading_arguments, open_data
from .outputs import CARD_SUFFIXES, check_destinations
from .printing import print_lines, wrapped

_SUFFIXES = (".html", ".xlsx")


def add_validation_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("card", type=Path, help="a saved scorecard")
    add("file", type=Path, help="the rows to try it on")
    add("--target", help="The column that says good or bad (default: the card's)")
    add("--bad", action="append", help="The target value that means bad; may be repeated")
    add("--good", action="append", help="The same for good; other rows then have no outcome")
    add("--weight", help="The column of weights (default: the card's)")
    add("--population-bad-rate", type=float, metavar="N", help="If the rows are oversampled")
    add("--time", metavar="NAME", help="A column of dates or periods")
    add("--by", metavar="NAME", help="A column of segments")
    add("--against", metavar="CARD|NAME", help="Another saved card (.json), or a column of scores")
    add("--min-gini", type=float, metavar="N", help="Also fail if the Gini is below this")
    add("--max-psi", type=float, metavar="N", help="Also fail if the score's PSI is above this")
    text = f"Also write a report: {', '.join(_SUFFIXES)}; may be repeated"
    add("--out", type=Path, action="append", default=[], metavar="FILE", help=text)
    add_reading_arguments(parser)
    parser.set_defaults(check=[], metadata=None)


def validate_file(given: Namespace) -> int:
    """Returns 1 if there is an alarm."""
    check_destinations(given, _SUFFIXES, given.card)
    as_file = given.against and given.against.lower().endswith(".json")
    found = _saved_card(given.card).evaluate(
        open_data(given.file, given),
        given.target,
        against=_saved_card(given.against) if as_file else given.against,
        **{
            name: getattr(given, name)
            for name in ("time", "by", "population_bad_rate", "weight", "bad", "good")
        },
    )
    alarms = [*found.alarms, *_beyond_limits(found, given)]
    for out in given.out:
        (found.to_html if out.suffix.lower() == ".html" else found.to_excel)(out)
        print(f"Wrote {out}", file=sys.stderr)
    rest = [text for text in found.findings if text not in alarms]
    print_lines(
        [repr(found).partition("\n")[0], *wrapped([*(f"ALARM: {a}" for a in alarms), *rest])]
    )
    return int(bool(alarms))


def _saved_card(path: Path) -> Scorecard:
    if Path(path).suffix.lower() in {*CARD_SUFFIXES} - {".json"}:
        raise WoeError(f"{path} is an export. Give the card itself, as --out card.json saves it.")
    if not isinstance(card := load(path), Scorecard):
        raise WoeError(f"{path} holds bins, not a scorecard. Write one with `woewidget scorecard`.")
    return card


def _beyond_limits(found: ScoreEvaluation, given: Namespace) -> list[str]:
    """A limit that cannot be checked is an error, or a file with no outcomes would pass."""
    alarms = []
    for flag, limit, name, value, way, needs in (
        ("--min-gini", given.min_gini, "Gini", found.gini, -1, "rows with goods and bads"),
        ("--max-psi", given.max_psi, "PSI", found.psi, 1, "a card that has training rows"),
    ):
        if limit is not None and (math.isnan(value) or math.isnan(limit)):
            raise WoeError(f"{flag} needs a number, and {needs}. Leave it out, or supply those.")
        if limit is not None and way * (value - limit) > 0:
            side = "above" if way > 0 else "below"
            alarms.append(f"The {name}, {value:.3f}, is {side} {flag} {limit:g}.")
    return alarms
