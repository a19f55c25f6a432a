"""From each node's figures to the rows of a `Supply`, and the indices over them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import compress
from operator import mul
from typing import Any, NamedTuple

from streamcut.base.bulk import collector_paused
from streamcut.base.interval import FREQUENCY_KNOWN
from streamcut.base.rounding import bounds_of_sum
from streamcut.kernels.columns import from_columns
from streamcut.model.data import YEAR
from streamcut.model.network import load_unit
from streamcut.model.problem import Problem
from streamcut.model.sampled import Sampled
from streamcut.model.supply import NodeSupply, Region, Supply
from streamcut.pose.regions import regions_of
from streamcut.pose.served import customer_weights


class Served(NamedTuple):
    """A column for each figure, in the order of `served_nodes`."""

    nodes: Sequence[int]
    exact: Sequence[bool]
    chances: Sequence[float]
    lower: Sequence[float]
    upper: Sequence[float]
    frequencies: Sequence[float | None]
    sampled: Sequence[Sampled | None]
    momentary: Sequence[float | None]

    @classmethod
    def unknown(cls, nodes: Sequence[int]) -> "Served":
        cells: tuple[Any, ...] = (False, 0.0, 0.0, 1.0, None, None, None)
        return cls(nodes, *([cell] * len(nodes) for cell in cells))


def mean_of(weights: Sequence[float], values: Sequence[Any], scale: float = 1) -> float | None:
    """None if a value that has any weight is."""
    counted = list(compress(values, weights))
    total = math.fsum(weights)
    if not total or None in counted:
        return None
    return math.fsum(map(mul, filter(None, weights), map(float(scale).__mul__, counted))) / total


@collector_paused()
def with_indices(problem: Problem, served: Served, stopped: str | None) -> Supply:
    """The sinks come first among the served nodes, and only they are listed."""
    network = problem.network
    count = len(problem.sinks)
    repaired = problem.components.repairable
    names = [network.nodes[node] for node in served.nodes]
    customers, loads = (
        list(map(problem.node_values(key).__getitem__, served.nodes)) for key in ("customers", "load")
    )
    durations = [
        chance * YEAR / frequency if frequency and lower >= FREQUENCY_KNOWN * upper else None
        for chance, lower, upper, frequency in zip(*served[2:6], strict=True)
    ]
    rows = from_columns(
        NodeSupply,
        names,
        *served[1:5],
        [chance * YEAR for chance in served.chances] if repaired else [None] * len(names),
        served.frequencies,
        durations,
        customers,
        loads,
        served.sampled,
        list(map(network.label_of, names)) if network.labels else [None] * len(names),
        served.momentary,
    )
    rounded = {chance: -float(f"{chance:.9e}") for chance in set(served.chances)}  # equals keep their order
    weights = customer_weights(customers, count)
    saidi, saidi_lower, saidi_upper = (
        mean_of(weights, column, YEAR) if repaired else None for column in served[2:5]
    )
    saifi = mean_of(weights, served.frequencies)
    given = [load or 0.0 for load in loads] if loads.count(None) < len(loads) else None
    lost, lost_lower, lost_upper = (given and math.fsum(map(mul, given, column)) for column in served[2:5])
    if not all(served.exact):
        saidi_lower, saidi_upper = _outward(saidi_lower, saidi_upper, len(names))
        saidi_upper = saidi_upper and min(saidi_upper, YEAR)
        lost_lower, lost_upper = _outward(lost_lower, lost_upper, len(names))
    return Supply(
        tuple(sorted(rows[:count], key=lambda row: rounded[row.unreliability])),
        saidi,
        saifi,
        caidi=saidi / saifi if saidi is not None and saifi else None,
        lost_load=lost,  # type: ignore[arg-type]
        exact=all(served.exact),
        stopped=stopped,
        saidi_lower=saidi_lower,
        saidi_upper=saidi_upper,
        lost_load_lower=lost_lower,  # type: ignore[arg-type]
        lost_load_upper=lost_upper,  # type: ignore[arg-type]
        load_unit=load_unit(network) or None,
        maifi=mean_of(weights, served.momentary),
        regions=_regions(regions_of(problem, served.nodes, weights) or (), rows, weights, given),
    )


def _outward(lower: Any, upper: Any, terms: int) -> tuple[float | None, float | None]:
    return (None, None) if lower is None else bounds_of_sum(lower, upper, terms)


def _regions(
    names: Sequence[str | None],
    rows: Sequence[NodeSupply],
    weights: Sequence[float],
    loads: list[float] | None,
) -> tuple[Region, ...]:
    """Those with any customers or load, the worst first."""
    members = defaultdict(list)
    regions = []
    for at, name in enumerate(names):
        if weights[at] or (loads and loads[at]):
            members[name].append(at)
    has_customers = any(row.customers is not None for row in rows)
    for name, places in members.items():
        own = [rows[at] for at in places]
        counts = [weights[at] for at in places]
        saifi, saidi, maifi = (
            mean_of(counts, [getattr(row, key) for row in own])
            for key in ("frequency", "downtime", "momentary")
        )
        is_known = loads and own[0].downtime is not None
        ens = math.fsum((row.load or 0) * (row.downtime or 0) for row in own) if is_known else None
        regions.append(Region(name, math.fsum(counts) if has_customers else None, saifi, saidi, ens, maifi))
    return tuple(sorted(regions, key=lambda region: -float(f"{region.saidi or 0:.9e}")))
