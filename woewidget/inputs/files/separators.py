"""Find what separates the values of a text file."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ...core.errors import WoeError
from .headers import LOOK_AHEAD, is_number
from .source import TableFile

_SEPARATORS = ",;\t|"


def lines_of(text: str) -> Iterator[str]:
    """One at a time, so that a look at the first rows does not copy the file."""
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def find_separator(text: str, source: TableFile) -> str:
    """The separator that splits the most rows, the header among them, to the same width."""
    lines = list(islice(lines_of(text), 5 * LOOK_AHEAD))
    start = "".join(lines[:LOOK_AHEAD])
    scores = {
        sep: _agreement(_split(lines, sep)) if sep in start else (0, 0) for sep in _SEPARATORS
    }
    best = max(scores, key=lambda sep: scores[sep])
    rows = len([line for line in lines[:LOOK_AHEAD] if line.strip()])
    weak = scores[best][0] <= rows / 2 and scores[best][0] < LOOK_AHEAD / 10
    unquoted = re.sub('"[^"]*"', "", start)
    decimal_commas = best == "," and not re.search(r",(?:(?<!\d,)|(?!\d))", unquoted)
    if (weak or decimal_commas) and " " in start:
        cells = _split(list(lines_of(single_spaced(start))), " ")
        agreeing, width = _agreement(cells)
        columns = width > 2 or any(is_number(cell) for row in cells[1:] for cell in row)
        if columns and agreeing >= rows / 2 and agreeing > max(scores[best][0], 1):
            return " "
    rivals = [sep for sep in scores if sep != best and scores[sep] == scores[best]]
    if scores[best][0] and rivals:
        raise WoeError(
            f"{source.name} could be separated by {best!r} or by {rivals[0]!r}. Say which with "
            f"{source.remedy('sep')}."
        )
    return best


def is_aligned(text: str) -> bool:
    """Whether spaces pad the columns. If not, two in a row have an empty value between them."""
    rows = [row for row in _split(list(islice(lines_of(text), LOOK_AHEAD)), " ") if row]
    agreeing, width = _agreement(rows)
    named = next((row for row in rows if len(row) == width), [])
    return agreeing < 0.9 * len(rows) or "" in named[1:] or not any(row[0] for row in rows)


def single_spaced(text: str) -> str:
    return outside_quotes(outside_quotes(text, r"[ \t]{2,}|\t", " "), r"(?m:^ | $)", "")


def outside_quotes(text: str, pattern: str, new: str) -> str:
    if '"' not in text:
        return re.sub(pattern, new, text)
    return re.sub(f'("[^"]*")|{pattern}', lambda found: found[1] or new, text)


def _split(lines: list[str], sep: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):  # under the wrong separator, a whole line is one long cell
        rows.extend(islice(csv.reader(lines, delimiter=sep), LOOK_AHEAD))
    return rows


def _agreement(rows: list[list[str]]) -> tuple[int, int]:
    """How many rows have the commonest width above 1, and that width."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
