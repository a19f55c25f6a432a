"""Shows typer the options of base/options.py, and those that only commands have."""

import copy
import csv
import functools
import inspect
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, is_typeddict

import typer

from streamcut.base.errors import StreamcutError, shown
from streamcut.base.options import TERMINALS, Flag, ModelOptions, ServiceOptions, flags_of
from streamcut.base.spelling import flag_of
from streamcut.cli.terminal import Terminal

if TYPE_CHECKING:
    from streamcut.model.problem import Problem


def option(
    metavar: str | None, help: str, *names: str, panel: str | None = None, hidden: bool = False
) -> Any:
    return typer.Option(
        *names, metavar=metavar, help=help, rich_help_panel=panel, show_default=False, hidden=hidden
    )


MemoryLimit = Annotated[
    float, option("MB", "For the states of a sweep, not the network itself. Default: 1024.")
]
Format = Annotated[
    str | None,
    option("NAME", "text, csv, jsonl, xlsx, gpkg or the like. Default: from -o's ending, else text."),
]
By = Annotated[
    str, option("WHAT", "unreliability (the default), saidi or customers, ens or load, saifi, or traffic.")
]
Candidates = Annotated[
    list[str] | None, option("FILE", "A table of new arcs, renewals and devices, with costs.")
]
Ratings = Annotated[bool, option(None, "Arcs and sources carry no more than their capacity.", "--ratings")]
AsJson = Annotated[bool, option(None, "Print JSON.", "--json")]
Output = Annotated[str | None, option("FILE", "Write here, and not to standard output.", "--output", "-o")]


class Request(NamedTuple):
    """What every command that takes a network is given."""

    net: Annotated[str, typer.Argument(metavar="NET", help="A file, - for standard input, or bench:NAME.")]
    source: Annotated[
        list[str] | None,
        option("NODE", "The source. Repeat it for several.", "--source", "-s", panel=TERMINALS),
    ] = None
    sink: Annotated[
        list[str] | None, option("NODE", "The sink. Repeat it for several.", "--sink", "-t", panel=TERMINALS)
    ] = None
    model: ModelOptions = {}  # noqa: RUF012
    quiet: Annotated[
        bool, option(None, "No notes and no progress. Warnings still show.", "--quiet", "-q")
    ] = False

    @property
    def terminal(self) -> Terminal:
        return Terminal(self.quiet)

    def problem(self, need_terminals: bool = True, more_tables: bool = False) -> "Problem":
        from streamcut.api.problem import load_problem

        ends = self.source or None, self.sink or None
        return load_problem(self.net, *ends, need_terminals, self.terminal, more_tables, **self.model)

    def measured(self, by: str, services: ServiceOptions, more_tables: bool = False) -> "Problem":
        """The problem that a measure needs."""
        from streamcut.api.services import load_measured

        options: Any = {**self.model, **services}
        return load_measured(
            self.net, self.source or None, self.sink or None, by, options, self.terminal, more_tables
        )

    def served(self, services: ServiceOptions, ratings: bool, command: str) -> "Problem":
        """That of `supply` or of `services`."""
        from streamcut.api.outages import load_served

        options: Any = {**self.model, **services}
        return load_served(
            self.net, self.source or None, self.sink or None, ratings, options, self.terminal, command
        )


def check_json_alone(as_json: bool, format: str | None) -> None:
    if as_json and format:
        raise StreamcutError("--json cannot be combined with --format. Drop one of them.")


def split_names(lists: list[str]) -> list[str]:
    """Commas part the names. One that holds a comma goes in double quotes."""
    rows = csv.reader((" ".join(text.splitlines()) for text in lists), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]


def _split_pairs(pairs: list[str]) -> dict[str, list[str]]:
    headings: dict[str, list[str]] = {}
    for pair in pairs:
        key, sign, heading = pair.partition("=")
        if not sign:
            raise StreamcutError(f'--column is {shown(pair)}. Write it as in: --column "from=Upstream Bus"')
        headings.setdefault(key, []).append(heading)
    return headings


_SPLITTERS: dict[type, Callable[[list[str]], Any]] = {list: split_names, dict: _split_pairs, tuple: list}


def with_network_options(command: Callable[..., None], unserved: Collection[str]) -> Callable[..., None]:
    """Show typer the fields of `Request` in place of the first parameter, and each group as its flags.

    Those that the command does not serve stay out of its help. They are still parsed, and refused by name.
    """
    net, *shared = (
        parameter.replace(annotation=Request.__annotations__[name])
        for name, parameter in inspect.signature(Request).parameters.items()
    )
    parameters = []
    groups: dict[str, dict[str, Flag]] = {}
    for parameter in (net, *list(inspect.signature(command).parameters.values())[1:], *shared):
        if is_typeddict(parameter.annotation):
            groups[parameter.name] = flags_of(parameter.annotation)
            parameters += [
                _parameter(name, flag, name in unserved) for name, flag in groups[parameter.name].items()
            ]
        elif parameter.name in unserved:
            hidden = copy.copy(parameter.annotation.__metadata__[0])
            hidden.hidden = True
            hint = Annotated[parameter.annotation.__origin__, hidden]  # type: ignore[name-defined]
            parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY, annotation=hint))
        else:
            parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))

    @functools.wraps(command)
    def run(**values: Any) -> None:
        for group, flags in groups.items():
            given = {name: value for name in flags if (value := values.pop(name)) not in (None, [], ())}
            values[group] = given | {
                name: _SPLITTERS[flags[name].kind](given[name])
                for name in given
                if flags[name].kind in _SPLITTERS
            }
        command(Request(**{name: values.pop(name) for name in Request._fields}), **values)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _parameter(name: str, flag: Flag, hidden: bool) -> inspect.Parameter:
    spelling = flag.spelling or flag_of(name)
    kind = bool if flag.metavar is None else list[str] if flag.kind in _SPLITTERS else flag.kind
    hint = Annotated[kind | None, option(flag.metavar, flag.help, spelling, panel=flag.panel, hidden=hidden)]  # type: ignore[valid-type]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint)
