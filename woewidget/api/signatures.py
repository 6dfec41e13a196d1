"""Put shared options into a call's signature and docstring."""

from __future__ import annotations

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from .options import Option

Call = TypeVar("Call", bound=Callable[..., Any])

_PARAMETERS = re.compile(r"^Parameters\n-+\n(.*?)\n\n", re.MULTILINE | re.DOTALL)


def with_options(options: dict[str, Option]) -> Callable[[Call], Call]:
    """Describe each argument of a call that its own docstring does not.

    Where the call takes `**options`, its signature lists them all. It still receives only those
    that were given, and so can tell what the user stated from a default.
    """

    def decorate(call: Any) -> Any:
        signature = inspect.signature(call)
        own = [item for item in signature.parameters.values() if item.kind != item.VAR_KEYWORD]
        if len(own) < len(signature.parameters):
            own += [
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=d, annotation=kind)
                for name, (kind, d, _) in options.items()
            ]
            call.__signature__ = signature.replace(parameters=own)
        if call.__doc__:  # python -OO drops docstrings
            call.__doc__ = _completed(inspect.cleandoc(call.__doc__), own, options)
        return call

    return decorate


def entries(section: str) -> dict[str, str]:
    """The entries of a numpydoc section, by the name that each starts with."""
    found = re.split(r"\n(?=\S)", section) if section else []
    return {entry.partition(" :")[0]: entry for entry in found}


def _completed(doc: str, arguments: list[inspect.Parameter], options: dict[str, Option]) -> str:
    if not _PARAMETERS.search(doc):
        doc = doc.replace("Returns\n---", "Parameters\n----------\n\n\nReturns\n---")
    section = _PARAMETERS.search(doc)
    assert section is not None
    own = entries(section[1])
    names = [item.name for item in arguments if item.name != "self"]
    described = (own.get(name) or _entry(name, options[name]) for name in names)
    return doc[: section.start(1)] + "\n".join(described) + doc[section.end(1) :]


def _entry(name: str, option: Option) -> str:
    kind = re.sub(r"Literal\[(.*?)]", r"{\1}", option.type).replace(" | ", " or ")
    default = f'"{option.default}"' if isinstance(option.default, str) else option.default
    text = textwrap.fill(option.text, 92, initial_indent="    ", subsequent_indent="    ")
    return f"{name} : {kind}, default {default}\n{text}"
