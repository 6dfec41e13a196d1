"""The one error family, and the words its messages share."""

from __future__ import annotations

import copy
import difflib
import inspect
import warnings
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from types import ModuleType

_PACKAGE = str(Path(__file__).parent.parent)


class WoeError(ValueError):
    """Input that cannot be used. The message names the cause and the way out."""


class LikelyIdentifier(WoeError):
    """A column with too many levels to group."""


class WoeWarning(UserWarning):
    """Input that was used, in a way the caller should know about."""


#: What odd values in one column can raise. In a table, these must not stop the other columns.
COLUMN_FAULTS = (ValueError, TypeError, ArithmeticError, NotImplementedError)


def as_woe_error(error: Exception) -> WoeError:
    """A column's fault as a WoeError with no traceback, which would keep the column in memory."""
    if isinstance(error, WoeError):
        return copy.copy(error)
    return WoeError(f"Its values cannot be read ({error}). Convert it to numbers or text.")


def warn(message: str) -> None:
    """Issue a WoeWarning that points at the first line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, WoeWarning, stacklevel=level)


def listing(values: Iterable[object], most: int = 8) -> str:
    """The first few values, quoted, with a count of the rest."""
    items = list(values)
    shown = ", ".join(_clipped(repr(item)) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def plural(count: int, noun: str) -> str:
    """`1 row`, `1,200 rows`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def unknown(what: str, name: object, known: Iterable[object]) -> WoeError:
    """The error for a misspelt name, with the nearest right one."""
    return WoeError(f"Unknown {what} {name!r}. {spelling_hint(name, known)}")


def spelling_hint(name: object, known: Iterable[object]) -> str:
    names = list(known)
    by_text = {str(item).lower(): item for item in names}
    near = difflib.get_close_matches(str(name).lower(), by_text, n=1)
    return f"Did you mean {by_text[near[0]]!r}?" if near else f"Choose from {listing(names, 20)}."


def require(module: str, purpose: str, extra: str | None = None) -> ModuleType:
    """Import an optional library, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        top = module.partition(".")[0]
        package = {"sklearn": "scikit-learn"}.get(top, top)
        bundled = f', or `pip install "woewidget[{extra}]"`' if extra else ""
        raise WoeError(
            f"{purpose} needs {package}: run `pip install {package}`{bundled}."
        ) from error


def _clipped(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:57]}..."
