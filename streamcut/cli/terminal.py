"""Results to standard output, notes and errors to standard error, and the exit status."""

import functools
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn, TextIO

import typer

from streamcut.base.budget import Budget, stopped_text
from streamcut.base.errors import BudgetError, CrossedBoundsError, StreamcutError
from streamcut.base.notes import Assumption, Note
from streamcut.base.quoting import printable
from streamcut.base.spelling import in_shell
from streamcut.cli.signals import Stopped

FAILED, BAD_INPUT, OUT_OF_BUDGET, INTERRUPTED = 1, 2, 3, 130
WORST_SHOWN = 15  # rows of a table, on a screen


class Terminal(NamedTuple):
    quiet: bool
    shows_assumptions: bool = True  # which a result in words has among its own rows

    def note(self, *notes: Note) -> None:
        """A warning shows even when quiet."""
        for note in notes:
            hidden = self.quiet or (isinstance(note, Assumption) and not self.shows_assumptions)
            if note.is_warning or not hidden:
                tell(
                    "warning" if note.is_warning else "note", ": ".join(filter(None, (note.place, note.text)))
                )

    def reached(self, cuts: int) -> None: ...

    def show(self, result: str) -> None: ...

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


def show(text: str) -> None:
    """Results are UTF-8, whatever the locale."""
    from streamcut.write.output import write_bytes

    write_bytes(None, (text if text.endswith("\n") else text + "\n").encode(), None)


def fail(status: int, message: object) -> NoReturn:
    tell("error" if status in (FAILED, BAD_INPUT) else "stopped", message)
    raise typer.Exit(status)


def spared(output: str | None, format: str, budget: Budget) -> tuple[str | None, str]:
    """Where to write, and how. What Ctrl-C has cut short replaces no file, and is printed instead."""
    from streamcut.write.output import may_replace

    return (output, format) if may_replace(output, budget) else (None, "text")


def fail_if_stopped(stopped: str | None, budget: Budget, other: str = "accept a wider --tolerance") -> None:
    budget.pass_on_interrupt()
    if stopped:
        fail(OUT_OF_BUDGET, stopped_text(stopped, other))


def reporting_errors(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**values: Any) -> None:
        before = in_shell.set(True)
        try:
            command(**values)
        except StreamcutError as error:
            status = OUT_OF_BUDGET if isinstance(error, BudgetError) else BAD_INPUT
            fail(FAILED if isinstance(error, CrossedBoundsError) else status, error)
        except BrokenPipeError:
            _drop(sys.stdout)
        except OSError as error:
            _drop(sys.stdout)
            place = f"{error.filename}: " if error.filename else ""
            fail(FAILED, f"{place}{error.strerror or error}.{_hint(values)}")
        except MemoryError:
            fail(FAILED, "out of memory. Free some, or lower --memory-limit where the command has it.")
        except KeyboardInterrupt as interrupt:
            _drop(sys.stdout)
            status = 128 + interrupt.args[0] if isinstance(interrupt, Stopped) else INTERRUPTED
            fail(status, f"interrupted.{_hint(values)}")
        finally:
            in_shell.reset(before)

    return run


def _hint(values: dict[str, Any]) -> str:
    return " Run the same command to go on." if values.get("resume") else ""


def _drop(stream: TextIO) -> None:
    """Else Python would try to flush it again as it exits, and wait or complain."""
    with suppress(OSError, ValueError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
