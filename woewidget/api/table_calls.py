"""Bin every column of a table, and rank them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from ..screening.study import Study
from .binning_set import BinningSet, set_of


def screen(
    data: Any,
    target: Hashable,
    *,
    weight: Hashable = None,
    columns: Iterable[Hashable] | None = None,
    exclude: Iterable[Hashable] | None = None,
    metadata: Any = None,
    special: Any = None,
    categorical: Any = None,
    overrides: Mapping[Any, Mapping[str, Any]] | None = None,
    validation: Any = None,
    time: Hashable = None,
    progress: bool = True,
    **options: Any,
) -> BinningSet:
    """Bin each column against the target. Other options are those of `fit`, for all variables.

    A column that cannot be binned is listed in the summary with its reason, and stops nothing.

    >>> import woewidget as ww
    >>> s = ww.screen(ww.datasets.loans(), "bad", weight="weight")
    >>> s.summary().index[0]
    'bureau_score'
    """
    study = Study(
        data,
        target,
        weight=weight,
        columns=columns,
        exclude=exclude,
        metadata=metadata,
        special=special,
        categorical=categorical,
        overrides=overrides,
        validation=validation,
        time=time,
        **options,
    )
    study.run(progress)
    return set_of(study.document(), study.reload)
