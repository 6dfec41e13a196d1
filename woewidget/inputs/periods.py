"""Read a time column as a short run of periods."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..core.errors import WoeError
from ..core.limits import MAX_PERIODS
from ..core.profiling import Coded
from ..core.text_dates import DOUBTFUL, MONTHS, read_dates
from ..core.variable import MICROSECONDS_A_DAY, Level, Variable, level_sort_key
from .columns import read_levels
from .inference import infer_column

#: Dates go by the shortest of month, quarter and year that gives at most this many periods.
PERIODS_WANTED = 24
NO_DATE = "No date"


def read_periods(series: pd.Series) -> Coded:
    """Each row's period, with the periods in order of time. Rows with no date go last."""
    if isinstance(series.dtype, pd.DatetimeTZDtype):
        series = series.dt.tz_localize(None)  # periods go by the local calendar
    column, variable = infer_column(series, Variable(series.name), None)
    if variable.words:  # special missing values, such as .a
        series = series.mask(series.isin(variable.words))
    if variable.reading == "date":
        ticks = np.rint(np.asarray(column) * MICROSECONDS_A_DAY)
        found = _by_calendar(pd.DatetimeIndex(ticks.astype("M8[us]")))
    else:
        codes, levels, ordered = read_levels(series, Variable(series.name, "level"))
        dates = (
            None
            if ordered
            else read_dates([str(level) for level in levels], variable.mention, MONTHS + DOUBTFUL)
        )
        if dates is not None:
            found = _by_calendar(dates[0])
            found = found._replace(codes=np.append(found.codes, -1)[codes])
        else:
            order = levels if ordered else sorted(levels, key=_in_time)
            place = {level: index for index, level in enumerate(order)}
            ranks = np.array([*(place[level] for level in levels), -1])
            found = Coded(ranks[codes], [str(level) for level in order])
    used, codes = np.unique(
        np.where(found.codes < 0, len(found.levels), found.codes), return_inverse=True
    )
    if len(used) > MAX_PERIODS:
        raise WoeError(
            f"{variable.mention} gives {len(used):,} periods, more than the {MAX_PERIODS} that can "
            "be shown. Convert it with pd.to_datetime, or pass a column of coarser periods."
        )
    names = [*found.levels, NO_DATE]
    return Coded(codes, [names[index] for index in used], True)


def read_segments(series: pd.Series) -> Coded:
    """Each row's segment, with the segments in their own order. Rows with none go last."""
    codes, levels, ordered = read_levels(series, Variable(series.name, "level"))
    if len(levels) > MAX_PERIODS:
        raise too_many_segments(series.name, len(levels))
    order = levels if ordered else sorted(levels, key=level_sort_key)
    ranks = np.array([*map(order.index, levels), len(levels)])
    return Coded(ranks[codes], [*order, "Missing"], True)


def too_many_segments(name: object, count: int) -> WoeError:
    return WoeError(
        f"Column {name!r} has {count:,} values, more than the {MAX_PERIODS} segments that can be "
        "shown. Group them first, as with pd.cut."
    )


def _in_time(level: Level) -> tuple[list[float], str]:
    """A key by the numbers in a name, year first: 2 before 10, "Q2 2019" before "Q1 2020"."""
    if not isinstance(level, str):
        return [level], ""
    numbers = sorted(re.findall("[0-9]+", level), key=lambda digits: len(digits) != 4)
    return [float(digits) for digits in numbers], level


def _by_calendar(dates: pd.DatetimeIndex) -> Coded:
    for span in ("D", "M", "Q", "Y"):
        codes, periods = pd.factorize(dates.to_period(span), sort=True)
        monthly = span == "D" and periods.asfreq("M").is_unique
        if len(periods) <= PERIODS_WANTED and not monthly:
            break
    return Coded(codes, [str(period) for period in periods])
