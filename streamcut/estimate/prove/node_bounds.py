"""What is proven of each node's chance to be without supply."""

import math
from typing import NamedTuple

import attrs

from streamcut.base import tuning
from streamcut.base.budget import Budget
from streamcut.base.bulk import collector_paused
from streamcut.base.errors import CrossedBoundsError
from streamcut.base.interval import FREQUENCY_KNOWN
from streamcut.base.rounding import at_least, at_most
from streamcut.estimate.prove.best_bounds import SHARE
from streamcut.model.problem import Problem
from streamcut.sweep.decomposition import Outages, TreeDecomposition, plan_decomposition
from streamcut.sweep.skeleton import skeleton_of, with_twins_merged


class NodeBounds(NamedTuple):
    """Bounds on the chance to be without supply, by node number."""

    lower: dict[int, tuple[float, float | None]]  # with the frequency that goes with it
    upper: dict[int, float]
    exact: bool = False
    rounding: float = 0.0  # the share by which each may be off


class BestOutages:
    def __init__(self, problem: Problem, tolerance: float) -> None:
        self.tolerance = tolerance
        reached = set(problem.reach(problem.sources))
        self.sinks = problem.sinks
        self.open = [sink for sink in problem.sinks if sink in reached]
        self.lower = [float(node not in reached) for node in range(len(problem.network.nodes))]
        self.upper = [1.0] * len(self.lower)
        self._frequency: list[float | None] = [0.0] * len(self.lower)
        self.exact = not self.open
        self.mean = self.allowance = self.rounding = 0.0

    def take(self, bounds: NodeBounds) -> None:
        lower = self.lower
        upper = self.upper
        exact = bounds.exact
        for node, (chance, frequency) in bounds.lower.items():
            least = at_least(chance, bounds.rounding)
            if least > upper[node]:
                raise CrossedBoundsError(least, upper[node])
            if exact or least >= lower[node]:
                lower[node] = min(chance, 1.0) if exact else least
                self._frequency[node] = frequency
        for node, chance in bounds.upper.items():
            most = at_most(chance, bounds.rounding)
            if most < lower[node]:
                raise CrossedBoundsError(lower[node], most)
            upper[node] = min(chance, 1.0) if exact else min(most, upper[node])
        self.exact = exact
        self.rounding = bounds.rounding
        self.mean = math.fsum(self.lower[sink] for sink in self.sinks) / len(self.sinks)
        self.allowance = self.tolerance * self.mean
        self.open = [] if exact else [sink for sink in self.open if self.excess(sink) > 0]

    def frequencies(self) -> list[float | None]:
        """By node. None while its bounds are wide, beside its own unreliability and the mean."""
        return [
            frequency
            if upper - lower <= (1 - FREQUENCY_KNOWN) * (lower if lower > self.mean else self.mean)
            else None
            for lower, upper, frequency in zip(self.lower, self.upper, self._frequency, strict=True)
        ]

    def excess(self, node: int) -> float:
        return self.upper[node] - self.lower[node] - max(self.tolerance * self.lower[node], self.allowance)

    def error_budget(self) -> float:
        return SHARE * self.allowance

    def gap(self) -> float:
        return math.fsum(map(self.excess, self.open))

    def is_enough(self) -> bool:
        return not self.open

    def spread(self) -> tuple[float, float]:
        gap = math.fsum(self.upper[sink] - self.lower[sink] for sink in self.open) / len(self.sinks)
        return gap, self.mean + gap / 2

    def is_wide_at(self, node: int, share: float) -> bool:
        return self.upper[node] - self.lower[node] > share * max(self.lower[node], self.mean)

    def is_wide(self, share: float) -> bool:
        return any(self.is_wide_at(node, share) for node in self.open)


@collector_paused()
def decomposition_of(problem: Problem, budget: Budget, effects: bool = False) -> TreeDecomposition | None:
    """The sweep for every node, of a problem whose sinks are all reached."""
    skeleton = skeleton_of(problem, budget)
    if problem.network.directed and not effects:
        skeleton.links = with_twins_merged(skeleton.links, problem.components)
    plan = plan_decomposition(attrs.evolve(skeleton, terminals=skeleton.terminals[:1]), budget)
    if plan:  # a hub that stands for the sinks is no node
        plan = plan._replace(nodes=[node if node < len(problem.network.nodes) else -1 for node in plan.nodes])
    return plan and TreeDecomposition(
        plan, problem.components.known_chances(), problem.components.frequencies
    )


def exact_seconds(sweep: TreeDecomposition) -> float:
    """The work to give an exact pass for every node, or 0. On a feeder, skipping would save nothing."""
    if sweep.plan.cost < tuning.FEEDER_PAIRS * len(sweep.plan.nodes):
        return math.inf
    is_short = sweep.seconds < tuning.NO_SEARCH_SECONDS  # the pass down costs several more
    return 8 * tuning.LARGE_EXACT_SECONDS if is_short else 0.0


def both_ends(outages: Outages) -> NodeBounds:
    upper = {node: chance + outages.gap for node, (chance, _) in outages.chances.items()}
    return NodeBounds(outages.chances, upper, not outages.gap, outages.rounding)
