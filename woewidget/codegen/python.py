"""A stand-alone Python module that scores a frame with pandas alone."""

from __future__ import annotations

from collections.abc import Sequence

from ..core import text_dates, text_numbers
from ..core.plan import NOT_A_DATE, NOT_A_NUMBER, Plan
from .call import literal
from .names import exported_names

_MODULE = '''\
"""WOE scoring, written by woewidget. Needs only pandas: call transform(df)."""

import operator
import re
import warnings

import pandas as pd

UNSEEN = {unseen}

# For each column, the first case that holds gives the bin. Bin -1 is for unseen values.
BINS = {{
{entries}}}

# How numbers and dates held as text are read.
MONTHS = {months}
PLAIN = str.maketrans({plain})
WORDS = {words}
FORMATS = {{
    "text": {point},
    "text_comma": {comma},
}}
TESTS = {{"<": operator.lt, "<=": operator.le, ">": operator.gt}}


def transform(df, output="woe"):
    """Each binned column as its "woe", or as its bin's "label" or "index"."""
    scored = {{}}
    for name, bins in BINS.items():
        index = bin_index(read(df[name].reset_index(drop=True), bins), bins["cases"])
        unseen = int((index == -1).sum())
        if unseen:
            message = f"Column {{name!r}} has {{unseen}} values unseen in fitting."
            if UNSEEN == "error":
                raise ValueError(message)
            warnings.warn(message, stacklevel=2)
        dtype = {{"woe": "float64", "label": "object", "index": "int64"}}[output]
        scored[name] = pd.Series(bins[output], dtype=dtype).to_numpy()[index.to_numpy()]
    return pd.DataFrame(scored, index=df.index)


def bin_index(x, cases):
    index = pd.Series(cases[-1][2], index=x.index)
    for test, values, row in reversed(cases[:-1]):
        if test == "missing":
            index[x.isna()] = row
        else:
            index[x.isin(values) if test == "in" else TESTS[test](x, values[0])] = row
    return index


def read(x, bins):
    """A column as levels or as floats; dates and durations are in days."""
    reading = bins["reading"]
    if str(x.dtype).lower() in ("float32", "float[pyarrow]"):
        x = pd.Series(x.to_numpy("float32", na_value=float("nan")).astype(str)).astype(float)
    if reading == "level":
        return x.astype(object).map(level, na_action="ignore").astype(object)
    if reading == "date":
        x = x.dt.to_timestamp() if isinstance(x.dtype, pd.PeriodDtype) else x
        if x.dtype.kind != "M":
            x = x.astype(object).map(lambda value: iso(value, bins), na_action="ignore")
        x = pd.to_datetime(x, utc=True, format="ISO8601") - pd.Timestamp(0, tz="UTC").as_unit("s")
    if reading in ("date", "duration"):
        x = pd.to_timedelta(x).dt.as_unit("us")
        return pd.Series(x.to_numpy().astype("int64") / 86_400e6).where(x.notna())
    if x.dtype.kind not in "biuf":
        x = x.astype(object).map(lambda value: number(value, bins), na_action="ignore")
    return pd.Series(x.to_numpy(float, na_value=float("nan")))


def level(value):
    if hasattr(value, "year"):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, (str, int, float)):
        return value
    return float(value) if hasattr(value, "__float__") else str(value)


def iso(value, bins):
    text = str(value).strip(" ")
    if text.lower() in WORDS and WORDS[text.lower()] == "nan":
        return None
    for like, pieces in bins.get("shapes", []):
        if len(text) == len(like) and all(a in ("_", b) for a, b in zip(like, text)):
            return "".join(part if isinstance(part, str) else cut(text, *part) for part in pieces)
    if not re.match("[0-9]{{4}}-", text):
        raise ValueError({not_a_date} + text)
    return text


def cut(text, kind, start, length):
    found = text[start : start + length]
    if kind == "month":
        return MONTHS.get(found.lower(), "?")
    return found if kind == "copy" else "20" if found < {first_of_1900s} else "19"


def number(value, bins):
    if not isinstance(value, str):
        return float(value)
    plain = value.translate(PLAIN).strip(" ").lower()
    pattern, swaps = FORMATS.get(bins["reading"], FORMATS["text"])
    if plain in bins.get("codes", ()):
        return float(bins["codes"][plain])
    if plain in WORDS:
        return float(WORDS[plain])
    if not re.fullmatch(pattern, plain):
        raise ValueError({unreadable} + value)
    return float(plain.translate(str.maketrans(swaps)))
'''


def module(plans_by_output: Sequence[Sequence[Plan]]) -> str:
    """Each variable has a plan for each output, and they differ in nothing else."""
    exported_names(plans_by_output[0])
    return _MODULE.format(
        unseen=literal(plans_by_output[0][0].unseen),
        entries="".join(_entry(plans) for plans in zip(*plans_by_output, strict=True)),
        plain=ascii(text_numbers.PLAIN),
        words=literal({word: str(value) for word, value in text_numbers.POINT.words.items()}),
        point=literal((text_numbers.POINT.pattern, text_numbers.POINT.swaps)),
        comma=literal((text_numbers.COMMA.pattern, text_numbers.COMMA.swaps)),
        months=literal({name: f"{n:02}" for n, name in enumerate(text_dates.MONTH_NAMES, 1)}),
        first_of_1900s=literal(text_dates.FIRST_OF_1900S),
        not_a_date=literal(NOT_A_DATE),
        unreadable=literal(NOT_A_NUMBER),
    )


def _entry(plans: Sequence[Plan]) -> str:
    variable, cases = plans[0].variable, plans[0].cases
    how = {
        "reading": variable.reading,
        "codes": {text_numbers.as_plain(word): value for value, word in variable.stand_ins.items()},
        "shapes": list(text_dates.shapes_of(variable.date_format)),
    }
    lines = [f"{literal(key)}: {literal(value)}," for key, value in how.items() if value]
    lines.append('"cases": [')
    lines += [f"    {literal((test, list(values), row))}," for test, values, row in cases]
    lines.append("],")
    for output in (plan.output for plan in plans):
        if output.by_hand:
            lines.append(f"# The value of bins {sorted(output.by_hand)} is set by hand.")
        lines.append(f"{literal(output.name)}: {literal(list(output.values))},")
    body = "".join(f"        {line}\n" for line in lines)
    return f"    {literal(variable.name)}: {{\n{body}    }},\n"
