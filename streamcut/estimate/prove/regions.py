"""Bounds on every node's supply in a network that no sweep fits, one region at a time."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from streamcut.base.budget import PACED_ITEM, Budget
from streamcut.base.errors import BudgetError
from streamcut.estimate.prove.node_bounds import BestOutages, NodeBounds, both_ends, decomposition_of
from streamcut.model.criteria import AllSinks
from streamcut.model.problem import Problem
from streamcut.pose.minor import minor_of
from streamcut.sweep.decomposition import Outages
from streamcut.sweep.thresholds import Thresholds

FIRST_REGION = 150  # nodes
REGION_GROWTH = 1.3  # each time that a node is the centre again
REGION_SECONDS = 1.0  # for a first region, and more as it grows
NODE_WORK = 3e-5  # of making a region's two minors
OUTSIDE = ("outside",)


def by_regions(problem: Problem, known: BestOutages, budget: Budget) -> Iterator[NodeBounds]:
    """Solve the region round the widest node twice: with the outside as a source, and with it deleted."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in problem.network.nodes]
    for arc, (u, v) in budget.paced(enumerate(problem.ends)):
        neighbours[u].append((v, arc))
        neighbours[v].append((u, arc))
    sources = set(problem.sources)
    distance = {node: place for place, node in enumerate(problem.reach(problem.sources))}
    tries: Counter[int] = Counter()
    hopeless: set[int] = set()
    thresholds = Thresholds(), Thresholds()
    while candidates := [node for node in known.open if node not in hopeless]:
        centre = max(candidates, key=lambda node: (known.excess(node) / 4 ** tries[node], -distance[node]))
        growth = REGION_GROWTH ** tries[centre]
        region = _region(centre, int(FIRST_REGION * growth), neighbours, sources)
        tries[centre] += 1
        budget.spend(NODE_WORK * len(region) + PACED_ITEM * len(candidates))
        inside = region - sources
        arcs = sorted({arc for node in inside for _, arc in neighbours[node]})
        fed = sorted(sources & {end for arc in arcs for end in problem.ends[arc]})
        region.update(fed)
        part = budget.allot(1, REGION_SECONDS * growth**2)
        error_budget = known.error_budget() or 1e-13
        image = lambda node, region=region: node if node in region else OUTSIDE  # noqa: E731
        below = _solve(
            minor_of(problem, arcs, [*fed, OUTSIDE], sorted(inside), image, AllSinks).problem,
            error_budget,
            thresholds[0],
            part,
        )
        # A region without a source leans on its best served node.
        anchors = fed or [min(sorted(inside), key=known.upper.__getitem__)]
        beyond = 0.0 if fed else known.upper[anchors[0]]
        arcs = [arc for arc in arcs if region.issuperset(problem.ends[arc])]
        part = budget.allot(1, REGION_SECONDS * growth**2)
        above = _solve(
            minor_of(problem, arcs, anchors, sorted(inside), kind=AllSinks).problem,
            error_budget,
            thresholds[1],
            part,
        )
        if not (below and above) or (FIRST_REGION * growth > len(neighbours) * REGION_GROWTH**8):
            hopeless.add(centre)
        upper = {node: chance + beyond for node, chance in both_ends(above).upper.items()} if above else {}
        rounding = max((bounds.rounding for bounds in (below, above) if bounds), default=0.0)
        yield NodeBounds(below.chances if below else {}, upper, rounding=rounding)


def _region(
    centre: int, size: int, neighbours: Sequence[Sequence[tuple[int, int]]], sources: set[int]
) -> set[int]:
    """The nearest nodes. A chain or a dead end adds no width, so it counts for next to nothing."""
    region: set[int] = set()
    heap = [(0.0, centre)]
    counted = 0.0
    while heap and counted < size:
        far, node = heapq.heappop(heap)
        if node in region:
            continue
        region.add(node)
        width = 1.0 if len(neighbours[node]) > 2 else 0.05
        counted += width
        if node not in sources:  # nothing beyond a source matters
            for other, _ in neighbours[node]:
                heapq.heappush(heap, (far + width, other))
    return region


def _solve(region: Problem, error_budget: float, thresholds: Thresholds, budget: Budget) -> Outages | None:
    """By the nodes' numbers in the whole. The threshold is left where the next region should start."""
    reached = set(region.reach(region.sources))
    sinks = tuple(sink for sink in region.sinks if sink in reached)
    best = None if sinks else Outages({}, 0.0)
    with suppress(BudgetError):
        tree = decomposition_of(region.with_criterion(sinks=sinks), budget) if sinks else None
        thresholds.current = min(3 * thresholds.current, Thresholds().current)
        thresholds.last = None
        if tree:
            for best in thresholds.passes(partial(tree.outages, budget=budget), lambda: error_budget, budget):
                if best.gap <= error_budget:
                    break
    if best is None:
        thresholds.current = Thresholds().current
        return None
    names: Sequence[Any] = region.network.nodes
    return best._replace(chances={names[node]: outage for node, outage in best.chances.items()})
