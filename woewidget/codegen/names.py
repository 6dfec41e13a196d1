"""What every code export asks of its plans."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from ..core.bins import Bins
from ..core.errors import WoeError, listing
from ..core.plan import UNSEEN, UNSEEN_LABEL, Plan

#: A scorecard's result, and what follows a variable's name for its own points.
SCORE, POINTS = "score", "_points"


def exported_names(plans: Sequence[Plan]) -> list[str]:
    if any(plan.variable.name is None for plan in plans):
        raise WoeError(
            "This binning has no column name to export under. Fit it on a named Series, or name "
            "it with ww.BinningSet({'name': b})."
        )
    return [str(plan.variable.name) for plan in plans]


def scored_names(plans: Sequence[Plan]) -> list[str]:
    """The names of a scorecard's variables, which must differ as text."""
    names = exported_names(plans)
    if twice := [name for name, times in Counter(names).items() if times > 1]:
        raise WoeError(f"Two variables would be exported as {listing(twice)}. Rename one.")
    return names


def unused_name(name: str, taken: Iterable[str]) -> str:
    lower = {other.lower() for other in taken}
    while name.lower() in lower:
        name += "_"
    return name


def refuse_raising(plans: Sequence[Plan], language: str) -> None:
    if any(plan.unseen == "error" for plan in plans):
        raise WoeError(
            f"{language} cannot raise an error for a value that was unseen in fitting. Use "
            "unseen='neutral' or 'worst', and count such values with check=True."
        )


def may_be_text(plan: Plan) -> bool:
    """Whether a column of numbers is likely to come as text, to a system that must be told."""
    variable = plan.variable
    raw = (
        variable.from_text or variable.comma_levels or bool(variable.gaps or variable.value_labels)
    )
    return raw or any(isinstance(level, bool) for level in plan.matching.levels)


def fitted_counts(bins: Bins) -> list[tuple[int, str, int]]:
    """The index, label and rows of each bin, and then the same for unseen values."""
    table = bins.table
    rows = zip(table.labels, table.counts.rows, strict=True)
    return [
        *((n, label, int(count)) for n, (label, count) in enumerate(rows)),
        (UNSEEN, UNSEEN_LABEL, 0),
    ]
