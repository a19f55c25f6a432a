"""What a cut lists. An item is a component or, under a demand, a component at one of its lower levels."""

from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

from streamcut.model.capacity import as_number

if TYPE_CHECKING:
    from streamcut.model.problem import Problem


class Items(NamedTuple):
    components: Sequence[int]  # by item, ascending
    names: tuple[Any, ...]
    first_node: int
    first_group: int
    levels: tuple[int | float, ...] = ()  # of the arcs' items
    units: Sequence[int] = ()  # of all items


def items_of(problem: "Problem") -> Items:
    if not problem.demand:
        return Items(range(len(problem.chances)), problem.names, problem.arc_count, problem.first_group)
    components = [component for component, own in enumerate(problem.units) for _ in own[:-1]]
    levels = tuple(as_number(level) for own in problem.demand.levels for level in own[:-1])
    units = [level for own in problem.units for level in own[:-1]]
    return Items(
        components, tuple(problem.names[one] for one in components), len(levels), len(units), levels, units
    )


def chances_below(problem: "Problem") -> list[float]:
    """By item, the chance that its component has failed, or is at or below its level."""
    if not problem.demand:
        return [q for _, q in problem.known_chances()]
    return [min(total, 1.0) for own in problem.masses for total in accumulate(own[:-1])]
