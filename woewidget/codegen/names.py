"""What every code export asks of its plans."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.bins import Bins
from ..core.errors import WoeError
from ..core.plan import UNSEEN, UNSEEN_LABEL, Plan


def exported_names(plans: Sequence[Plan]) -> list[str]:
    if any(plan.variable.name is None for plan in plans):
        raise WoeError(
            "This binning has no column name to export under. Fit it on a named Series, or name "
            "it with ww.BinningSet({'name': b})."
        )
    return [str(plan.variable.name) for plan in plans]


def refuse_raising(plans: Sequence[Plan], language: str) -> None:
    if any(plan.unseen == "error" for plan in plans):
        raise WoeError(
            f"{language} cannot raise on unseen values. Use unseen='neutral' or 'worst'; with "
            "output='index', unseen values are -1 and can be counted."
        )


def fitted_counts(bins: Bins) -> list[tuple[int, str, int]]:
    """The index, label and rows of each bin, and then the same for unseen values."""
    table = bins.table
    rows = zip(table.labels, table.counts.rows, strict=True)
    return [
        *((n, label, int(count)) for n, (label, count) in enumerate(rows)),
        (UNSEEN, UNSEEN_LABEL, 0),
    ]
