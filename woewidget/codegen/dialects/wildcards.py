"""The grammar of a number, for databases that have wildcards but no regular expressions.

A test compares it with `NumberFormat.pattern` on every short text. Patterns are written as for
GLOB with a decimal point, and apply to the plain text with a # at each end.
"""

from __future__ import annotations

from abc import abstractmethod

from ...core.text_numbers import NumberFormat
from .base import Dialect

#: No number matches any of these.
_FAULTS = (
    # Its characters, its first and its last
    ("#*[^-+0-9.,' e$%()]*#", "*[^0-9.$%)]#"),
    # The point and the exponent
    ("*[^0-9].[^0-9]*", "*[.e]*.*", "*e*e*", "*[^0-9.]e*", "*e[^-+0-9]*", "*e[-+][^0-9]*"),
    # Thousands come in threes, after a first group that does not start with 0
    ("*[^0-9][,']*", "*[,'][^0-9]*", "*[0-9]* [^0-9$% ]*", "*[0-9]*  [0-9]*", "*[.e]*[,' ][0-9]*"),
    ("*[0-9][,' ][0-9][^0-9]*", "*[0-9][,' ][0-9]?[^0-9]*", "*[0-9][,' ]???[0-9]*"),
    ("*[0-9][0-9][0-9][0-9][,' ][0-9]*", "*[-+#$(]0*[,' ][0-9]*", "*[$ ] 0*[,' ][0-9]*"),
    # Before the digits: one sign or bracket, and a currency
    ("*[-+(] *", "*[-+(]*(*", "*[-+(][-+]*", "*[-+(]*[$ ][-+]*", "*($ *", "*%*[0-9]*"),
    ("*$$*", "*$* $*[0-9]*", "*$*[-+]$*"),
    # After them: one unit, and the closing bracket
    ("*[0-9]*(*", "*[0-9][-+]*", "*[0-9]*[^e][-+]*", "*[0-9]*[$%]*[0-9.$% ]*", "*)?*#", "*(*[^)]#"),
)
#: A number that matches the first of a pair also matches the second.
_NEEDS = (("*", "*[0-9]*"), ("*)#", "*(*"))


class WildcardDialect(Dialect):
    @abstractmethod
    def is_like(self, value: str, pattern: str) -> str: ...

    @abstractmethod
    def wildcard(self, glob: str) -> str:
        """A pattern in this database's syntax."""

    def is_malformed(self, plain: str, form: NumberFormat) -> str:
        marks = str.maketrans(".,", form.point + form.thousands)
        padded = self.joined("'#'", plain, "'#'")

        def pattern(glob: str) -> str:
            return self.string(self.wildcard(glob.translate(marks)))

        rows = ",\n      ".join(", ".join(f"({pattern(glob)})" for glob in row) for row in _FAULTS)
        faults = self.table_of(f"(VALUES\n      {rows}\n    )")
        tests = [f"EXISTS (SELECT 1 FROM {faults} WHERE {self.is_like(padded, 'column1')})"]
        for first, second in _NEEDS:
            has, needs = (self.is_like(padded, pattern(glob)) for glob in (first, second))
            tests.append(f"({has} AND NOT {needs})")
        return "\n      OR ".join(tests)

    def table_of(self, values: str) -> str:
        """A VALUES list as a table whose column is named column1."""
        return values
