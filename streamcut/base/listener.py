"""How work tells of its notes and its progress, without knowing who listens."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any, Protocol

from streamcut.base.errors import StreamcutWarning
from streamcut.base.notes import Note


class Listener(Protocol):
    def reached(self, cuts: int) -> None:
        """This many cuts, paths or years are done."""

    def show(self, result: str) -> None:
        """This is the best result so far."""

    def note(self, *notes: Note) -> None:
        """Something that the user would want to know."""

    def began(self, network: Any) -> None:
        """The network is read and the question is sound. What cannot be written is best refused now."""

    def expects(self, noun: str, total: Callable[[], int | None]) -> None:
        """What `reached` will count. `total` may take a while to say how many, or give None."""

    def answered(self, answer: Any) -> None:
        """This is the result, unless a later one comes: see api/calls.py."""


class Library:
    """The library prints nothing.

    A warning goes to `warnings`, and any other note to the logger `streamcut`.
    """

    def reached(self, cuts: int) -> None: ...

    def show(self, result: str) -> None: ...

    def began(self, network: Any) -> None: ...

    def expects(self, noun: str, total: Callable[[], int | None]) -> None: ...

    def answered(self, answer: Any) -> None: ...

    def note(self, *notes: Note) -> None:
        for note in notes:
            if note.is_warning:
                warnings.warn(str(note), StreamcutWarning, stacklevel=_level_of_caller())
            elif logging := sys.modules.get("logging"):  # no one can listen who has not imported it
                logging.getLogger("streamcut").info("%s", note)


class Silent(Library):
    """For work whose notes are taken from its result."""

    def note(self, *notes: Note) -> None: ...


class Began:
    """Passes all on to another listener, and does one thing, once, when the work begins."""

    def __init__(self, listener: Listener, action: Callable[[], None]) -> None:
        self.listener = listener
        self.actions = [action]

    def began(self, network: Any) -> None:
        self.listener.began(network)
        self.act()

    def act(self) -> None:
        if self.actions:
            self.actions.pop()()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.listener, name)


LIBRARY = Library()
SILENT = Silent()
_current: ContextVar[Listener] = ContextVar("listener", default=LIBRARY)


def current_listener() -> Listener:
    """That of the public functions."""
    return _current.get()


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    before = _current.set(listener)
    try:
        yield
    finally:
        _current.reset(before)


def _level_of_caller() -> int:
    """So that a warning names the user's own line."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("streamcut."):
        frame = frame.f_back
        level += 1
    return level
