"""The ways out that a Binning and a BinningSet share. Each format loads when first used."""

from __future__ import annotations

from abc import ABC, abstractmethod

from ..core.bins import Bins
from ..core.plan import OUTPUTS, Plan, make_plan
from ..storage import files
from ..storage.document import Document
from ..storage.files import PathLike


class Exportable(ABC):
    __slots__ = ()

    @abstractmethod
    def _exported(self) -> list[Bins]:
        """The bins that exports hold."""

    def _plans(self, output: str, unseen: str) -> list[Plan]:
        return [make_plan(bins, output, unseen) for bins in self._exported()]

    def _document(self) -> Document:
        return Document({bins.variable.name: bins for bins in self._exported()}, single=True)

    def save(self, path: PathLike) -> None:
        """Write versioned JSON, with no rows in it, that `ww.load` restores exactly."""
        files.save(self._document(), path)

    def to_excel(self, path: PathLike) -> None:
        """Write a workbook: a summary, and a sheet with a table and a chart for each variable."""
        from ..report.excel import workbook

        files.write_atomically(path, workbook(self._document()))

    def to_html(self, path: PathLike | None = None) -> str:
        """A self-contained report with charts and checks; also written to `path` if given."""
        from ..report.page import report_page

        page = report_page(self._document())
        if path is not None:
            files.write_atomically(path, page.encode())
        return page

    def to_sql(
        self,
        dialect: str = "duckdb",
        table: str | tuple[str, ...] = "data",
        *,
        keep: tuple[str, ...] | list[str] = (),
        output: str = "woe",
        unseen: str = "neutral",
    ) -> str:
        """One SELECT that does what `transform` does, after the columns named in `keep`.

        The dialects are duckdb, sqlite, postgresql, spark and sqlserver. A table in a schema is
        given as `"schema.table"`, or as a tuple of names if one of them holds a dot.
        """
        from ..codegen.sql import select

        return select(self._plans(output, unseen), dialect, table, keep)

    def to_sas(
        self,
        table: str = "have",
        out: str = "want",
        *,
        output: str = "woe",
        unseen: str = "neutral",
    ) -> str:
        """A SAS DATA step that reads `table` and writes `out` with the WOE of each variable."""
        from ..codegen.sas import data_step

        return data_step(self._plans(output, unseen), table, out)

    def to_python(self, *, unseen: str = "neutral") -> str:
        """The source of a module, needing only pandas, with `transform(df, output="woe")`."""
        from ..codegen.python import module

        return module([self._plans(output, unseen) for output in OUTPUTS])
