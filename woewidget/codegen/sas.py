"""A SAS DATA step that adds each variable's WOE, or its points and their sum, to a data set.

Missing is tested first, since in SAS it sorts below every number. Text is always in single
quotes, where the macro processor leaves & and % alone. A comment holds a name only in plain
characters.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import count, groupby
from typing import Any

from ..core.batches import batched
from ..core.bins import Bins
from ..core.decimals import number_text
from ..core.errors import WoeError
from ..core.plan import NOT_A_DATE, NOT_A_NUMBER, UNSEEN, UNSEEN_LABEL, Case, Plan, make_plan
from ..core.text_dates import FIRST_OF_1900S, MONTH_NAMES, Piece, shapes_of
from ..core.text_numbers import PLAIN, STRAY
from ..core.variable import Level, Variable, moment
from .names import SCORE, exported_names, fitted_counts, may_be_text, refuse_raising

_PLAIN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_SPECIAL_MISSING = re.compile(r" *[.]?([A-Za-z_]) *")
_LONGEST_NAME = 32
_LEVELS_A_LINE = 4
_SUFFIXES = {"label": "_bin", "index": "_bin"}
#: The variables in which text is turned into a number.
_TEXT, _VALUE = "_ww_text", "_ww_value"


def data_step(plans: Sequence[Plan], table: str, out: str, base: float | None = None) -> str:
    """With `base` points, the plans give points too, and the sum of all is the score."""
    refuse_raising(plans, "A DATA step")
    return _program(plans, table, out, base)[0]


def check_steps(binned: Sequence[Bins], table: str, out: str) -> str:
    """Steps that count a data set's rows by bin, and set them beside the fitted counts."""
    code, results = _program([make_plan(bins, "index") for bins in binned], table, out)
    lines, written, size = [], [], 0
    for bins, result in zip(binned, results, strict=True):
        lines.append(f"_ww_rows[{result} + {size + 2}] + 1;")
        for row, label, rows in fitted_counts(bins):
            written.append(
                f"  variable = {_string(bins.variable.title)}; bin = {_string(label)}; "
                f"fitted_rows = {rows}; found_rows = _ww_rows[{row + size + 2}];"
            )
            written.append("  difference = found_rows - fitted_rows; output;")
        size += len(bins.ids) + 1
    texts = [text for bins in binned for text in (bins.variable.title, *bins.table.labels)]
    longest = max(len(text.encode()) for text in (*texts, UNSEEN_LABEL))
    lines = [
        f"set {_data_set(out)}(keep={_wrapped(results)}) end=_ww_last;",
        f"length variable bin $ {longest};",
        "keep variable bin fitted_rows found_rows difference;",
        f"array _ww_rows[{size}] _temporary_ ({size}*0);",
        *lines,
        "if _ww_last then do;",
        *written,
        "end;",
    ]
    step = [f"data {_data_set(out)};", *(f"  {line}" for line in lines), "run;"]
    return "\n".join([code, *step, "", f"proc print data={_data_set(out)} noobs;", "run;", ""])


def _program(
    plans: Sequence[Plan], table: str, out: str, base: float | None = None
) -> tuple[str, list[str]]:
    """The step, and the variables that it adds."""
    summed = base is not None
    given = exported_names(plans)
    if len({name.lower() for name in given}) < len(given):
        raise WoeError("Two column names differ only in case, which SAS ignores. Rename one.")
    taken = {name.lower() for name in given}
    if own := sorted(taken & {_TEXT, _VALUE}):
        raise WoeError(f"The DATA step uses the name {own[0]} itself. Rename that column.")
    names = [n if len(n.encode()) <= _LONGEST_NAME else _new_name(n, "", taken) for n in given]
    lines, results, renaming = [], [], ""
    for plan, old, name in zip(plans, given, names, strict=True):
        suffix = _SUFFIXES.get(plan.output.name, f"_{plan.output.name}")
        results.append(_name(_new_name(name, suffix, taken)))
        column = _name(name)
        if summed and name.lower() == SCORE:
            # The sum must neither overwrite this column nor take its type.
            column = _new_name(name, "_input", taken)
            renaming = f" rename=({name}={column})"
        block = _block(plan, column, results[-1])
        if name != old:
            block.insert(0, f"/* {_harmless(old)} is too long a name, and is {_harmless(name)}. */")
        lines += ["", *(f"  {line}" for line in block)]
    if summed:
        lines += [
            "",
            f"  {SCORE} = " + "\n    + ".join([*[_number(base or 0)] * bool(base), *results]) + ";",
        ]
    head = [
        f"data {_data_set(out)};",
        f"  set {_data_set(table)}{renaming and f'({renaming.strip()})'};",
        "  /* Stop if a column is absent, rather than take it for missing. */",
        f"  if 0 then set {_data_set(table)}(keep={_wrapped(list(map(_name, names)))}{renaming});",
    ]
    if summed:
        head.append(f"  length {SCORE} 8;")
    if any(_is_read(plan) or (plan.compares == "text" and plan.matching.numbers) for plan in plans):
        head += [f"  length {_TEXT} $ 400 {_VALUE} 8;", f"  drop {_TEXT} {_VALUE};"]
    if any("'" in _data_set(name) for name in (table, out)):
        head.insert(0, "options validmemname=extend;")
    if not all(_PLAIN_NAME.fullmatch(name) for name in names):
        head.insert(0, "options validvarname=any;")
    return "\n".join([*head, *lines, "run;", ""]), results


def _is_read(plan: Plan) -> bool:
    """Whether the column may be text that has to be read, or else a date or a datetime."""
    raw = may_be_text(plan) or bool(plan.variable.words)
    return plan.compares == "date" or (plan.compares == "number" and raw)


def _block(plan: Plan, column: str, result: str) -> list[str]:
    output, numbers = plan.output, plan.for_numbers().cases

    def chain(cases: Sequence[Case], value: str, write: Any, trim: str = "") -> list[str]:
        lines = []
        if value == _VALUE:
            cases = (*_special_missing(plan), *cases)
        for number, case in enumerate(cases):
            tested = f"{trim}({value})" if trim and case.test == "in" else value
            start = f"{'else if' if number else 'if'} {_condition(case, tested, write)} then"
            given = (_string if output.type is str else _number)(output.values[case.row])
            remark = f" /* {plan.remark(case.row)} */" if plan.remark(case.row) else ""
            lines.append(f"{'else' if case.test == 'else' else start} {result} = {given};{remark}")
        return lines

    def by_type(if_numeric: list[str], if_text: list[str]) -> list[str]:
        first, second = ([f"  {line}" for line in lines] for lines in (if_numeric, if_text))
        return [f"if vtype({column}) = 'N' then do;", *first, "end;", "else do;", *second, "end;"]

    lines = ["/* Expects a number of days. */"] * (plan.compares == "duration")
    size = f"$ {max(len(text.encode()) for text in output.values)}" if output.type is str else 8
    lines.append(f"length {result} {size};")
    if plan.compares == "text":
        # Both branches are compiled, so neither may compare the column with the other type.
        trim = "strip" if plan.matching.trims else "trim"
        texts = chain(_as_sas_text(plan.for_text()), column, _string, trim)
        if not plan.matching.numbers:
            return lines + texts
        return lines + by_type([f"{_VALUE} = {column};", *chain(numbers, _VALUE, _number)], texts)
    if plan.compares == "date":
        # No date is this far from 1960, so it is a datetime, in seconds.
        days = f"{_VALUE} = ifn(abs({column}) > 3E6, {column} / 86400, {column});"
        lines += by_type([days], _read_date(column, plan.variable))
        return lines + chain(numbers, _VALUE, _date)
    if not _is_read(plan):
        return lines + chain(numbers, column, _number)
    lines += by_type([f"{_VALUE} = {column};"], _read_number(column, plan.variable))
    return lines + chain(numbers, _VALUE, _number)


def _special_missing(plan: Plan) -> list[Case]:
    """A code such as "A" or ".a" is held in a numeric variable as the missing value .A."""
    if plan.compares == "text":
        cases, words = plan.for_text().cases, {}
    else:
        cases, words = plan.cases, plan.variable.stand_ins
    return [
        Case("missing", (f".{found[1].upper()}",), case.row)
        for case in cases
        for value in case.values
        if (found := _SPECIAL_MISSING.fullmatch(str(words.get(value, value))))
    ]


def _condition(case: Case, column: str, write: Any) -> str:
    if case.test == "missing":
        return f"{column} = {case.values[0]}" if case.values else f"missing({column})"
    literals = [write(value) for value in case.values]
    if case.test != "in":
        return f"{column} {case.test} {literals[0]}" if literals else ""
    # An IN list takes only constants.
    if any("||" in literal or literal.endswith("86400") for literal in literals):
        return "\n      or ".join(f"{column} = {literal}" for literal in literals)
    rows = map(", ".join, batched(literals, _LEVELS_A_LINE))
    return f"{column} in (" + ",\n      ".join(rows) + ")"


def _as_sas_text(plan: Plan) -> tuple[Case, ...]:
    """SAS ignores trailing blanks, and blank text is missing: levels must not differ only so."""
    missing, *others = plan.cases
    rows: dict[str, int] = {} if missing.row == UNSEEN else {"": missing.row}
    for case in others:
        for level in case.values:
            if rows.setdefault(str(level).rstrip(" "), case.row) != case.row:
                raise WoeError(
                    f"{plan.variable.mention}: SAS ignores trailing blanks, so it cannot tell the "
                    f"level {level!r} from a level (or from missing) that is in another bin. Put "
                    "them in one bin, or strip the blanks."
                )
    return (missing._replace(row=rows.get("", UNSEEN)), *others)


def _read_number(column: str, variable: Variable) -> list[str]:
    """The steps of NumberFormat."""
    form, lines = variable.number_format, [f"{_TEXT} = {column};"]
    for old, new in PLAIN.items():
        char = _string(old) if old.isascii() else f"trim(unicode('\\u{ord(old):04X}'))"
        lines.append(f"{_TEXT} = tranwrd({_TEXT}, {char}, '{new}');")
    digits = f"compress({_TEXT}, {_string(''.join(c for c in form.swaps if not form.swaps[c]))})"
    for old, new in form.swaps.items():
        digits = f"tranwrd({digits}, '{old}', '{new}')" if new else digits
    return [
        *lines,
        f"{_TEXT} = lowcase(strip({_TEXT}));",
        *(
            f"{'else ' if number else ''}if {_is_in(words)} then {_VALUE} = {_far_number(value)};"
            for number, (value, words) in enumerate(form.words_by_value)
        ),
        f"else if prxmatch({_string(f'/{form.pattern}/')}, trim({_TEXT}))",
        f"  then {_VALUE} = input({digits}, best32.);",
        _stray(variable, NOT_A_NUMBER, column),
    ]


def _read_date(column: str, variable: Variable) -> list[str]:
    """The steps of DateShape. A time with a zone or a fraction of a second is refused."""

    def piece(part: str | Piece) -> str:
        if isinstance(part, str):
            return f"'{part}'"
        found = f"substr({_TEXT}, {part.start + 1}, {part.length})"
        if part.kind == "month":
            return f"put(whichc(lowcase({found}), {', '.join(map(_string, MONTH_NAMES))}), z2.)"
        return f"ifc({found} < '{FIRST_OF_1900S}', '20', '19')" if part.kind == "century" else found

    lines = [f"{_TEXT} = strip({column});"]
    for number, (like, pieces) in enumerate(shapes_of(variable.date_format)):
        pattern = like.replace(".", "[.]").replace("/", "[\\/]").replace("_", ".")
        lines += [
            f"{'else ' if number else ''}if prxmatch('/^{pattern}$/', trim({_TEXT}))",
            f"  then {_TEXT} = cats({', '.join(map(piece, pieces))});",
        ]
    day, time = f"input(substr({_TEXT}, 1, 10), ?? yymmdd10.)", f"substr({_TEXT}, 12, 8)"
    iso = r"/^\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?$/"
    return [
        *lines,
        f"{_TEXT} = lowcase({_TEXT});",
        f"if {_is_in(variable.number_format.blanks)} then {_VALUE} = .;",
        f"else if prxmatch('{iso}i', trim({_TEXT})) and not missing({day})",
        f"  then {_VALUE} = ({day} * 86400 + sum(input({time}, ?? time8.), 0)) / 86400;",
        _stray(variable, NOT_A_DATE, column),
    ]


def _is_in(words: Sequence[str]) -> str:
    return f"{_TEXT} in ({', '.join(map(_string, words))})"


def _stray(variable: Variable, why: str, column: str) -> str:
    if variable.categorical:
        return f"else {_VALUE} = {_number(STRAY)};"
    return f"else do; putlog 'ERROR: {why}' {column}=; abort; end;"


def _far_number(value: float) -> str:
    """SAS has no infinity, and its greatest number falls in the same bin."""
    return f"{'-' if value < 0 else ''}constant('big')" if math.isinf(value) else _number(value)


def _number(value: Level) -> str:
    number = float(value)
    if math.isinf(number):
        raise WoeError("SAS has no infinite numbers, but a level is one. Replace it with a code.")
    return "." if math.isnan(number) else number_text(number).upper()


def _date(days: float) -> str:
    when = moment(days)
    day = f"{when.day:02}{MONTH_NAMES[when.month - 1].upper()}{when.year:04}"
    return f"'{day}'d" if days.is_integer() else f"'{day}:{when.time()}'dt / 86400"


def _string(text: str) -> str:
    """Control characters go in as hex, since a line break in a literal would be dropped."""
    runs = [(control, "".join(run)) for control, run in groupby(text, lambda char: char < " ")]
    parts = [
        f"'{run.encode().hex().upper()}'x" if control else "'" + run.replace("'", "''") + "'"
        for control, run in runs
    ]
    return " || ".join(parts) or "' '"


def _name(name: str) -> str:
    if not name.strip() or len(name.encode()) > _LONGEST_NAME or min(name) < " ":
        raise WoeError(
            f"{name!r} is not a SAS name: 1 to {_LONGEST_NAME} bytes on one line. Rename it."
        )
    return name if _PLAIN_NAME.fullmatch(name) else f"{_string(name)}n"


def _wrapped(names: Sequence[str]) -> str:
    return "\n    ".join(map(" ".join, batched(names, 4)))


def _harmless(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_ .-]", "?", name)


def _data_set(name: str) -> str:
    return ".".join(_name(part) for part in name.split(".", 1))


def _new_name(name: str, suffix: str, taken: set[str]) -> str:
    def candidate(number: int) -> str:
        tail = suffix + (str(number) if number > 1 else "")
        return name.encode()[: _LONGEST_NAME - len(tail)].decode(errors="ignore") + tail

    new = next(option for option in map(candidate, count(1)) if option.lower() not in taken)
    taken.add(new.lower())
    return new
