"""Notes and errors to standard error, and the exit status."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, NoReturn, TextIO

import typer

from streamcut.base.errors import BudgetError, CrossedBoundsError, StreamcutError
from streamcut.base.notes import Note
from streamcut.base.quoting import printable
from streamcut.base.spelling import in_shell
from streamcut.cli.signals import Stopped

FAILED = 1
BAD_INPUT = 2
OUT_OF_BUDGET = 3
FAULTS_FOUND = 4
INTERRUPTED = 130


class Terminal(NamedTuple):
    quiet: bool
    stated: type[Note] | None = None  # the notes that the result has among its own rows

    def note(self, *notes: Note) -> None:
        """A warning shows even when quiet."""
        for note in notes:
            text = ": ".join(filter(None, (note.place, note.text)))
            is_stated = self.stated is not None and isinstance(note, self.stated)
            if note.is_warning:
                tell("warning", text)
            elif not (self.quiet or is_stated):
                tell("note", text)

    @property
    def shows_progress(self) -> bool:
        return not self.quiet and sys.stderr is not None and sys.stderr.isatty()


def is_screen(output: str | None) -> bool:
    return output in (None, "-") and sys.stdout is not None and sys.stdout.isatty()


def tell(kind: str, message: object) -> None:
    """One line on standard error, whatever the user's text in it."""
    try:
        if sys.stderr is not None:
            print(f"{kind}: {printable(message)}", file=sys.stderr)
    except OSError:
        _drop(sys.stderr)


def fail(status: int, message: object) -> NoReturn:
    tell("error" if status in (FAILED, BAD_INPUT) else "stopped", message)
    raise typer.Exit(status)


@contextmanager
def reporting_errors(can_resume: bool) -> Iterator[None]:
    """Each error becomes a line and a status. Messages within it spell options as flags."""
    hint = " Run the same command to go on." if can_resume else ""
    before = in_shell.set(True)
    try:
        yield
    except CrossedBoundsError as error:
        fail(FAILED, error)
    except BudgetError as error:
        fail(OUT_OF_BUDGET, error)
    except StreamcutError as error:
        fail(BAD_INPUT, error)
    except BrokenPipeError:
        _drop(sys.stdout)
    except OSError as error:
        _drop(sys.stdout)
        place = f"{error.filename}: " if error.filename else ""
        fail(FAILED, f"{place}{error.strerror or error}.{hint}")
    except MemoryError:
        fail(FAILED, "out of memory. Free some, or lower --memory-limit where the command has it.")
    except KeyboardInterrupt as interrupt:
        _drop(sys.stdout)
        status = 128 + interrupt.args[0] if isinstance(interrupt, Stopped) else INTERRUPTED
        fail(status, f"interrupted.{hint}")
    finally:
        in_shell.reset(before)


def _drop(stream: TextIO) -> None:
    """Else Python would try to flush it again as it exits, and wait or complain."""
    with suppress(OSError, ValueError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
