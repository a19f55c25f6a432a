"""Counts minimal cuts or minimal paths by a sweep, which lists none of them."""

import math
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import attrs

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.sweep.frontier_plan import FrontierPlan, plan_frontier
from streamcut.sweep.kernels import mates, parted
from streamcut.sweep.kernels.evaluate import follow_counts, follow_weights
from streamcut.sweep.kernels.layer import Layer
from streamcut.sweep.skeleton import PERFECT, Skeleton, between_terminals, links_of, skeleton_of

CHEAP_STATES = 30_000
CHEAP_ARCS = 2_000


@attrs.frozen
class CountSweep:
    """Each method gives None where the sweep would pass its budget."""

    plan: FrontierPlan
    new_rule: Callable[[], Any]
    nodes_fail: bool
    lone_cuts: list[int]  # the elements of the failing terminals, where all must stay joined
    memory: float  # bytes
    deadline: float

    def total(self) -> int | None:
        count = self._sweep(0, -1)
        return None if count is None else count + len(self.lone_cuts)

    def by_order(self, max_order: int | None) -> dict[int, int] | None:
        """One integer holds a state's counts of every order, each in a field wide enough for the total."""
        total = self.total()
        if total is None:
            return None
        size = total.bit_length() // 8 + 1
        orders = len(self.plan.steps) if max_order is None else min(max_order, len(self.plan.steps))
        mask = (1 << 8 * size * (orders + 1)) - 1
        packed = self._sweep(8 * size, -1 if max_order is None else mask)
        if packed is None:
            return None
        packed = (packed + (len(self.lone_cuts) << 8 * size)) & mask
        fields = packed.to_bytes(packed.bit_length() // 8 + 1, "little")
        counts = (int.from_bytes(fields[at : at + size], "little") for at in range(0, len(fields), size))
        return {order: count for order, count in enumerate(counts) if count}

    def weight(self, failures: Sequence[float]) -> tuple[float, int] | None:
        """The sum of the cuts' probabilities, and the most roundings on the way to it."""
        weights = [1.0]
        roundings = len(self.lone_cuts)
        for element, layer, state_size in self._layers():
            weights = follow_weights(layer, weights, 0.0 if element == PERFECT else failures[element])
            roundings += 2 * layer.parents + 1
            if self._is_over(layer.count * (state_size + 64)):
                return None
        return math.fsum([*weights, *(failures[element] for element in self.lone_cuts)]), roundings

    def _sweep(self, shift: int, mask: int) -> int | None:
        counts = [1]
        for _, layer, state_size in self._layers():
            counts = follow_counts(layer, counts, shift, mask)
            largest = max(map(sys.getsizeof, counts[:: len(counts) // 16 + 1]), default=0)
            if self._is_over(layer.count * (state_size + 2 * largest)):
                return None
        return sum(counts)

    def _layers(self) -> Iterator[tuple[int, Layer, int]]:
        """After each step: the element that it has decided, the layer, and the bytes of a state."""
        rule = self.new_rule()
        layer = Layer(rule)
        for step in self.plan.steps:
            may_be_aside = self.nodes_fail and step.b < 0 and step.terminal < 0
            turns = (rule.prepare_aside, rule.prepare) if may_be_aside else (rule.prepare,)
            for prepare in turns:
                if branches := prepare(step):
                    layer.advance(branches)
                    yield step.element, layer, 40 * rule.state_words + 72

    def _is_over(self, held: float) -> bool:
        return held > self.memory or time.monotonic() > self.deadline


def count_sweep(problem: Problem, memory: float, seconds: float = float("inf")) -> CountSweep | None:
    """None for a model that this sweep cannot count, terminals that are apart, or a frontier too wide."""
    try:
        return _count_sweep(problem, Budget(time.monotonic() + seconds, memory, seconds))
    except BudgetError:
        return None


def _count_sweep(problem: Problem, budget: Budget) -> CountSweep | None:
    if not engines.COUNT.serves(problem) or problem.apart:
        return None
    skeleton = skeleton_of(problem, budget)
    lone_cuts = skeleton.take_failing_terminals()
    if skeleton.directed or (problem.criterion.needs_all and skeleton.failing):
        return None
    plan = plan_frontier(skeleton, parted.WIDEST, budget)
    if plan is None:
        return None
    new_rule = partial(parted.Parted, plan.width, len(skeleton.terminals))
    return CountSweep(plan, new_rule, bool(skeleton.failing), lone_cuts, budget.memory, budget.deadline)


def path_sweep(problem: Problem, budget: Budget) -> CountSweep | None:
    """The same for paths, whose orders it counts in arcs. The sources become one node, as do the sinks."""
    components = problem.components
    if not components.arcs_fail or components.ideal or problem.apart:
        return None
    ends = [problem.sources[0], problem.sinks[0]]
    merged = dict.fromkeys(problem.sources, ends[0]) | dict.fromkeys(problem.sinks, ends[1])
    try:
        links = [
            link._replace(u=merged.get(link.u, link.u), v=merged.get(link.v, link.v))
            for link in links_of(problem, budget)
        ]
        links = between_terminals([link for link in links if link.u != link.v], ends, budget)
        if directed := any(link.one_way for link in links):
            links += [link._replace(u=link.v, v=link.u) for link in links if not link.one_way]
        plan = plan_frontier(Skeleton(links, {}, ends), mates.WIDEST, budget)
    except BudgetError:
        return None
    return plan and CountSweep(
        plan, partial(mates.Mates, plan.width, directed), False, [], budget.memory, budget.deadline
    )


def cheap_count(problem: Problem, max_order: int | None = None) -> int | None:
    """The number of cuts, if it takes under half a second and a few megabytes."""
    sweep = count_sweep(problem, 150 * CHEAP_STATES, 0.5) if problem.arc_count <= CHEAP_ARCS else None
    if sweep is None or max_order is None:
        return sweep.total() if sweep else None
    counts = sweep.by_order(max_order)
    return None if counts is None else sum(counts.values())
