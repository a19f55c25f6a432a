"""From a public function's arguments to its question: the study beneath them, and the record of both."""

import os
from collections.abc import Callable, Collection
from typing import Any, TypeVar

import attrs

from streamcut.base.assumptions import Asking, current_asking, under_way
from streamcut.base.errors import StreamcutError, check_whole
from streamcut.base.listener import Began, current_listener, listening
from streamcut.base.notes import refuse_warnings
from streamcut.base.spelling import option
from streamcut.commands.command import Command
from streamcut.study.keys import OUTPUTS, plain
from streamcut.study.sniff import is_study

T = TypeVar("T")
_ROWS = ("nodes", "services", "curve", "chosen", "faults")  # the fields of results that hold their rows


def ask(function: Callable[..., T], command: Command, known: Collection[str], given: dict[str, Any]) -> T:
    """Call the function, whose keywords are `known`, with these arguments over those of any study."""
    scenario = given.pop("scenario", None)
    study_path = given.pop("save_study", None)
    asking = Asking(wants_hashes=not command.is_a_stream)
    with under_way(asking):
        if is_study(given.get("network")):
            given = _with_the_study(given, scenario, command, known)
        elif scenario is not None:
            raise StreamcutError(
                f"{option.scenario} needs a study in place of the network. Give one, or drop it."
            )
        command.check(given)
        check_whole(option.limit, given.get("limit"), 0)
        inputs = {name: value for name, value in given.items() if value is not None and name not in OUTPUTS}
        inputs.pop("self", None)
        asking.options = {name: plain(name, value) for name, value in inputs.items() if name != "network"}
        if scenario is not None:
            asking.options["scenario"] = scenario
        try:
            if study_path is None:
                return with_assumptions(function(**given))
            return with_assumptions(_saving(function, given, inputs, os.fspath(study_path)))
        except StreamcutError as error:
            if asking.places:
                from streamcut.study.layers import placed

                error.args = (placed(str(error), asking.places),)
            raise


def _with_the_study(
    given: dict[str, Any], scenario: str | None, command: Command, known: Collection[str]
) -> Any:
    from streamcut.study.file import read_study
    from streamcut.study.layers import question_of

    study = read_study(os.fspath(given["network"]))
    # None is how Python says that an argument was left out. Only for a limit does it mean something.
    above = {name: value for name, value in given.items() if value is not None and name != "network"}
    unlimited = {name: None for name in ("time_limit", "memory_limit") if given.get(name, 0) is None}
    question = question_of(study, scenario, above, command, known)
    if question.values.keys().isdisjoint(("network", "cuts")) or (
        "network" not in question.values and not command.takes_a_list_alone
    ):
        raise StreamcutError(f"{study.place}: the study names no network. Add one, as in: network: net.csv")
    refuse_warnings(question.notes if question.values.get("strict") else ())
    current_listener().note(*question.notes)
    asking = current_asking()
    asking.places = question.places
    asking.notes = question.notes
    if scenario is None and command.compares_scenarios and study.scenarios:
        names = (None, *study.scenarios)
        asking.scenarios = [(name, question_of(study, name, above, command, known).values) for name in names]
    return question.values | unlimited


def _saving(function: Callable[..., T], given: dict[str, Any], inputs: dict[str, Any], path: str) -> T:
    """The study is written once the question has proved sound, and before any long work."""
    from streamcut.study.saving import save_study, study_text

    text = study_text(inputs, path)
    if any(isinstance(given.get(name), str) and given[name] == path for name in OUTPUTS):
        raise StreamcutError(
            f"{path}: {option.save_study} and the output name the same file. Give each its own."
        )
    listener = Began(current_listener(), lambda: save_study(text, path))
    with listening(listener):
        result = function(**given)
    listener.act()
    return result


def with_assumptions(result: T) -> T:
    """For a result that has room for them."""
    if getattr(result, "assumptions", ()) is not None:
        return result
    assumptions = current_asking().assumptions()
    if attrs.has(type(result)):
        return attrs.evolve(result, assumptions=assumptions)  # type: ignore[misc]
    result.assumptions = assumptions  # type: ignore[attr-defined]
    return result


def first_rows(result: T, limit: int | None) -> T:
    """A record with only so many rows. Its totals are still those of all."""
    if limit is None:
        return result
    rows = {
        name: getattr(result, name)[:limit]
        for name in _ROWS
        if isinstance(getattr(result, name, None), tuple)
    }
    return attrs.evolve(result, **rows)  # type: ignore[misc]
