"""Every export: the methods that a Binning, a BinningSet and a Scorecard share, and `EXPORTS`.

The command line's `--out` and the editor's Export menu are both drawn from that table.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple

from ..chart.page import page_file
from ..chart.snapshot import MIN_ROWS
from ..chart.tasks import Task
from ..codegen.dialects import DIALECTS
from ..codegen.python import module
from ..codegen.sas import check_steps, data_step
from ..codegen.sql import Query, check_query, select_bins
from ..core.bins import Bins
from ..core.plan import OUTPUTS, OutputName, Plan, UnseenPolicy, make_plan
from ..core.stability import ProfilePair
from ..report.card_tables import points_frame
from ..report.page import report_page
from ..report.ranking import ranked_summary
from ..report.svg import slide_svg
from ..storage import files, schema
from ..storage.document import Document, Entry
from ..storage.files import PathLike
from ..storage.state import save_document
from .options import SCORING_OPTIONS, SQL_OPTIONS, with_options

#: What is exported: one variable, a set of them, or a scorecard.
Scope = Literal["variable", "set", "card"]


class Reportable(ABC):
    __slots__ = ()

    @abstractmethod
    def _document(self) -> Document:
        """All that is saved or reported."""

    def save(self, path: PathLike) -> None:
        """Write versioned JSON, with no rows in it, that `ww.load` restores exactly.

        Parameters
        ----------
        path : str or path
            An earlier saved file there is replaced, and any other file is not. Nor is an editor's
            state file, if that would lose edits.
        """
        save_document(self._document(), path)

    def to_excel(self, path: PathLike) -> None:
        """Write a workbook: a summary, and a sheet with a table and a chart for each variable.

        A scorecard's own sheets come first.

        Parameters
        ----------
        path : str or path
            The .xlsx file.
        """
        files.write_atomically(path, _workbook(self))

    def to_html(self, path: PathLike | None = None) -> str:
        """Make a report with the ranking, charts and checks. A scorecard's own pages come first.

        Parameters
        ----------
        path : str, path or None, default None
            A file to write it to as well.

        Returns
        -------
        str
            One page, with no script and no outside files.
        """
        return also_written(report_page(self._document()), path)


class Exportable(Reportable):
    __slots__ = ()

    @abstractmethod
    def _exported(self) -> list[Bins]:
        """The bins that exports hold."""

    @abstractmethod
    def _counted(self, name: Hashable) -> tuple[Entry, ProfilePair | None]:
        """One variable with the counts of its values, and of any hold-out's."""

    def _page(self, min_rows: int = MIN_ROWS, chance: bool = False, tasks: Any = None) -> str:
        held = {bins.variable.name for bins in self._exported()}
        names = [name for name in self._document().ranking if name in held]
        return page_file(names, self._counted, min_rows, chance, tasks)

    def to_page(
        self,
        path: PathLike,
        *,
        min_rows: int = MIN_ROWS,
        chance: bool = False,
        tasks: Sequence[Task] | None = None,
    ) -> None:
        """Write the chart as one HTML file, in which a reader can drag the cuts with no Python.

        The file needs no network, and holds counts but no rows. It gives the reader's bins as a
        `ww.fit` call to send back. A set's page has its kept variables, and any hold-out.

        Parameters
        ----------
        path : str or path
            The .html file.
        min_rows : int, default 10
            At least this many rows lie between any two places where a cut can stand. Levels with
            fewer rows are counted together.
        chance : bool, default False
            Add the Chance tab, with 100 shuffles of the target and 100 new draws of the sample.
        tasks : list of Task, default None
            Things for a learner to do in the chart.
        """
        files.write_atomically(path, self._page(min_rows, chance, tasks).encode())

    def _plans(self, output: str, unseen: str) -> list[Plan]:
        return [make_plan(bins, output, unseen) for bins in self._exported()]

    @with_options(SQL_OPTIONS)
    def to_sql(
        self,
        dialect: str = "duckdb",
        table: str | tuple[str, ...] = "data",
        *,
        keep: tuple[str, ...] | list[str] = (),
        output: OutputName = "woe",
        unseen: UnseenPolicy = "neutral",
        check: bool = False,
        typed: bool = False,
        fold_case: bool = False,
    ) -> str:
        """Write one SELECT that does what `transform` does.

        Parameters
        ----------
        dialect : str, default "duckdb"
            Or sqlite, postgresql, mysql, spark, sqlserver, oracle, snowflake or bigquery.
        table : str or tuple of str, default "data"
            Such as "schema.table". Give a tuple if one of the names holds a dot.
        keep : list of str, default ()
            Columns to pass through, such as a key.
        check : bool, default False
            Instead, count the table's rows by bin and set them beside the fitted counts.

        Returns
        -------
        str
            The statement, with no semicolon.
        """
        query = Query.of(dialect, table, keep, typed, fold_case)
        if check:
            return check_query(self._exported(), query)
        return select_bins(self._plans(output, unseen), query)

    @with_options(SCORING_OPTIONS)
    def to_sas(
        self,
        table: str = "have",
        out: str = "want",
        *,
        output: OutputName = "woe",
        unseen: UnseenPolicy = "neutral",
        check: bool = False,
    ) -> str:
        """Write a SAS DATA step that does what `transform` does.

        Parameters
        ----------
        table : str, default "have"
            The data set to read.
        out : str, default "want"
            The data set to write, with `name_woe` or `name_bin` added for each variable.
        check : bool, default False
            Instead, count the rows by bin, and write and print them beside the fitted counts.

        Returns
        -------
        str
            The program.
        """
        if check:
            return check_steps(self._exported(), table, out)
        return data_step(self._plans(output, unseen), table, out)

    @with_options(SCORING_OPTIONS)
    def to_python(self, *, unseen: UnseenPolicy = "neutral") -> str:
        """Write a module that scores a frame with pandas alone.

        Returns
        -------
        str
            Its source, which defines `transform(df, output="woe")`.
        """
        return module([self._plans(output, unseen) for output in OUTPUTS])


def also_written(text: str, path: PathLike | None) -> str:
    if path is not None:
        files.write_atomically(path, text.encode())
    return text


def document_of(result: Reportable) -> Document:
    return result._document()  # noqa: SLF001


class Export(NamedTuple):
    """One kind of file that a result can be written as."""

    label: str
    suffix: str
    #: From a Binning, a BinningSet or a Scorecard, and any options, to the file's text or bytes.
    make: Callable[..., str | bytes]
    scopes: tuple[Scope, ...] = ("variable", "set", "card")
    #: Whether it is a program that reads a table, and so takes the options `table` and `check`.
    reads_table: bool = False

    def content(self, result: Reportable, **options: Any) -> bytes:
        made = self.make(result, **options)
        return made if isinstance(made, bytes) else made.encode()


def _saved(result: Reportable) -> bytes:
    text = files.dumps(schema.encode(document_of(result)))
    return f"{text}\n".encode(errors="backslashreplace")


def _workbook(result: Reportable) -> bytes:
    from ..report.excel import workbook

    return workbook(document_of(result))


def _csv(result: Any) -> str:
    """A card's points, or a set's ranking. Excel needs the byte order mark to read it as UTF-8."""
    document = document_of(result)
    frame = (
        ranked_summary(document).reset_index()
        if document.card is None
        else points_frame(
            document.card, "woe", unseen=not document.card.fit or bool(document.card.history)
        )
    )
    # Only the characters of the line ending get a cell quoted, and a bare \r would split its row.
    return "\ufeff" + frame.map(_never_a_formula).to_csv(index=False, lineterminator="\r\n")


def _never_a_formula(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell


def _sql(dialect: str, result: Any, **options: Any) -> str:
    return f"{result.to_sql(dialect, **options)};\n"


def _sas(result: Any, **options: Any) -> str:
    return result.to_sas(**options)


def _pmml(card: Any) -> str:
    return card.to_pmml(name="total_score" if "score" in card.variables else "score")


def _picture(result: Reportable) -> str:
    [entry] = document_of(result).entries.values()
    return slide_svg(entry.bins)


#: Every export, by a key that is its suffix, but for the page and for the dialects of SQL.
EXPORTS = {
    "json": Export("Saved file (JSON)", ".json", _saved),
    "xlsx": Export("Excel workbook", ".xlsx", _workbook),
    "html": Export("HTML report", ".html", Reportable.to_html),
    "page": Export("Interactive page", ".html", Exportable._page, ("variable", "set")),  # noqa: SLF001
    "csv": Export("CSV table", ".csv", _csv, ("set", "card")),
    "svg": Export("SVG picture", ".svg", _picture, ("variable",)),
    **{
        name: Export(f"SQL for {dialect.title}", ".sql", partial(_sql, name), reads_table=True)
        for name, dialect in DIALECTS.items()
    },
    "sas": Export("SAS DATA step", ".sas", _sas, reads_table=True),
    "py": Export("Python module", ".py", lambda result: result.to_python()),
    "pmml": Export("PMML", ".pmml", _pmml, ("card",)),
}


def exports_for(scope: Scope) -> dict[str, Export]:
    return {key: export for key, export in EXPORTS.items() if scope in export.scopes}
