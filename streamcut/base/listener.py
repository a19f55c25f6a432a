"""How work tells of its notes and its progress, without knowing who listens."""

import sys
import warnings
from types import FrameType
from typing import Protocol

from streamcut.base.errors import StreamcutWarning
from streamcut.base.notes import Note


class Listener(Protocol):
    def reached(self, cuts: int) -> None:
        """This many cuts are done."""

    def show(self, result: str) -> None:
        """This is the best result so far."""

    def note(self, *notes: Note) -> None:
        """Something that the user would want to know."""


class Library:
    """The library prints nothing.

    A warning goes to `warnings`, and any other note to the logger `streamcut`.
    """

    def reached(self, cuts: int) -> None: ...

    def show(self, result: str) -> None: ...

    def note(self, *notes: Note) -> None:
        for note in notes:
            if note.is_warning:
                warnings.warn(str(note), StreamcutWarning, stacklevel=_level_of_caller())
            elif logging := sys.modules.get("logging"):  # no one can listen who has not imported it
                logging.getLogger("streamcut").info("%s", note)


class Silent(Library):
    """For work whose notes are taken from its result."""

    def note(self, *notes: Note) -> None: ...


LIBRARY, SILENT = Library(), Silent()


def _level_of_caller() -> int:
    """So that a warning names the user's own line."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("streamcut."):
        frame, level = frame.f_back, level + 1
    return level
