"""What an engine must do natively. All else is written once, in narwhals."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import narwhals as nw
import numpy as np

from ...core.errors import WoeError
from ...core.plan import NOT_A_DATE, NOT_A_NUMBER, UNSEEN, Output, Plan
from ...core.scoring import refuse_unseen
from ...core.variable import Variable
from ..frames import refuse_duplicates

Kind = Literal["number", "float32", "boolean", "date", "duration", "text", "other"]
_UNREADABLE = re.compile(f"({NOT_A_NUMBER}|{NOT_A_DATE})([^'\"\n]+)")


class Typed(NamedTuple):
    """A column as `text`, or as doubles with dates in days and NaN as null.

    With a variable to be `read_as`, the doubles are read from text: as dates if the form is
    `days`. `strays` is instead 1 for text that is no number, and null for the rest.
    """

    name: str
    form: Literal["number", "days", "text", "trimmed", "strays"]
    read_as: Variable | None = None


class Engine(ABC):
    def __init__(self, frame: Any) -> None:
        self.frame = frame
        refuse_duplicates(self._names())
        self.dtypes = dict(nw.from_native(frame).collect_schema())
        self.kinds: dict[Hashable, Kind] = {
            name: _kind(dtype) for name, dtype in self.dtypes.items()
        }
        self.kinds.update(dict.fromkeys(self._untyped(), "text"))

    @abstractmethod
    def project(self, columns: Mapping[str, Typed | Plan]) -> Any:
        """A native lazy frame of these columns."""

    @abstractmethod
    def distinct_counts(self, frame: Any, names: Sequence[str]) -> list[int]:
        """About how many distinct values each column of a native frame has, in one pass."""

    @abstractmethod
    def collect(self, frame: Any) -> dict[str, np.ndarray]:
        """Run a native frame. Null numbers come back as NaN, and null text as None."""

    @abstractmethod
    def least(self, frame: Any, most: int, outputs: Sequence[Output]) -> Any:
        """Look up each row's few least values, which are positions, in each output's values.

        The result has the columns `name_1` to `name_most` for each output's name.
        """

    def fetch(self, frame: Any) -> dict[str, np.ndarray]:
        try:
            return self.collect(frame)
        except Exception as error:
            # DuckDB catches Ctrl-C, and raises an error of its own instead.
            if isinstance(error, RuntimeError) and str(error) == "Query interrupted":
                raise KeyboardInterrupt from None
            if not (found := _UNREADABLE.search(str(error))):
                raise
            raise WoeError(
                f"A column holds text that is {found[1]}{found[2]!r}. Replace that with a blank, "
                "or declare it with special=."
            ) from error

    def stacked(self, frame: Any, names: list[str], beside: list[str]) -> Any:
        """A narwhals frame with the named columns end to end, as `item` and `value`."""
        return frame.unpivot(names, index=beside, variable_name="item", value_name="value")

    def is_ordered(self, levels: list[str]) -> bool:
        """Whether an enum of these levels means them to have an order."""
        return True

    def typed(self, variable: Variable) -> Typed:
        """The form in which a fitted variable's column is compared with its cuts or levels."""
        name, kind = str(variable.name), self.kinds[variable.name]
        if kind == "other":
            raise WoeError(
                f"{variable.mention} holds {self.dtypes[name]}. Reduce it to numbers or text."
            )
        if variable.categorical:
            return self.raw(name, exact=True)
        timed = variable.reading if variable.reading in ("date", "duration") else None
        if kind == "text" and timed != "duration":
            return Typed(name, "days" if timed else "number", variable)
        if timed != (kind if kind in ("date", "duration") else None):
            # An engine has to guess the type of a column with no values.
            if self._is_all_null(name):
                return Typed(name, "number", variable)
            raise WoeError(
                f"{variable.mention} was fitted on {timed or 'number'}s, but now holds "
                f"{self.dtypes[name]}. Cast it, or fit it again."
            )
        return Typed(name, "number")

    def raw(self, name: Hashable, exact: bool = False) -> Typed:
        """A column as it is. If `exact`, whole numbers come as text, since doubles round them."""
        text = self.kinds[name] == "text" or (exact and self.dtypes[str(name)].is_integer())
        return Typed(str(name), "text" if text else "number")

    def any_column(self) -> Typed:
        for name, kind in self.kinds.items():
            if kind != "other":
                return self.raw(name)
        raise WoeError("The data has no column of numbers, dates or text. Reduce one to those.")

    def suited(self, plan: Plan) -> tuple[Typed, Plan]:
        """How to read a plan's column, given the type that it has here, and the plan for that."""
        variable, typed = plan.variable, self.typed(plan.variable)
        if not variable.categorical:
            return typed, plan.for_numbers()
        kind, dated = self.kinds[typed.name], plan.compares == "date"
        if kind == "text" and plan.compares != "text":
            return Typed(typed.name, "days" if dated else "number", variable), plan.for_numbers()
        if kind != "text" and plan.matching.numbers and dated == (kind == "date"):
            return Typed(typed.name, "number"), plan.for_numbers()
        return Typed(typed.name, "trimmed" if plan.matching.trims else "text"), plan.for_text()

    def transform(self, plans: Mapping[str, Plan]) -> Any:
        """Lazy, so unseen values pass uncounted; `unseen="error"` spends a pass to find them."""
        if strict := [plan for plan in plans.values() if plan.unseen == "error"]:
            flags = {f"c{n}": _flagging_unseen(plan) for n, plan in enumerate(strict)}
            counts = nw.from_native(self.project(flags)).select(nw.all().sum())
            for plan, (rows,) in zip(strict, self.fetch(counts.to_native()).values(), strict=True):
                if rows > 0:
                    raise refuse_unseen(
                        f"{plan.variable.mention} has {int(rows):,} rows unseen in fitting"
                    )
        return self.project(plans)

    def _is_all_null(self, name: str) -> bool:
        filled = nw.from_native(self.project({"x": self.raw(name)})).select(nw.col("x").count())
        return not self.fetch(filled.to_native())["x"][0]

    @abstractmethod
    def _untyped(self) -> list[str]:
        """The columns of the type that holds nothing but nulls."""

    def _names(self) -> list[str]:
        return list(self.frame.columns)


def _flagging_unseen(plan: Plan) -> Plan:
    flags = [0.0] * len(plan.output.values)
    flags[UNSEEN] = 1.0
    return replace(plan, output=Output("unseen", float, tuple(flags)))


def _kind(dtype: Any) -> Kind:
    if dtype == nw.Float32:
        return "float32"
    if dtype.is_numeric():
        return "number"
    kinds: list[tuple[Kind, tuple[Any, ...]]] = [
        ("boolean", (nw.Boolean,)),
        ("date", (nw.Date, nw.Datetime)),
        ("duration", (nw.Duration,)),
        ("text", (nw.String, nw.Categorical, nw.Enum)),
    ]
    return next((kind for kind, types in kinds if any(dtype == t for t in types)), "other")
