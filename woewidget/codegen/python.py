"""A stand-alone Python module that scores a frame with pandas alone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..core import text_dates, text_numbers
from ..core.plan import NOT_A_DATE, NOT_A_NUMBER, Plan
from .call import literal
from .names import POINTS, SCORE, exported_names, scored_names

_MODULE = '''\
"""{title}, written by woewidget. Needs only pandas: call transform(df)."""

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
SPACES = {spaces}
PLAIN = str.maketrans({plain})
WORDS = {words}
FORMATS = {{
    ".": {point},
    ",": {comma},
}}
NARROW = ("float32", "float[pyarrow]")
TESTS = {{"<": operator.lt, "<=": operator.le, ">": operator.gt}}


{start}
    scored = {{}}
    for name, bins in BINS.items():
        x = read(df[name].reset_index(drop=True), bins)
        index = bin_index(x, bins["cases"])
        unseen = int((index == -1).sum())
        if unseen:
            message = f"Column {{name!r}} has {{unseen}} values unseen in fitting."
            if UNSEEN == "error":
                raise ValueError(message)
            warnings.warn(message, stacklevel=2)
{end}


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
    if isinstance(x.dtype, pd.SparseDtype):
        x = x.sparse.to_dense()
    if re.match("dictionary|string_view|run_end", str(x.dtype)):
        x = x.array.__arrow_array__()
        x = x.to_pandas() if "=float," in str(x.type) else pd.Series(x.to_pylist(), dtype=object)
    if isinstance(x.dtype, pd.CategoricalDtype) and str(x.cat.categories.dtype).lower() in NARROW:
        x = x.astype("float32")
    if str(x.dtype).lower() in NARROW:
        x = pd.Series(x.to_numpy("float32", na_value=float("nan")).astype(str)).astype(float)
    if reading == "text":
        return x.astype(object).map(lambda value: level(value, bins), na_action="ignore")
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


def level(value, bins):
    if isinstance(value, bytes):
        value = value.decode(errors="backslashreplace")
    if hasattr(value, "year"):
        return str(value).removesuffix(" 00:00:00")
    if not isinstance(value, str) and hasattr(value, "__float__"):
        if any(low <= value <= high for low, high in bins.get("missing", ())):
            return None
        if "numbers" in bins:
            return bins["numbers"].get(float(value), float(value))
        return str(int(value) if value % 1 == 0 else value)
    return str(value) if bins.get("padding counts") else str(value).strip(SPACES)


def iso(value, bins):
    text = str(value).strip(SPACES)
    if (WORDS | bins.get("words", {{}})).get(text.lower()) == "nan":
        return None
    for like, pieces in bins.get("shapes", []):
        if len(text) == len(like) and all(a in ("_", b) for a, b in zip(like, text)):
            return "".join(part if isinstance(part, str) else cut(text, *part) for part in pieces)
    if re.match("[0-9]{{4}}-.*-", text):
        return text
    if bins.get("levels"):
        return {stray_date}
    raise ValueError({not_a_date} + text)


def cut(text, kind, start, length):
    found = text[start : start + length]
    if kind == "month":
        return MONTHS.get(found.lower(), "?")
    return found if kind == "copy" else "20" if found < {first_of_1900s} else "19"


def number(value, bins):
    if not isinstance(value, str):
        return float(value)
    plain = value.translate(PLAIN).strip(" ").lower()
    words, (pattern, swaps) = WORDS | bins.get("words", {{}}), FORMATS[bins.get("point", ".")]
    if plain in words:
        return float(words[plain])
    if re.fullmatch(pattern, plain):
        return float(plain.translate(str.maketrans(swaps)))
    if re.fullmatch("[.][a-z_]", plain):  # a special missing value with no bin of its own
        return float("nan")
    if bins.get("levels"):
        return {stray}
    raise ValueError({unreadable} + value)
'''

_BINS = {
    "title": "WOE scoring",
    "start": '''\
def transform(df, output="woe"):
    """Each binned column as its "woe", or as its bin's "label" or "index"."""''',
    "end": """\
        dtype = {"woe": "float64", "label": "object", "index": "int64"}[output]
        scored[name] = pd.Series(bins[output], dtype=dtype).to_numpy()[index.to_numpy()]
    return pd.DataFrame(scored, index=df.index)""",
}
_CARD = {
    "title": "A scorecard",
    "start": f'''\
def transform(df):
    """Each row's "{SCORE}", and the points of each variable, whose sum it is."""''',
    "end": f'''\
        scored[f"{{name}}{POINTS}"] = pd.Series(bins["points"]).to_numpy()[index.to_numpy()]
    return pd.DataFrame({{"{SCORE}": sum(scored.values()), **scored}}, index=df.index)''',
}


def module(plans_by_output: Sequence[Sequence[Plan]]) -> str:
    """Each variable has a plan for each output, and they differ in nothing else."""
    exported_names(plans_by_output[0])
    return _source(plans_by_output, _BINS)


def score_module(plans: Sequence[Plan], base: float) -> str:
    scored_names(plans)
    start = f"sum(scored.values(), {base!r})" if base else "sum(scored.values())"
    return _source([plans], _CARD | {"end": _CARD["end"].replace("sum(scored.values())", start)})


def _source(plans_by_output: Sequence[Sequence[Plan]], transform: dict[str, str]) -> str:
    return _MODULE.format(
        **transform,
        unseen=literal(plans_by_output[0][0].unseen),
        entries="".join(_entry(plans) for plans in zip(*plans_by_output, strict=True)),
        spaces=ascii(text_numbers.SPACES),
        stray=text_numbers.STRAY,
        stray_date=literal(text_dates.STRAY_DATE),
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
    plan, variable, matching = plans[0], plans[0].variable, plans[0].matching
    form, usual = variable.number_format, text_numbers.POINT.words
    how: dict[str, Any] = {"reading": plan.compares}
    if plan.compares == "text":
        cases, numbers = plan.for_text().cases, matching.by_number.items()
        # A number finds its level by the level's text, or as itself if "1" is a level beside 1.
        how["numbers"] = {number: matching.texts.get(v, number) for number, v in numbers}
        how["missing"] = list(variable.missing_ranges)
        how["padding counts"] = not matching.trims
        if len(matching.texts) < len(matching.levels):
            cases = (*(case for case in plan.for_numbers().cases if case.test == "in"), *cases)
    else:
        cases = plan.for_numbers().cases
        how |= {
            "levels": variable.categorical,
            "point": form.point if form.point != "." else None,
            "words": {w: str(v) for w, v in form.words.items() if str(usual.get(w)) != str(v)},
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
