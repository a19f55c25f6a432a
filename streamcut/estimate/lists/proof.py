"""What a list of cuts proves of a network.

The network fails whenever a listed cut does, so their union is a lower bound. It can fail otherwise only by
a minimal cut that is not listed. Those add at most the sum of their probabilities, which is that of all the
minimal cuts less that of the listed ones.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from streamcut.base.budget import Budget
from streamcut.base.errors import StreamcutError
from streamcut.base.interval import Interval, figure_of
from streamcut.base.listener import Listener
from streamcut.base.rounding import at_least, rounding_of
from streamcut.estimate.lists.every_cut import EveryCut, every_cut
from streamcut.estimate.lists.orders import along_the_network
from streamcut.estimate.lists.reasons import diagnosis
from streamcut.estimate.lists.union import Cut, Union
from streamcut.estimate.prove.paths import disjoint_paths
from streamcut.estimate.prove.results import estimate_of
from streamcut.model.estimate import Estimate
from streamcut.model.lists import Listed
from streamcut.model.problem import Problem

CHUNK = 1 << 16  # cuts
READING_SHARE = 3 / 4  # of the time


class ListProof:
    def __init__(self, problem: Problem, place: str, budget: Budget) -> None:
        """`place` is what comes before a line's number in a message."""
        self.problem = problem
        self.place = place
        self.budget = budget
        chances = problem.components.known_chances()
        self.union = Union(along_the_network(problem, budget.allot(1 / 8)), chances, budget.memory)
        self.entries = 0
        self.is_read = False  # to its end
        # The cuts with something to spare. They join the union once the minimal ones have been weighed.
        self.larger: list[Cut] = []

    def read(self, cuts: Iterable[tuple[int, Cut]], listener: Listener) -> None:
        reading = self.budget.early(READING_SHARE)
        chunk = []
        for line, cut in cuts:
            if reading.expired:
                break
            self.entries += 1
            found = diagnosis(self.problem, cut)
            if found is None:
                chunk.append(cut)
            elif found[0] == "not minimal":
                self.larger.append(cut)
            else:
                raise StreamcutError(
                    f"{self.place} {line}: this is not a cut: {found[1]}. "
                    "Give the terminals that the list was made for, or find all its faults with check."
                )
            if len(chunk) == CHUNK:
                self.union.add(chunk, self.budget)
                chunk = []
                listener.reached(self.entries)
        else:
            self.is_read = True
        self.union.add(chunk, self.budget)

    def estimates(self, tolerance: float) -> Iterator[Estimate]:
        """One or more, ever narrower."""
        union = self.union
        minimal = union.count
        every = every_cut(self.problem, minimal, self.budget.early(1 / 2))
        complete = self._is_complete(minimal, every)
        rounding = rounding_of(0, len(union.chances))
        unlisted = max(every.weight - at_least(union.rare_event, rounding), 0.0)
        union.add(self.larger, self.budget)
        paths = disjoint_paths(self.problem, self.budget)
        approximations: Any = self._approximations()
        for held in union.intervals(tolerance, self.budget):
            interval = held if complete else _with_unlisted(held, unlisted) & paths
            if not self.is_read:  # nothing is known of the rest of the list
                held = _with_unlisted(held, 1.0)
            listed = Listed(
                figure_of(*held.unreliability), *held.unreliability, held.exact, complete, *approximations
            )
            estimate = attrs.evolve(estimate_of(interval, self.problem, "iet", self.entries), listed=listed)
            yield estimate
        if not (self.is_read and union.holds_all):
            yield attrs.evolve(estimate, stopped=self.budget.spent_limit if self.is_read else "time")
        elif not held.meets(tolerance) and held.unreliability_lower:
            yield attrs.evolve(estimate, stopped=self.budget.spent_limit)

    def _is_complete(self, minimal: int, every: EveryCut) -> bool | None:
        """The union has only true minimal cuts so far, each once. So their number tells."""
        if minimal == every.number:
            return True
        has_the_whole_list = self.is_read and self.union.holds_all
        return False if has_the_whole_list and minimal < every.at_least else None

    def _approximations(self) -> tuple[int | None, float | None, float | None]:
        if not (self.is_read and self.union.holds_all):
            return None, None, None
        return self.union.count, self.union.rare_event, self.union.mcub


def _with_unlisted(held: Interval, unlisted: float) -> Interval:
    held = held.widened()
    return Interval.between(
        0.0, held.upper, held.unreliability_lower, held.unreliability_upper + unlisted, 0.0
    )
