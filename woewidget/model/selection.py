"""Which variables a card gets: who is eligible, and the three ways to choose among them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..core.card import SelectionStep
from ..core.errors import WoeError, listing
from ..core.options import choose, finite, whole_number
from ..fitting.sources.base import Source
from ..screening.suspects import is_held_back
from ..screening.tidying import is_dropped_as_noise
from ..storage.document import Entry
from .design_matrix import DesignMatrix
from .forward_selection import ForwardSelection
from .logistic import Fit
from .shrinkage import fit_shrunk, freedom_used
from .shrunk_selection import ShrunkSelection

Entries = Mapping[Hashable, Entry]

SELECTIONS = ("likelihood", "marginal_iv", "shrink")


class NothingEntered(WoeError):
    """Selection found no variable for the model."""


@dataclass(frozen=True)
class SelectionOptions:
    select: str = "likelihood"
    max_pvalue: float = 0.05
    max_variables: int | None = None
    force: Iterable[Hashable] = ()
    #: Exactly these and the forced ones, with no selection.
    variables: Iterable[Hashable] | None = None

    def __post_init__(self) -> None:
        choose("way to select", self.select, SELECTIONS)
        if not 0 < finite("max_pvalue", self.max_pvalue) <= 1:
            raise WoeError(f"max_pvalue must be above 0 and at most 1, not {self.max_pvalue!r}.")
        if self.max_variables is not None:
            whole_number("max_variables", self.max_variables, 1, 100_000)


class Selection(NamedTuple):
    """The variables that entered, by their number in the matrix, and their model."""

    matrix: DesignMatrix
    entered: list[int]
    fit: Fit
    steps: list[SelectionStep]
    #: A sentence on the leaks and suspects that were left out, if there are any.
    held_back: str = ""


def select(
    source: Source, entries: Entries, forced: Sequence[Hashable], options: SelectionOptions
) -> Selection:
    shrink = options.select == "shrink"
    others = {n: why_ineligible(entry, shrink) for n, entry in entries.items() if n not in forced}
    names = [*forced, *(name for name, why in others.items() if not why)]
    if not names:
        raise NothingEntered(
            "There is no variable to select from: each is dropped, a leak, suspect or an "
            "identifier. Keep one, or name it in force=."
        )
    chosen, most = [entries[name] for name in names], options.max_variables or math.inf
    model: ShrunkSelection | ForwardSelection
    if shrink:
        model = ShrunkSelection(design_of(source, chosen), chosen, len(forced), most)
    else:
        model = ForwardSelection(design_of(source, chosen), chosen, len(forced))
        model.run(options.select == "marginal_iv", options.max_pvalue, most)
    if not model.entered:
        raise NothingEntered(
            f"No variable entered the model. The nearest was {model.steps[0].variable!r}: "
            f"{model.steps[0].reason} {'Name' if shrink else 'Raise max_pvalue, or name'} the "
            "variables with variables=."
        )
    steps = [*(SelectionStep(name, True, "It was forced in.") for name in forced), *model.steps]
    steps += [SelectionStep(name, False, why) for name, why in others.items() if why]
    return Selection(model.matrix, model.entered, model.fit, steps, held_back(entries, forced))


def take_as_given(
    source: Source, entries: Entries, given: Sequence[Hashable], shrink: bool
) -> Selection:
    """The model on exactly these variables."""
    chosen = [entries[name] for name in given]
    matrix, entered = design_of(source, chosen), list(range(len(given)))
    steps = [SelectionStep(name, True, "It is one of the chosen variables.") for name in given]
    steps += [
        SelectionStep(name, False, "It is not one of the chosen variables.")
        for name in entries
        if name not in given
    ]
    if shrink:
        return Selection(
            matrix, entered, fit_shrunk(matrix, entered, [*map(freedom_used, chosen)]), steps
        )
    return Selection(matrix, entered, matrix.fit(entered), steps)


def build(
    source: Source, entries: Entries, named: Sequence[Hashable], options: SelectionOptions
) -> Selection:
    """The model that the options ask for. `named` are its `force` and `variables`."""
    if options.variables is None:
        return select(source, entries, named, options)
    return take_as_given(source, entries, named, options.select == "shrink")


def design_of(source: Source, entries: Sequence[Entry]) -> DesignMatrix:
    binned = [entry.bins for entry in entries]
    return DesignMatrix(binned, source.patterns(binned))


def why_ineligible(entry: Entry, shrink: bool) -> str | None:
    """Why selection does not look at a variable."""
    kind = entry.found.verdict.kind
    if not entry.keep and not (shrink and is_dropped_as_noise(entry)):
        verdict = "" if kind in ("", "useful") else f" Its verdict is {kind}."
        return f"It is dropped from the set.{verdict}"
    if is_held_back(entry):
        what = "It is suspect on more than one sign."
        if kind == "leak":
            what = "It looks like a leak, which would make any model look better than it is."
        return f"{what} If it is known at the decision, vouch for it."
    return "It looks like an identifier." if kind == "identifier" else None


def held_back(entries: Entries, inside: Sequence[Hashable]) -> str:
    """A sentence on the kept variables that selection leaves out as possible leaks, if any."""
    out = (n for n, e in entries.items() if e.keep and is_held_back(e) and n not in inside)
    return (names := listing(out)) and f"Left out as likely leaks or suspect: {names}."
