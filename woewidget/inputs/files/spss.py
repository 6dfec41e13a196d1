"""SPSS files, with their dates, labels and declared missing values."""

from __future__ import annotations

import re
from typing import Any

import pandas as pd

from ...core.decimals import number_text
from ...core.variable import moment
from .dtypes import Facts
from .statistical import END_OF_TIME, FIRST_SECOND, apply_value_labels, as_dates, finished, readstat
from .table_file import TableFile

#: The formats that show seconds since 14 October 1582, and those that show a length of time.
_DATES = re.compile(r"[AEJS]?DATE|YMDHMS|QYR|MOYR|WKYR")
_TIMES = re.compile(r"[DM]?TIME")
_EPOCH, _DAY = -12_219_379_200, 86_400


def read_spss(content: bytes, source: TableFile) -> pd.DataFrame:
    if content.startswith(b"$FL"):
        frame, about = readstat("read_sav", content, source, user_missing=True)
    else:
        frame, about = readstat("read_por", content, source)
    notes: dict[Any, Facts] = {name: {} for name in frame.columns}
    for name, facts in notes.items():
        form = about.original_variable_types.get(name) or ""
        ranges = [(ends["lo"], ends["hi"]) for ends in about.missing_ranges.get(name, ())]
        if ranges:
            facts |= _mask_missing(frame, name, ranges, dated=bool(_DATES.match(form)))
        if _DATES.match(form):
            frame[name] = as_dates(frame[name], _EPOCH, source)
        elif _TIMES.match(form):
            frame[name] = _as_times(frame[name], form)
        elif labels := about.variable_value_labels.get(name):
            if frame[name].dtype.kind == "O":
                frame[name] = frame[name].mask(frame[name].isin([""]) & ("" not in labels))
                facts["gaps"] = sorted({"", *facts.get("gaps", ())} - {""}.intersection(labels))
            labelled = apply_value_labels(frame, name, labels)
            note = " ".join(each["note"] for each in (facts, labelled) if "note" in each)
            facts |= labelled | ({"note": note} if note else {})
    return finished(frame, about.column_names_to_labels, notes, source)


def _mask_missing(
    frame: pd.DataFrame, name: str, ranges: list[tuple[Any, Any]], dated: bool
) -> Facts:
    column = frame[name]
    if isinstance(ranges[0][0], str):
        gaps = sorted({low.rstrip() for low, _ in ranges})
        frame[name] = column.mask(column.isin(gaps))
        return {"gaps": gaps, "note": _note(list(map(repr, gaps)))}
    for low, high in ranges:
        frame[name] = frame[name].mask(column.between(low, high))
    # LOWEST and HIGHEST are stored as the least and the greatest double.
    least, most = (FIRST_SECOND - _EPOCH, END_OF_TIME - _EPOCH) if dated else (-1e308, 1e308)

    def end(number: float) -> float | None:
        if not least <= number < most:
            return None
        return (number + _EPOCH) / _DAY if dated else number

    def text(number: float) -> str:
        return str(moment(number)).removesuffix(" 00:00:00") if dated else number_text(number)

    kept = [[end(low), end(high)] for low, high in ranges if low < most and high >= least]
    kept = [ends for ends in kept if ends != [None, None]]
    texts = []
    for low, high in kept:
        first, last = (
            "lowest" if low is None else text(low),
            "highest" if high is None else text(high),
        )
        texts.append(first if low == high else f"{first} to {last}")
    return (
        {"missing_days" if dated else "missing_numbers": kept, "note": _note(texts)} if kept else {}
    )


def _note(values: list[str]) -> str:
    return f"The file declares {' and '.join(values)} missing."


def _as_times(seconds: pd.Series, form: str) -> pd.Series:
    """A time of day where it can be one, and otherwise a duration."""
    lengths = pd.to_timedelta(seconds, unit="s")
    if form.startswith("TIME") and seconds.dropna().between(0, _DAY, "left").all():
        return (pd.Timestamp(0) + lengths).dt.time
    return lengths
