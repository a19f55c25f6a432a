"""Poses the problem of a list of cuts that has no network."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from streamcut.api.problem import read_and_tell
from streamcut.base.budget import Budget
from streamcut.base.bulk import collector_paused
from streamcut.base.errors import StreamcutError, shown
from streamcut.base.listener import current_listener
from streamcut.base.options import ModelOptions, part_of
from streamcut.base.spelling import flag, option
from streamcut.estimate.prove.union import minimal_cuts
from streamcut.model.criteria import AsListed
from streamcut.model.lists import Chunk, ListedCut
from streamcut.model.problem import Problem
from streamcut.pose.chunks import Chunker
from streamcut.pose.problem import pose
from streamcut.read.cuts.file import cuts_in_file, files_of, origin_of
from streamcut.read.cuts.objects import cuts_in_iterable
from streamcut.read.cuts.system import NewNames

_FOR_EVERY_MEMBER = ("p", "q", "default_p", "rate")
_OF_A_LIST = (
    *_FOR_EVERY_MEMBER,
    "repair",
    "shape",
    "mission",
    "arc_data",
    "columns",
    "sheet",
    "encoding",
    "strict",
)


def opened(cuts: Any, encoding: str | None) -> tuple[str, str, Iterator[ListedCut | Chunk]]:
    """The list's origin, what a place in it is called, and lazily its cuts."""
    if isinstance(cuts, str | os.PathLike):
        path = os.fspath(cuts)
        return origin_of(path), "line", cuts_in_file(path, current_listener(), encoding)
    return "cuts", "item", cuts_in_iterable(cuts)


class System:
    """The members that have been seen, with their failure data."""

    def __init__(self, names: NewNames, source: Any, sink: Any, options: Any) -> None:
        self.names = names
        self.options = part_of(options, ModelOptions)
        for name, value in {"source": source, "sink": sink, **self.options}.items():
            if name not in _OF_A_LIST and value is not None and value is not False:
                raise StreamcutError(f"{option[name]} needs a network. Give one, or drop it.")

    @property
    def serves_any_name(self) -> bool:
        given = (self.options.get(name) for name in _FOR_EVERY_MEMBER)
        return any(value is not None and not hasattr(value, "items") for value in given)

    def problem(self, batches: Iterable[bytes], needs_chances: bool = True) -> Problem:
        options = dict(self.options)
        for name in ("p", "q"):
            if hasattr(options.get(name), "items"):
                options[name] = self.names.of_the_members(options[name])
        network = read_and_tell(self.names.network(), options)
        posed = pose(network, None, None, options)  # type: ignore[arg-type]
        if needs_chances and not posed.components.has_chances:
            raise self._without_chance(posed)
        notes = tuple(note for note in posed.notes if network.arcs)  # with no member, every option is unused
        return Problem(posed.components, AsListed(batches=tuple(batches)), notes)

    def _without_chance(self, posed: Problem) -> StreamcutError:
        number = list(posed.components.chances).index(None)
        name = posed.components.names[number]
        return StreamcutError(
            f"{self.names.place} {self.names.lines[number]}: no probability for {shown(name)}. Add it to a "
            f"table for {flag.arc_data}, or give {flag.q} for all, or {flag.rate} and {flag.repair}."
        )


def load_system(cuts: Any, source: Any, sink: Any, options: Any, needs_chances: bool = True) -> Problem:
    """The list is read whole, since its members and their order in the diagram come from it."""
    origin, unit, listed = opened(cuts, options.get("encoding"))
    system = System(NewNames(origin, unit), source, sink, options)
    with collector_paused():
        batches = [chunk.batch for chunk in Chunker(system.names).chunks(listed)]
    if not batches:
        raise StreamcutError(f"{origin}: there is no cut in it. Write one a line, such as: pump valve")
    problem = system.problem(batches, needs_chances)
    network = problem.network
    reading = attrs.evolve(network.reading, files=network.reading.files + files_of(cuts))
    reading.tell(current_listener(), *problem.notes)
    return problem.with_components(network=attrs.evolve(network, reading=reading))


def load_minimal(cuts: Any, source: Any, sink: Any, options: Any) -> Problem:
    """The same without repeats and supersets, to be listed."""
    needs_chances = options.get("min_probability") is not None or options.get("sort") == "probability"
    problem = load_system(cuts, source, sink, options, needs_chances)
    return problem.with_criterion(batches=minimal_cuts(problem, Budget.of(None, None)))
