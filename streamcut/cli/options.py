"""The options of every command that takes a network, and those that several commands share."""

import csv
import functools
import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from streamcut.cli.terminal import Terminal

if TYPE_CHECKING:
    from streamcut.model.problem import Problem

_TERMINALS, _FAILURES, _READING = "Terminals", "What fails", "Reading the file"


def option(metavar: str | None, help: str, *names: str, panel: str | None = None) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=panel, show_default=False)


MaxOrder = Annotated[int | None, option("K", "Only cuts of at most K components.")]
MinProbability = Annotated[str | None, option("X", "Only cuts that fail with at least this probability.")]
MemoryLimit = Annotated[float, option("MB", "Memory for the computation. Default: 1024.")]
AsJson = Annotated[bool, option(None, "Print JSON.", "--json")]
Output = Annotated[str | None, option("FILE", "Write here, and not to standard output.", "--output", "-o")]


class Request(NamedTuple):
    net: Annotated[str, typer.Argument(metavar="NET", help="A file, - for standard input, or bench:NAME.")]
    source: Annotated[
        list[str] | None,
        option("NODE", "The source. Repeat it for several.", "--source", "-s", panel=_TERMINALS),
    ] = None
    sink: Annotated[
        list[str] | None, option("NODE", "The sink. Repeat it for several.", "--sink", "-t", panel=_TERMINALS)
    ] = None
    terminals: Annotated[
        list[str] | None, option("A,B,C", "All of these must stay joined.", panel=_TERMINALS)
    ] = None
    all_terminal: Annotated[
        bool, option(None, "Every node must stay joined.", "--all-terminal", panel=_TERMINALS)
    ] = False
    p: Annotated[
        str | None, option("X", "The chance that each arc works, over the file's.", "--p", panel=_FAILURES)
    ] = None
    default_p: Annotated[str | None, option("X", "The same, for arcs that have none.", panel=_FAILURES)] = (
        None
    )
    node_p: Annotated[
        str | None, option("X", "The same, for each node but the terminals.", panel=_FAILURES)
    ] = None
    failing: Annotated[
        str | None,
        option(
            "WHAT", "arcs, nodes or both. Default: arcs, and nodes that have a probability.", panel=_FAILURES
        ),
    ] = None
    directed: Annotated[
        bool | None,
        option(None, "Make every arc one-way, or two-way.", "--directed/--undirected", panel=_READING),
    ] = None
    merge_opposite: Annotated[
        bool, option(None, "Count a link that is listed both ways once.", "--merge-opposite", panel=_READING)
    ] = False
    input_format: Annotated[
        str | None, option("NAME", "Such as edgelist, figure, matrix, yaml or gml.", panel=_READING)
    ] = None
    encoding: Annotated[str | None, option("NAME", "Such as cp1252.", panel=_READING)] = None
    p_column: Annotated[str | None, option("NAME", "The column of chances to work.", panel=_READING)] = None
    q_column: Annotated[str | None, option("NAME", "The column of chances to fail.", panel=_READING)] = None
    sheet: Annotated[str | None, option("NAME", "The sheet of a workbook.", panel=_READING)] = None
    quiet: Annotated[
        bool, option(None, "No notes and no progress. Warnings still show.", "--quiet", "-q")
    ] = False

    @property
    def terminal(self) -> Terminal:
        return Terminal(self.quiet)

    def problem(self, need_terminals: bool = True) -> "Problem":
        """Read the network and pose the question, with a note of each guess."""
        from streamcut.model.problem import pose
        from streamcut.read.load import ReadKeywords, collector_paused, read_quietly

        options = self._asdict()
        del options["net"], options["quiet"]
        network = read_quietly(self.net, **{name: options.pop(name) for name in ReadKeywords.__annotations__})
        self.terminal.note(*network.notes)
        options["source"], options["sink"] = self.source or None, self.sink or None
        options["terminals"] = split_names(self.terminals) if self.terminals else None
        with collector_paused():
            problem = pose(network, need_terminals=need_terminals, **options)
            self.terminal.note(*problem.notes)
            if problem.sources and not self.quiet and problem.apart:
                self.terminal.note(
                    "the terminals are already apart: the one minimal cut is empty, and reliability is 0."
                )
        return problem


def split_names(lists: list[str]) -> list[str]:
    """Commas part the names. One that holds a comma goes in double quotes."""
    rows = csv.reader((" ".join(text.splitlines()) for text in lists), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]


def with_network_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of `Request` in place of the command's first parameter."""

    @functools.wraps(command)
    def run(**values: Any) -> None:
        command(Request(**{name: values.pop(name) for name in Request._fields}), **values)

    net, *shared = (
        parameter.replace(annotation=Request.__annotations__[name])
        for name, parameter in inspect.signature(Request).parameters.items()
    )
    own = list(inspect.signature(command).parameters.values())[1:]
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (net, *own, *shared)]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
