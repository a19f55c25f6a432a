"""The typer app, made from the table of commands."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from streamcut.base.version import __version__
from streamcut.cli.flags import keywords_of, parameters_of
from streamcut.cli.help import HelpfulCommand
from streamcut.cli.terminal import reporting_errors
from streamcut.commands.command import Command
from streamcut.commands.table import BY_QUESTION, COMMANDS


def new_app(first_argument: str = "", shows_all: bool = False) -> typer.Typer:
    """If the argument names a command, the app has no other. Declaring all is a sixth of a short run."""
    app = typer.Typer(
        callback=streamcut,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        epilog=_epilog(
            "enum bench:fig1 | head",
            "reliability bench:arpanet --p 0.99",
            "examples && streamcut supply examples/feeder.yaml",
        ),
    )
    for question, commands in BY_QUESTION.items():
        for command in commands:
            if first_argument == command.name or first_argument not in COMMANDS:
                epilog = _epilog(*(f"{command.name} {example}".rstrip() for example in command.examples))
                declare = app.command(
                    cls=HelpfulCommand, help=command.summary, epilog=epilog, rich_help_panel=question
                )
                declare(_callback(command, shows_all))
    return app


def _callback(command: Command, shows_all: bool) -> Callable[..., None]:
    """A function whose signature is the command's flags, since that is how typer takes them."""

    def callback(**parsed: Any) -> None:
        from streamcut.cli.run import run

        with reporting_errors(can_resume=bool(parsed.get("resume"))):
            run(command, keywords_of(command, parsed))

    def show_all(wanted: bool) -> None:
        if wanted:
            new_app(command.name, shows_all=True)([command.name, "--help"], prog_name="streamcut")

    option = typer.Option("--help-all", help="Show every option.", callback=show_all, is_eager=True)
    help_all = inspect.Parameter(
        "help_all", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=Annotated[bool, option]
    )
    parameters = [*parameters_of(command, shows_all), help_all]
    callback.__name__ = command.name
    callback.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return callback


def _epilog(*lines: str) -> str:
    heading = "Examples:" if len(lines) > 1 else "Example:"
    return "\n\n".join([heading, *(f"streamcut {line}" for line in lines)])


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"streamcut {__version__}")
        raise typer.Exit


def streamcut(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Stream a network's minimal cuts, estimate its reliability from them, and plan on that."""
