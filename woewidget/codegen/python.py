"""A stand-alone Python module that scores a frame with pandas alone."""

from __future__ import annotations

from collections.abc import Sequence

from ..core import text_numbers
from ..core.bins import Bins
from ..core.plan import cases, column_name
from ..core.scoring import check_scoring, outputs
from .call import literal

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

BLANKS = {blanks}
NOISE = {noise}
MINUSES = {minuses}
NUMBER = {{
    "text": {point},
    "text_comma": {comma},
}}
TESTS = {{"<": operator.lt, "<=": operator.le, ">": operator.gt}}


def transform(df, output="woe"):
    """Each binned column as its "woe", or as its bin's "label" or "index"."""
    scored = {{}}
    for name, bins in BINS.items():
        index = bin_index(read(df[name].reset_index(drop=True), bins["reading"]), bins["cases"])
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


def read(x, reading):
    """A column as levels or as floats; dates and durations are in days."""
    if str(x.dtype).lower() in ("float32", "float[pyarrow]"):
        x = pd.Series(x.to_numpy("float32", na_value=float("nan")).astype(str)).astype(float)
    if reading == "level":
        return x.astype(object).map(level, na_action="ignore").astype(object)
    if reading == "date":
        x = x.dt.to_timestamp() if isinstance(x.dtype, pd.PeriodDtype) else x
        x = pd.to_datetime(x, utc=True) - pd.Timestamp(0, tz="UTC").as_unit("s")
    if reading in ("date", "duration"):
        x = pd.to_timedelta(x).dt.as_unit("us")
        return pd.Series(x.to_numpy().astype("int64") / 86_400e6).where(x.notna())
    if x.dtype.kind not in "biuf":
        x = x.astype(object).map(lambda value: number(value, reading), na_action="ignore")
    return pd.Series(x.to_numpy(float, na_value=float("nan")))


def level(value):
    if hasattr(value, "year"):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, (str, int, float)):
        return value
    return float(value) if hasattr(value, "__float__") else str(value)


def number(value, reading):
    if not isinstance(value, str):
        return float(value)
    if value.strip().lower() in BLANKS:
        return float("nan")
    if not re.match(NUMBER.get(reading, NUMBER["text"]), value):
        raise ValueError(f"{{value!r}} is not a number.")
    point, thousands = ",." if reading == "text_comma" else ".,"
    plain = str.maketrans(MINUSES + point, "-" * len(MINUSES) + ".", NOISE + thousands)
    return float(value.translate(plain))
'''


def module(binned: Sequence[Bins], unseen: str) -> str:
    check_scoring("woe", unseen)
    return _MODULE.format(
        unseen=literal(unseen),
        entries="".join(_entry(bins, unseen) for bins in binned),
        blanks=literal(text_numbers.BLANKS),
        noise=ascii(text_numbers.NOISE),
        point=ascii(text_numbers.pattern(False)),
        comma=ascii(text_numbers.pattern(True)),
        minuses=ascii(text_numbers.MINUSES),
    )


def _entry(bins: Bins, unseen: str) -> str:
    column_name(bins)
    lines = [f'"reading": {literal(bins.variable.reading)},', '"cases": [']
    lines += [f"    {literal((test, list(values), row))}," for test, values, row in cases(bins)]
    lines.append("],")
    if manual := sorted(bins.table.manual):
        lines.append(f"# The WOE of bins {manual} is set by hand.")
    lines += [
        f'"{kind}": {literal(outputs(bins, kind, unseen))},' for kind in ("woe", "label", "index")
    ]
    body = "".join(f"        {line}\n" for line in lines)
    return f"    {literal(bins.variable.name)}: {{\n{body}    }},\n"
