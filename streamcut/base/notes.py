"""What was guessed or ignored. A warning is a note that says that the answer may be wrong."""

from collections.abc import Iterable
from typing import Any

from streamcut.base.errors import StreamcutError, at_place
from streamcut.base.spelling import option

_WARNING = "warning: "


class Note(str):
    """It reads as a line of text, since `Network.notes` holds strings.

    Each listener words it from its parts.
    """

    text: str
    place: str
    is_warning: bool

    def __new__(cls, text: str, place: str = "", is_warning: bool = False) -> "Note":
        note = super().__new__(cls, at_place(place, _WARNING + text if is_warning else text))
        note.text = text
        note.place = place
        note.is_warning = is_warning
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.text, self.place, self.is_warning)


class Assumption(Note):
    """What a figure takes for granted. Its text goes on from the words "this assumes"."""

    OPENING = "this assumes "


def assumption(text: str) -> Note:
    return Assumption(Assumption.OPENING + text)


def lower_bound_note(figure: str, place: str = "") -> Note:
    """For a figure that stands for bounds which are far apart."""
    return Note(f"{figure} is only a lower bound, since the proven bounds are far apart.", place)


def warning(text: str, place: str = "") -> Note:
    return Note(text, place, is_warning=True)


def refuse_warnings(notes: Iterable[Note]) -> None:
    """For `strict`."""
    warnings = [note for note in notes if getattr(note, "is_warning", False)]
    if not warnings:
        return
    first, *others = warnings
    reason = f"{option.strict} makes this warning an error."
    if others:
        reason += f" There {'is' if len(others) == 1 else 'are'} {len(others)} more, which info lists."
    raise StreamcutError(at_place(first.place, f"{first.text} ({reason})"))


def stored_warning(stored: str) -> Note:
    """A pickle of version 2 holds a warning as plain text."""
    if isinstance(stored, Note):
        return stored
    place, _, text = stored.partition(f": {_WARNING}")
    return warning(text, place)
