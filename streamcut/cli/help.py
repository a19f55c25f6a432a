"""Help with an option that a command lacks."""

from typing import Any

from typer.core import TyperCommand

from streamcut.base.spelling import flag_of
from streamcut.cli.terminal import BAD_INPUT, fail
from streamcut.commands.table import COMMANDS


class HelpfulCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except Exception as error:  # newer typers have their own copy of click's classes
            lacked = getattr(error, "option_name", "") if type(error).__name__ == "NoSuchOption" else ""
            if owners := _commands_with(lacked):
                fail(BAD_INPUT, f"{self.name} has no option {lacked}. It is for {', '.join(owners)}.")
            raise


def _commands_with(spelling: str) -> list[str]:
    return [
        command.name
        for command in COMMANDS.values()
        for name, flag in command.all_flags().items()
        if spelling in (flag.spelling or flag_of(name)).replace("/", " ").split() and command.advertises(name)
    ]
