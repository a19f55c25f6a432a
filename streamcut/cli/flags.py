"""Shows typer a command's declaration, and turns what it has parsed into keywords."""

import csv
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from streamcut.base.errors import StreamcutError, shown
from streamcut.base.options import POSITIONAL, Flag, ModelOptions, flags_of
from streamcut.base.spelling import flag_of
from streamcut.commands import flags as shared
from streamcut.commands.command import Command

NETWORK = Flag("NET", "A file, - for standard input, or bench:NAME.", spelling=POSITIONAL, is_required=True)


def all_flags(command: Command) -> dict[str, Flag]:
    """By keyword, in the order of the help: the command's own come before those that all commands share."""
    if command.keywords is None:
        return dict(command.flags)
    of_the_model = flags_of(ModelOptions)
    of_its_groups = {
        name: flag for name, flag in flags_of(command.keywords).items() if name not in of_the_model
    }
    ends = {"source": shared.SOURCE, "sink": shared.SINK}
    takes_a_list = "cuts" in command.flags and not command.flags["cuts"].is_required
    return {
        "network": NETWORK._replace(is_required=not takes_a_list),
        **of_its_groups,
        **command.flags,
        **ends,
        **of_the_model,
        "quiet": shared.QUIET,
    }


def parameters_of(command: Command) -> list[inspect.Parameter]:
    """Flags that the command does not serve stay out of its help. They are parsed, and refused by name."""
    return [_parameter(name, flag, command.advertises(name)) for name, flag in all_flags(command).items()]


def _parameter(name: str, flag: Flag, is_shown: bool) -> inspect.Parameter:
    kind: Any = flag.kind
    if flag.metavar is None:
        kind = bool
    elif flag.kind in _SPLITTERS:
        kind = list[str]
    option: Any
    if flag.spelling == POSITIONAL:
        option = typer.Argument(metavar=flag.metavar, help=flag.help, show_default=False)
    else:
        option = typer.Option(
            *(flag.spelling or flag_of(name)).split(),
            metavar=flag.metavar,
            help=flag.help,
            rich_help_panel=flag.panel,
            show_default=False,
            hidden=not is_shown,
        )
    if flag.is_required:
        return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=Annotated[kind, option])
    hint: Any = Annotated[kind | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint)


def keywords_of(command: Command, parsed: dict[str, Any]) -> dict[str, Any]:
    """Only those that were given, so that each default stands once, in the function."""
    keywords = {}
    for name, flag in all_flags(command).items():
        value = parsed[name]
        if value not in (None, [], ()):
            keywords[name] = _SPLITTERS[flag.kind](value) if flag.kind in _SPLITTERS else value
    return keywords


def _split_names(lists: list[str]) -> list[str]:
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


_SPLITTERS: dict[type, Callable[[list[str]], Any]] = {list: _split_names, dict: _split_pairs, tuple: list}
