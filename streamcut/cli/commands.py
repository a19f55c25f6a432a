"""The typer app, made from the table of commands."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from streamcut.base.version import __version__
from streamcut.cli.flags import keywords_of, parameters_of
from streamcut.cli.terminal import reporting_errors
from streamcut.commands.command import Command
from streamcut.commands.table import BY_QUESTION, COMMANDS


def new_app(first_argument: str = "") -> typer.Typer:
    """If the argument names a command, the app has no other. Declaring all is a sixth of a short run."""
    app = typer.Typer(
        callback=streamcut,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        epilog=_epilog("enum bench:fig1 | head", "reliability net.csv --source plant --sink town --p 0.99"),
    )
    for question, commands in BY_QUESTION.items():
        for command in commands:
            if first_argument == command.name or first_argument not in COMMANDS:
                epilog = _epilog(*(f"{command.name} {example}".rstrip() for example in command.examples))
                app.command(help=command.summary, epilog=epilog, rich_help_panel=question)(_callback(command))
    return app


def _callback(command: Command) -> Callable[..., None]:
    """A function whose signature is the command's flags, since that is how typer takes them."""

    def callback(**parsed: Any) -> None:
        from streamcut.cli.run import run

        with reporting_errors(can_resume=bool(parsed.get("resume"))):
            run(command, keywords_of(command, parsed))

    parameters = parameters_of(command)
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
    """Stream the minimal cuts of a network, and compute its reliability."""
