"""What an engine must do natively. All else is written once, in narwhals."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import narwhals as nw
import numpy as np

from ...core.bins import Bins
from ...core.errors import WoeError
from ...core.plan import Case, cases
from ...core.scoring import UNSEEN, refuse_unseen
from ...core.variable import Level, Variable
from ..frames import refuse_duplicates

Kind = Literal["number", "float32", "boolean", "date", "duration", "text", "other"]


class Typed(NamedTuple):
    """A column as doubles (dates in days, NaN as null), or as `text`.

    `point` and `comma` read text as numbers and fail on anything else; with `lenient` that is
    null instead. `digits` is such text with its blanks null, before it is read.
    """

    name: str
    form: Literal["number", "text", "point", "comma", "digits"]
    lenient: bool = False


class Score(NamedTuple):
    """A column scored by its bins."""

    bins: Bins
    output: str
    unseen: str = "neutral"


class Engine(ABC):
    def __init__(self, frame: Any) -> None:
        self.frame = frame
        refuse_duplicates(self._names())
        self.dtypes = dict(nw.from_native(frame).collect_schema())
        self.kinds: dict[Hashable, Kind] = {
            name: _kind(dtype) for name, dtype in self.dtypes.items()
        }

    @abstractmethod
    def project(self, columns: Mapping[str, Typed | Score]) -> Any:
        """A native lazy frame of these columns."""

    @abstractmethod
    def distinct_counts(self, frame: Any, names: Sequence[str]) -> list[int]:
        """About how many distinct values each column of a native frame has, in one pass."""

    @abstractmethod
    def fetch(self, frame: Any) -> dict[str, np.ndarray]:
        """Run a native frame. Null numbers come back as NaN, and null text as None."""

    def is_ordered(self, levels: list[str]) -> bool:
        """Whether an enum of these levels means them to have an order."""
        return True

    def view(self, variable: Variable) -> Typed:
        """The form in which a fitted variable's column is compared with its cuts or levels."""
        name, kind = str(variable.name), self.kinds[variable.name]
        if kind == "other":
            raise WoeError(
                f"{variable.mention} holds {self.dtypes[name]}. Reduce it to numbers or text."
            )
        if variable.categorical:
            return Typed(name, "text" if kind in ("text", "date") else "number")
        timed = variable.reading if variable.reading in ("date", "duration") else None
        if timed != (kind if kind in ("date", "duration") else None):
            raise WoeError(
                f"{variable.mention} was fitted on {timed or 'number'}s, but now holds "
                f"{self.dtypes[name]}. Cast it, or fit it again."
            )
        if kind == "text":
            return Typed(name, "comma" if variable.reading == "text_comma" else "point")
        return Typed(name, "number")

    def cases(self, bins: Bins) -> list[Case]:
        """The cases of some bins, less the levels that their column's type cannot hold."""
        text = self.view(bins.variable).form == "text"

        def held(values: tuple[Level, ...]) -> tuple[Level, ...]:
            return tuple(v if text else float(v) for v in values if isinstance(v, str) == text)

        found = [case._replace(values=held(case.values)) for case in cases(bins)]
        return [case for case in found if case.values or case.test != "in"]

    def transform(self, binned: Sequence[Bins], output: str, unseen: str) -> Any:
        """Lazy, so unseen values pass uncounted; `unseen="error"` spends a pass to find them."""
        if unseen == "error":
            indexes = {f"c{n}": Score(bins, "index") for n, bins in enumerate(binned)}
            counts = [(nw.col(name) == UNSEEN).cast(nw.Int64).sum() for name in indexes]
            found = self.fetch(nw.from_native(self.project(indexes)).select(counts).to_native())
            for bins, (rows,) in zip(binned, found.values(), strict=True):
                if rows > 0:
                    raise refuse_unseen(
                        f"{bins.variable.mention} has {int(rows):,} rows unseen in fitting"
                    )
        return self.project({str(b.variable.name): Score(b, output, unseen) for b in binned})

    def _names(self) -> list[str]:
        return list(self.frame.columns)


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
