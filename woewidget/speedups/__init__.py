"""Optional compiled twins of the few loops that take most of a search's time.

The Python function is the definition, and is what runs where `loops.pyx` has not been compiled.
Twins only count rows and choose cuts. WOE, IV and the other figures of a table come from Python.
"""

from __future__ import annotations

import os
import zlib
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


def source_checksum() -> int:
    sources = sorted(Path(__file__).parent.glob("*.p[xy][xi]"))
    return zlib.crc32(b"".join(path.read_bytes() for path in sources))


def _load() -> ModuleType | None:
    """None also for loops that were compiled from other sources, as in an updated clone."""
    try:
        loops = import_module(".loops", __name__)
    except ImportError:
        return None
    return loops if source_checksum() == loops.SOURCE_CHECKSUM else None


_loops = None if os.environ.get("WOEWIDGET_COMPILED") == "0" else _load()
IS_COMPILED = _loops is not None
#: The Python functions that have a twin, by name.
ORIGINALS: dict[str, Callable[..., Any]] = {}


def compiled(function: Function) -> Function:
    """The function's twin of the same name, if there are twins."""
    ORIGINALS[function.__name__] = function
    return getattr(_loops, function.__name__) if _loops else function
