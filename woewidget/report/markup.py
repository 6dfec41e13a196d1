"""Build HTML and SVG in which every piece of text is escaped unless it is already markup."""

from __future__ import annotations

import math
from collections.abc import Iterable
from html import escape
from typing import Any

#: Classes that keep Jupyter's MathJax from reading `$...$` in names and levels as a formula.
NO_MATH = "tex2jax_ignore mathjax_ignore"

_VOID = ("input", "meta", "br", "col", "img")


class Markup(str):
    """Text that is safe to put in a page as it is."""

    __slots__ = ()


def h(tag: str, *children: Any, **attributes: Any) -> Markup:
    """An element. `tag` may carry classes, as in `div.a.b`; `aria_label` becomes `aria-label`.

    Children may be nested in lists; None and False are left out, as children or as attributes.
    """
    name, _, classes = tag.partition(".")
    start = f'{name} class="{classes.replace(".", " ")}"' if classes else name
    for key, value in attributes.items():
        if value is not None and value is not False:
            text = "" if value is True else escape(str(value))
            start += f' {key.rstrip("_").replace("_", "-")}="{text}"'
    return Markup(f"<{start}>" if name in _VOID else f"<{start}>{join(children)}</{name}>")


def join(children: Iterable[Any]) -> Markup:
    parts = []
    for child in children:
        if isinstance(child, str):
            parts.append(child if isinstance(child, Markup) else escape(child, quote=False))
        elif child is not None and child is not False:
            parts.append(join(child) if hasattr(child, "__iter__") else escape(str(child)))
    return Markup("".join(parts))


def figure(value: float, digits: int = 4, signed: bool = False) -> str:
    """A number with a true minus sign, and a dash for NaN."""
    if math.isnan(value):
        return "–"
    return f"{round(value, digits) + 0.0:{'+' * signed},.{digits}f}".replace("-", "−")


def percent(value: float, digits: int = 1) -> str:
    if 0 < value < 0.5 / 10 ** (digits + 2):
        return f"<{10.0**-digits:.{digits}f}%"
    return "–" if math.isnan(value) else f"{value:.{digits}%}"


def amount(value: float) -> str:
    """A weighted count, with decimals only where they matter."""
    if abs(value - round(value)) < 1e-9 * value or value >= 100_000 or not value:
        return f"{value:,.0f}"
    return f"{value:,.2f}" if value >= 1 else f"{value:.3g}"
