"""Shows typer a command's declaration, and turns what it has parsed into keywords."""

import csv
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from streamcut.base.errors import StreamcutError, shown
from streamcut.base.options import POSITIONAL, Flag
from streamcut.base.spelling import flag_of
from streamcut.commands.command import Command


def parameters_of(command: Command, shows_all: bool) -> list[inspect.Parameter]:
    """Every flag is parsed. Those that contradict the command are in no help, and are refused by name."""
    parameters = []
    for name, flag in command.all_flags().items():
        if shows_all:
            parameters.append(_parameter(name, flag, name not in command.refuses))
        else:
            is_shown = name in command.essentials or not command.essentials
            parameters.append(_parameter(name, flag._replace(panel=None), is_shown))
    return parameters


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
    for name, flag in command.all_flags().items():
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
