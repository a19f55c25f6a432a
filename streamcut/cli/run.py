"""The one way through for every command: call its function, print its answer, and set the exit status."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from streamcut.base.budget import stopped_text
from streamcut.base.errors import CrossedBoundsError, StreamcutError
from streamcut.base.listener import listening
from streamcut.base.notes import Note
from streamcut.base.spelling import option
from streamcut.cli.printer import Printer
from streamcut.cli.progress import Meter
from streamcut.cli.terminal import FAULTS_FOUND, OUT_OF_BUDGET, Terminal, fail, is_screen
from streamcut.commands.command import Command, imported

if TYPE_CHECKING:
    from streamcut.api.calls import Answer


class Run:
    """Listens to the command's function."""

    def __init__(self, command: Command, terminal: Terminal, printer: Printer, has_progress: bool) -> None:
        self.terminal = terminal
        self.printer = printer
        self.meter = Meter(terminal, command.activity, has_progress)
        self.answer: Answer | None = None

    def note(self, *notes: Note) -> None:
        self.meter.note(*notes)

    def began(self, network: Any) -> None:
        self.printer.prepare(network, self)
        self.meter.start()

    def expects(self, noun: str, total: Callable[[], int | None]) -> None:
        self.meter.expect(noun, total)

    def reached(self, cuts: int) -> None:
        self.meter.reached(cuts)

    def show(self, result: str) -> None:
        self.meter.show(result)

    def answered(self, answer: "Answer | None") -> None:
        self.answer = answer


def run(command: Command, keywords: dict[str, Any]) -> None:
    printer = Printer(command, keywords)
    _refuse_one_file_for_two(command, keywords, printer.path)
    terminal = Terminal(keywords.pop("quiet", False), command.text_states if printer.writes_text else None)
    if printer.as_json:
        keywords |= command.json_needs
    streams_to_the_screen = "path" in command.flags and is_screen(keywords.setdefault("path", "-"))
    listener = Run(command, terminal, printer, bool(command.activity) and not streams_to_the_screen)
    try:
        with listening(listener), listener.meter:
            imported(command.function)(**keywords)
    except CrossedBoundsError:
        listener.answer = None  # either bound may be the false one
        raise
    finally:  # whatever has ended the work, what is known is printed
        if listener.answer and command.printout:
            printer.print(listener.answer, keywords, terminal)
    answer = listener.answer
    if answer and answer.interrupt:
        raise answer.interrupt
    if answer and answer.stopped:
        fail(OUT_OF_BUDGET, stopped_text(answer.stopped, answer.advice or command.advice))
    if answer and answer.has_faults:
        raise SystemExit(FAULTS_FOUND)


def _refuse_one_file_for_two(command: Command, keywords: dict[str, Any], output: str | None) -> None:
    for name in command.other_files:
        if output is not None and keywords.get(name) == output:
            raise StreamcutError(f"{output}: {option[name]} and -o name the same file. Give each its own.")
