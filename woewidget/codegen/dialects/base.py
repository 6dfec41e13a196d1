"""Standard SQL. Each database's class says only where it differs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar, Literal

from ...core.batches import batched
from ...core.errors import WoeError
from ...core.plan import NOT_A_DATE, NOT_A_NUMBER
from ...core.text_dates import FIRST_OF_1900S, MONTH_NAMES, STRAY_DATE, Piece, shapes_of
from ...core.text_numbers import PLAIN, SPACES, STRAY, NumberFormat
from ...core.variable import Level, Variable, moment

_VALUES_A_LINE = 8
#: Oracle's limit on the values in an IN list, which is the least.
_LONGEST_LIST = 1_000


class Dialect:
    """Methods that take a `value` take the SQL of an expression, and all return SQL."""

    #: As `to_sql` takes it, and as a menu shows it.
    name: ClassVar[str]
    title: ClassVar[str]
    other_names: ClassVar[tuple[str, ...]] = ()
    quotes = '""'
    #: The case that a name is stored in if it had no quotes. None where a name's case is ignored.
    unquoted_case: Literal["upper", "lower"] | None = None
    double_type = "DOUBLE"
    text_type = "TEXT"
    timestamp_type = "TIMESTAMP"
    booleans = ("FALSE", "TRUE")
    char_function = "CHR"
    substring_function = "SUBSTR"
    #: Whether a comparison ignores trailing spaces.
    pads = False
    #: What follows a SELECT of constants, and what goes before a subquery's name.
    no_table, before_alias = "", "AS "
    #: What keeps a subquery's columns from being worked out again at each mention.
    fence = ""

    # Names and literals

    def identifier(self, name: str) -> str:
        if not self.can_name(name):
            raise WoeError(f"The name {name!r} cannot be written in {self.name} SQL. Rename it.")
        opens, closes = self.quotes[0], self.quotes[1]
        return opens + name.replace(closes, closes * 2) + closes

    def can_name(self, name: str) -> bool:
        return bool(name) and "\0" not in name

    def string(self, text: str) -> str:
        if "\0" in text:
            raise WoeError(
                f"The level {text!r} holds a NUL, which SQL text cannot. Clean it first."
            )
        return self.quoted(text)

    def quoted(self, text: str) -> str:
        return "'" + text.replace("'", "''") + "'"

    def character(self, char: str) -> str:
        """A character by its number, so that no editor or code page can alter it."""
        return f"{self.char_function}({ord(char)})"

    def number(self, value: float) -> str:
        """An exponent makes a literal a double, where a bare one would be an exact decimal."""
        if math.isnan(value):
            return "NULL"
        if math.isinf(value):
            return self.infinity("-" if value < 0 else "")
        text = repr(float(value)).removesuffix(".0")
        return text if "e" in text or (value == int(value) and abs(value) < 2**31) else f"{text}e0"

    def exact_number(self, value: float) -> str:
        """A number that a column is compared with."""
        return self.number(value)

    def infinity(self, sign: str) -> str:
        return self.as_double(f"'{sign}Infinity'")

    def literal(self, level: Level) -> str:
        if isinstance(level, str):
            return self.string(level)
        if isinstance(level, bool):
            return self.booleans[level]
        return str(level) if isinstance(level, int) else self.number(level)

    def timestamp(self, days: float) -> str:
        return self.as_timestamp(f"'{moment(days).isoformat(' ')}'")

    # Casts and tests

    def as_double(self, value: str) -> str:
        return f"CAST({value} AS {self.double_type})"

    def as_timestamp(self, value: str) -> str:
        return f"CAST({value} AS {self.timestamp_type})"

    def as_text(self, value: str) -> str:
        return f"CAST({value} AS {self.text_type})"

    def exact_text(self, value: str) -> str:
        """Text that compares character by character, whatever the column's collation."""
        raise NotImplementedError

    def as_seconds(self, value: str) -> str | None:
        """None where the database has no type for a duration."""
        return None

    def is_number(self, value: str) -> str:
        """Whether a column's type is a number or a boolean. Any other is read as text."""
        raise NotImplementedError

    def as_number(self, value: str) -> str:
        """Such a column as doubles. It must compile for a column of text too."""
        text = self.as_text(value)
        return f"CASE {text} WHEN 'true' THEN 1 WHEN 'false' THEN 0 ELSE {self.as_double(text)} END"

    def as_raw_number(self, value: str) -> str:
        """The same, for bins that allow for a widened float. That may spare printing it."""
        return self.as_number(value)

    def is_missing(self, double: str) -> str:
        return f"{double} IS NULL OR isnan({double})"

    def is_missing_number(self, column: str) -> str:
        """The same for a column of any numeric type."""
        return self.is_missing(column)

    def is_among(self, value: str, literals: Sequence[str]) -> str:
        runs = batched(literals, _LONGEST_LIST)
        lists = (",\n      ".join(map(", ".join, batched(run, _VALUES_A_LINE))) for run in runs)
        return " OR ".join(f"{value} IN ({each})" for each in lists)

    def skipped_if(self, test: str | None, text: str) -> str:
        """Text that is not needed where a test holds. A fence would have it worked out anyway."""
        return f"CASE WHEN {test} THEN NULL ELSE {text} END" if test and self.fence else text

    # Numbers held as text, by the steps of NumberFormat

    def as_plain(self, value: str) -> str:
        """Step 1."""
        swaps = {self.character(old): f"'{new}'" for old, new in PLAIN.items()}
        return f"LOWER({self.trimmed(_replaced(value, swaps))})"

    def plain_as_number(
        self, plain: str, form: NumberFormat, column: str | None = None, raw: bool = False
    ) -> str:
        """Steps 2 to 4, unless the `column` that the text came from holds numbers already."""
        swaps = {self.string(old): f"'{new}'" for old, new in form.swaps.items()}
        (_, blanks), *others = form.words_by_value
        stray = self.fail(self.joined(f"'{NOT_A_NUMBER}'", plain))
        as_number = self.as_raw_number if raw else self.as_number
        branches = {
            **({self.is_number(column): as_number(column)} if column else {}),
            f"{plain} IS NULL OR {self.is_in(plain, blanks)}": "NULL",
            **{self.is_in(plain, words): self.exact_number(value) for value, words in others},
            self.is_malformed(plain, form): self.number(STRAY) if form.lenient else stray,
        }
        lines = [f"WHEN {test} THEN {result}" for test, result in branches.items()]
        return case_of([*lines, f"ELSE {self.digits_as_double(_replaced(plain, swaps))}"])

    def digits_as_double(self, digits: str) -> str:
        return self.as_double(digits)

    def is_malformed(self, plain: str, form: NumberFormat) -> str:
        return f"NOT {self.matches(plain, self.string(form.pattern))}"

    def matches(self, value: str, pattern: str) -> str:
        raise NotImplementedError

    def fail(self, message: str) -> str:
        """An expression of type double that stops the query with this text."""
        return self.as_double(message)

    # Dates, which are read as text by the steps of DateShape

    def date_text(self, value: str) -> str:
        """Text as it is, and a date or timestamp as ISO text."""
        return self.exact_text(value)

    def is_moment(self, value: str) -> str | None:
        """Whether a column's type is a date or a timestamp with no zone, which need no reading."""
        return None

    def as_moment(self, column: str) -> str:
        """A column of dates or timestamps, in a form that compares with `timestamp`."""
        return column

    def as_iso(self, text: str, variable: Variable) -> str:
        def piece(part: str | Piece) -> str:
            if isinstance(part, str):
                return f"'{part}'"
            found = f"{self.substring_function}({text}, {part.start + 1}, {part.length})"
            if part.kind == "month":
                months = (f"WHEN '{name}' THEN '{n:02}'" for n, name in enumerate(MONTH_NAMES, 1))
                return f"CASE LOWER({found}) {' '.join(months)} ELSE '?' END"
            if part.kind == "century":
                return f"CASE WHEN {found} < '{FIRST_OF_1900S}' THEN '20' ELSE '19' END"
            return found

        lines = [
            f"WHEN {text} LIKE '{like}' THEN {self.joined(*map(piece, pieces))}"
            for like, pieces in shapes_of(variable.date_format)
        ]
        blank = f"WHEN {self.is_in(f'LOWER({text})', variable.number_format.blanks)} THEN NULL"
        return case_of([blank, *lines, f"ELSE {text}"])

    def iso_as_timestamp(self, iso: str, lenient: bool, column: str | None = None) -> str:
        """In UTC, if the text has a zone. It is not needed if its `column` holds dates."""
        stray = self.fail_as_timestamp(self.joined(f"'{NOT_A_DATE}'", iso))
        stray = self.as_timestamp(f"'{STRAY_DATE}'") if lenient else stray
        lines = [f"WHEN {iso} IS NULL THEN NULL", f"WHEN NOT {self.is_iso(iso)} THEN {stray}"]
        if column and (typed := self.is_moment(column)):
            lines.insert(0, f"WHEN {typed} THEN {self.as_timestamp(column)}")
        if zoned := self.zoned_as_utc(iso):
            zones = " OR ".join(f"{iso} LIKE '%:%{end}'" for end in ("+%", "-%", "Z"))
            lines.append(f"WHEN {zones} THEN {zoned}")
        return case_of([*lines, f"ELSE COALESCE({self.as_timestamp(iso)}, {stray})"])

    def is_iso(self, text: str) -> str:
        """A test that keeps out what a database would guess at, such as 01/02/2024 or "today"."""
        return f"({text} LIKE '____-%-%')"

    def zoned_as_utc(self, iso: str) -> str | None:
        """None where `as_timestamp` allows for the zone itself."""
        return None

    def fail_as_timestamp(self, message: str) -> str:
        return self.as_timestamp(message)

    # Text

    def is_in(self, value: str, texts: Iterable[str]) -> str:
        return f"{value} IN ({', '.join(map(self.string, texts))})"

    def trimmed(self, value: str) -> str:
        return f"TRIM({value})"

    def unpadded(self, value: str) -> str:
        """Without any kind of space at its ends."""
        return f"TRIM({value}, {self.spaces})"

    @property
    def spaces(self) -> str:
        return self.joined(*map(self.character, SPACES))

    def joined(self, *values: str) -> str:
        return f"({' || '.join(values)})"


def case_of(lines: Iterable[str]) -> str:
    return "CASE\n    " + "\n    ".join(lines) + "\n  END"


def _replaced(value: str, swaps: Mapping[str, str]) -> str:
    for old, new in swaps.items():
        value = f"REPLACE({value}, {old}, {new})"
    return value
