"""The errors and the class of warnings, with the helpers that word them."""

import importlib
from collections.abc import Iterable
from types import ModuleType

from streamcut.base.words import and_more


class StreamcutError(ValueError):
    """Bad input or usage. The message names the place and the mend."""

    __module__ = "streamcut"


class BudgetError(StreamcutError):
    """A budget ended the work before there was an answer."""


class CrossedBoundsError(StreamcutError):
    """Two proofs contradict each other, so one of them has a bug."""

    def __str__(self) -> str:
        return (
            f"the bounds {self.args[0]!r} and {self.args[1]!r} cross, so there is no result. This is a bug "
            "in streamcut, and not in your input. Please report it."
        )


class NoTerminalsError(StreamcutError):
    """Nothing says which nodes are the terminals."""


class StreamcutWarning(UserWarning):
    """The answer may be wrong, because the input can be read in more than one way."""

    __module__ = "streamcut"


def at_place(place: str, text: str) -> str:
    """A message, after the file and the line that it is about, if those are known."""
    return f"{place}: {text}" if place else text


def shown(value: object) -> str:
    """Quote a user's value for a message, cut to a length that fits one."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def listed(values: Iterable[object], most: int = 8) -> str:
    """Join the first few values for a message."""
    texts = [str(value)[:60] for value in values]
    return ", ".join(texts[:most]) + and_more(len(texts) - most)


def nearest(word: object, known: Iterable[object]) -> str:
    """A sentence that offers the closest known word, or nothing."""
    import difflib
    from itertools import islice

    spellings = {str(name).casefold()[:80]: name for name in islice(known, 20_000)}
    close = difflib.get_close_matches(str(word).casefold()[:80], spellings, n=1)
    return f" Did you mean {shown(spellings[close[0]])}?" if close else ""


def check_choice(option: str, value: object, choices: Iterable[str]) -> None:
    known = list(choices)
    if value not in known:
        raise StreamcutError(
            f"{option} cannot be {shown(value)}.{nearest(value, known)} Choose from {', '.join(known)}."
        )


def check_whole(option: str, value: object, least: int) -> None:
    """Refuse anything but None or an integer from `least` up."""
    if value is None:
        return
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < least:
        raise StreamcutError(f"{option} must be a whole number of at least {least}, not {shown(value)}.")


def check_positive(option: str, value: object, zero: bool = False) -> None:
    """Refuse anything but None or a number above zero, or zero itself if that is allowed."""
    if value is not None and not (isinstance(value, int | float) and (value > 0 or (zero and value == 0))):
        raise StreamcutError(f"{option} must be a number above 0, not {shown(value)}.")


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a module that an extra brings, or say how to install it."""
    try:
        return importlib.import_module(module)
    except Exception as error:  # a package that was built for another NumPy may raise anything
        absent = isinstance(error, ModuleNotFoundError) and error.name == module
        state = "is missing" if absent else f"is installed but fails to load ({error})"
        upgrade = "" if absent else "--upgrade --upgrade-strategy eager "
        raise StreamcutError(
            f"{purpose} needs the extra '{extra}' (streamcut[{extra}]), and {module} {state}. "
            f'In the streamcut folder, run: pip install {upgrade}".[{extra}]"'
        ) from error
