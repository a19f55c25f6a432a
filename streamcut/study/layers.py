"""Lays a scenario, and then the given options, over a study, and keeps what one command can use."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from streamcut.base.notes import Note, warning
from streamcut.base.options import ModelOptions, ServiceOptions
from streamcut.base.spelling import option
from streamcut.commands import flags
from streamcut.commands.command import Command
from streamcut.commands.table import INDICES, INFO, JOINED, SERVICES, SUPPLY
from streamcut.estimate.measures.kinds import measure_named
from streamcut.study.file import Entries, Entry, Study, check_files
from streamcut.study.keys import names_files

_OF_REPAIRS = ("repair", "node_repair", "switching", *INDICES)
_ENDS = ("source", "sink", "all_sinks")
# Each row has ways to say one thing. A key of one way displaces those of the others from a lower layer.
_RIVALS = (
    (("p",), ("q",), ("rate", "rate_per_km")),
    (("p", "q"), ("default_p",)),
    (("node_p",), ("node_rate", "node_repair")),
    (("mission", "shape"), ("repair", "node_repair")),
    (_ENDS, ("terminals",), ("all_terminal",), ("separators",)),
    (("p_column",), ("q_column",)),
    (("capacity",), ("capacity_column",)),
    (("demand",), ("max_hops", "max_length", "max_stretch")),
)
_OF_THE_MODEL = frozenset((*ModelOptions.__annotations__, "source", "sink", "ratings"))


class Question(NamedTuple):
    values: dict[str, Any]  # by keyword, with the network
    places: dict[str, str]  # of those that the study gave
    notes: list[Note]


def question_of(
    study: Study, scenario: str | None, given: Mapping[str, Any], command: Command, known: Collection[str]
) -> Question:
    """`known` has the keywords of the function that is called."""
    entries = _laid_over({}, study.base)
    if scenario is not None:
        entries = _laid_over(entries, study.scenario(scenario))
    entries = _laid_over(entries, {name: Entry(value, "") for name, value in given.items()})
    stored = {name: entry for name, entry in entries.items() if entry.place}
    notes = []
    for name, is_warned_of in _unused(entries, stored, command, known):
        place = entries.pop(name).place
        if is_warned_of and command is not INFO:
            notes.append(warning(f"{command.name} cannot honour {name}, so it was left out.", place))
    for name, entry in entries.items():
        if entry.place and names_files(name):
            check_files(name, entry)
    values = {name: entry.value for name, entry in entries.items()}
    return Question(values, {name: entry.place for name, entry in entries.items() if entry.place}, notes)


def _laid_over(lower: Entries, upper: Entries) -> Entries:
    chosen = {name for name, entry in upper.items() if entry.value is not None and entry.value is not False}
    displaced: set[str] = set()
    for ways in _RIVALS:
        taken = [way for way in ways if chosen.intersection(way)]
        if taken:
            displaced.update(name for way in ways if way not in taken for name in way)
    if "by" in chosen and "by" in lower and upper["by"].value != lower["by"].value:
        displaced.add("goal")  # it was one for the other measure
    if "mission" in chosen:
        displaced.update(_OF_REPAIRS)
    if chosen & {"p", "q"} and "node_rate" not in {*lower, *chosen} - displaced:  # no rate is left to go with
        displaced.update((*_OF_REPAIRS, "mission", "shape"))
    if (
        "devices" in upper
        and "devices" not in chosen
        and not (lower.get("own_devices") or "own_devices" in chosen)
    ):
        displaced.add("switching")
    entries = {name: entry for name, entry in lower.items() if name not in displaced} | upper
    return {name: entry for name, entry in entries.items() if entry.value is not None}


def _unused(
    entries: Entries, stored: Entries, command: Command, known: Collection[str]
) -> Iterator[tuple[str, bool]]:
    """Each key of the study that this command passes over, and whether that changes the model."""
    choices = {name: flag.choices for name, flag in command.flags.items() if flag.choices}
    of_others = {
        name for name, entry in stored.items() if entry.value not in choices.get(name, [entry.value])
    }
    values = {name: entry.value for name, entry in entries.items() if name in known and name not in of_others}
    asked = _asked(values, command)
    if asked is SERVICES:  # they have ends of their own
        of_others.update((*_ENDS, *JOINED, *(["by"] if command.serves_customers else [])))
    else:
        of_others.update(ServiceOptions.__annotations__)
    if asked is SUPPLY:
        of_others.add("all_sinks")
    if command.flags.get("cuts") is flags.LIST_ALONE and "network" in entries:
        of_others.add("cuts")
    if "temporary" in command.omits:
        of_others.add("temporary")
    if asked is not SUPPLY and not values.get("all_sinks"):
        of_others.update(INDICES)
    unserved = {*command.refuses, *command.omits, *asked.refuses}
    if asked is SERVICES:
        unserved.update(SERVICES.omits)
    if asked is not SUPPLY and not command.compares_scenarios:
        unserved.add("ratings")
    for name, entry in stored.items():
        if name in of_others:
            yield name, False
        elif name not in known or name in unserved:
            yield name, name in _OF_THE_MODEL and entry.value is not False


def _asked(values: Mapping[str, Any], command: Command) -> Command:
    """The command whose question this one puts: SERVICES, SUPPLY, or itself."""
    if "by" in values and not command.serves_customers:
        return {SUPPLY.name: SUPPLY, SERVICES.name: SERVICES}.get(
            measure_named(values["by"]).question, command
        )
    if command is SERVICES or not values.keys().isdisjoint(ServiceOptions.__annotations__):
        return SERVICES
    return SUPPLY if command.serves_customers else command


def placed(message: str, places: Mapping[str, str]) -> str:
    """An error that starts with an option of the study gets its line."""
    for name, place in places.items():
        if message.startswith(f"{option[name]} "):
            return f"{place}: {name}{message.removeprefix(option[name])}"
    return message
