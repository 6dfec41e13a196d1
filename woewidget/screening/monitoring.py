# FORWARD
from typing import Any, NamedTuple

from .cross_checks import check_other_rows


class Elsewhere(NamedTuple):
    figures: dict[str, float]
    findings: list[Any]


def measured_elsewhere(holdout: Any, periods: Any) -> Elsewhere:
    return Elsewhere(*check_other_rows(holdout, periods))
