"""What the explorer asks of each of its views."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple

from ..state.session import Session

Message = dict[str, Any]


class Download(NamedTuple):
    """A file for the browser that asked for it."""

    name: str
    content: bytes


Action = Callable[[Session, Message], Download | None]


class View(ABC):
    """One region of the widget. It owns some parts of the surface, and some of the messages."""

    actions: ClassVar[Mapping[str, Action]]

    def __init__(self, session: Session) -> None:
        self.session = session

    @abstractmethod
    def parts(self) -> dict[str, Any]:
        """The surface's traits that may have changed, by name."""

    def catch_up(self) -> None:  # noqa: B027
        """Draw what may follow once the parts have been sent."""
