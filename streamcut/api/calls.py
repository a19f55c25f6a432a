"""What every public function does on its way in and out.

    check the keywords -> lay them over a study -> load the problem -> begin -> compute -> answer

The listener hears of each step. That is how the command line shows progress, and prints what Ctrl-C has left.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast, get_args

from streamcut.api.asking import ask
from streamcut.base.assumptions import current_asking
from streamcut.base.budget import MEMORY_LIMIT, Budget
from streamcut.base.listener import current_listener
from streamcut.base.options import ModelOptions
from streamcut.commands.command import Command
from streamcut.model.problem import Problem

F = TypeVar("F", bound=Callable[..., object])
T = TypeVar("T")
# Of the grouped options. The others' default is None or False.
_DEFAULTS = {"algorithm": "grow", "jobs": 1, "seed": 0}


class Answer(NamedTuple):
    """A result, with what it takes to print it."""

    result: Any
    problem: Any  # the Problem, or None if the result needs none
    stopped: str | None = None  # the limit that has ended the work
    interrupt: KeyboardInterrupt | None = None  # the Ctrl-C that has
    details: Any = None  # for this command's printout
    advice: str = ""  # at a limit, in place of the command's own
    asking: Any = None  # the call, with its options and its files
    has_faults: bool = False  # in what the command has checked


def declared(command: Command, **defaults: object) -> Callable[[F], F]:
    """Give a function the keywords and the refusals of its command.

    Its last parameter is `**options: Unpack[SomeKeywords]`. `help` and notebooks then show each keyword of
    those that the command serves, its own first, with the `defaults` that differ from the usual ones.
    """

    def decorate(function: F) -> F:
        signature = inspect.signature(function)
        *own, options = signature.parameters.values()
        hints = get_args(options.annotation)[0].__annotations__
        known = {*signature.parameters, *hints}

        by_place = [each.name for each in own if each.kind is each.POSITIONAL_OR_KEYWORD]

        @functools.wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            command.check(keywords)
            for name in keywords.keys() - known:
                raise TypeError(f"unexpected keyword argument {name!r}")
            signature.bind(*arguments, **keywords)  # which words any other mistake in the call
            return ask(function, command, known, dict(zip(by_place, arguments, strict=False)) | keywords)

        shown = [
            _keyword(name, get_args(hint)[0], _DEFAULTS | defaults)
            for name, hint in sorted(hints.items(), key=lambda pair: pair[0] in ModelOptions.__annotations__)
            if command.advertises(name)
        ]
        checked.__signature__ = signature.replace(parameters=[*own, *shown])  # type: ignore[attr-defined]
        return cast(F, checked)

    return decorate


def _keyword(name: str, kind: object, defaults: dict[str, object]) -> inspect.Parameter:
    default = False if kind is bool else defaults.get(name)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)


def begin(problem: Problem, time_limit: float | None = None, memory_limit: float = MEMORY_LIMIT) -> Budget:
    """Reading is done, so the clock starts."""
    current_listener().began(problem.network)
    return Budget.of(time_limit, memory_limit)


def answer(
    result: T, problem: Problem | None, budget: Budget | None = None, stopped: str | None = None, **more: Any
) -> T:
    """Tell the listener of the result, and give it back. `more` has the further fields of `Answer`."""
    interrupt = budget.work.interrupt if budget else None
    current_listener().answered(Answer(result, problem, stopped, interrupt, asking=current_asking(), **more))
    return result
