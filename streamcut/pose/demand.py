"""Poses a demand: each arc's levels, from its capacity and its probability."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from streamcut.base.amounts import UNLIMITED, amount
from streamcut.base.chance import Chance
from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.base.notes import Note, warning
from streamcut.base.options import Question
from streamcut.base.spelling import flag, option
from streamcut.model.capacity import Demand
from streamcut.model.data import value_of
from streamcut.model.failure import NEVER, Failure
from streamcut.model.network import Network

LARGEST = 1 << 60  # demand, in units, that the kernels can add up


def pose_demand(network: Network, options: Question, failures: list[Failure], notes: list[Note]) -> Demand:
    """The failure of an arc that has levels becomes that of its lowest."""
    wanted = amount(options.get("demand"), option.demand)
    if not 0 < wanted < UNLIMITED:
        raise StreamcutError(f"{option.demand} must be a number above 0, not {shown(options.get('demand'))}.")
    notes += network.reading.doubts_on("capacity")
    if rated := [node for node, data in network.node_data.items() if "capacity" in data]:
        text = f"{option.demand} does not use the capacity of the nodes {listed(rated)}. Give it to an arc."
        notes.append(warning(text, network.reading.origin))
    levels: list[tuple[Decimal, ...]] = []
    masses: list[tuple[float, ...] | None] = []
    for number, arc in enumerate(network.arcs):
        capacity = _capacity_of(network, arc.name, options)
        arc_levels, arc_masses = _levels_of(capacity, failures[number].chance)
        if options.get("failing") == "nodes" or not arc_levels[-1] or len(arc_levels) == 1:
            arc_levels = arc_levels[-1:]  # it stays at its highest
            arc_masses = (1.0,)
            failures[number] = NEVER
        elif isinstance(capacity, tuple) and arc_masses:
            failures[number] = Failure((sum(arc_masses[1:]), arc_masses[0]))
        levels.append(arc_levels)
        masses.append(arc_masses)
    return demand_of(wanted, levels, masses)


def _capacity_of(network: Network, arc: str, options: Question) -> Any:
    """One amount, or pairs of a level and its probability."""
    capacity = value_of(network.arc_data.get(arc, {}), "capacity")
    if capacity is None:
        raise StreamcutError(
            f"{network.reading.first_without_capacity or network.reading.origin}: arc {shown(arc)} "
            f"has no capacity. Add it, or give {flag.capacity} for every arc, or {flag.capacity_column}."
        )
    for name in ("p", "q", "rate", "rate_per_km"):
        if isinstance(capacity, tuple) and options.get(name) is not None:
            raise StreamcutError(
                f"{option[name]} cannot be combined with levels, which have their own probabilities, "
                f"as arc {shown(arc)} does. Give {flag.default_p} for the other arcs."
            )
    return capacity


def _levels_of(capacity: Any, chance: Chance | None) -> tuple[tuple[Decimal, ...], tuple[float, ...] | None]:
    """The levels from the lowest up, and the probability of each, if that is known."""
    if isinstance(capacity, tuple):
        return tuple(level for level, _ in capacity), tuple(mass for _, mass in capacity)
    if chance is None:
        return (Decimal(0), capacity), None
    p, q = chance
    return (Decimal(0), capacity), (q, p)


def demand_of(
    wanted: Decimal, levels: Sequence[tuple[Decimal, ...]], masses: Sequence[tuple[float, ...] | None]
) -> Demand:
    """A demand that lies between two multiples of the levels' unit takes the higher."""
    below = {level: Fraction(level) for own in set(levels) for level in own if level < wanted}
    fractions = [fraction for fraction in below.values() if fraction] or [Fraction(wanted)]
    unit = Fraction(
        math.gcd(*(fraction.numerator for fraction in fractions)),
        math.lcm(*(fraction.denominator for fraction in fractions)),
    )
    count = math.ceil(Fraction(wanted) / unit)
    if count > LARGEST:
        raise StreamcutError(
            f"{flag.demand} and the capacities span more than 18 digits. Round the capacities."
        )
    units = {
        own: tuple(int(below[level] / unit) if level < wanted else count for level in own)
        for own in set(levels)
    }
    return Demand(wanted, levels, masses, unit, count, [units[own] for own in levels])
