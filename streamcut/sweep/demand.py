"""The frontier sweep for a demand. A source or a sink is on its side already, and takes no slot."""

from collections import Counter
from itertools import accumulate, pairwise
from typing import NamedTuple

import attrs

from streamcut.base.budget import Budget
from streamcut.base.interval import Interval
from streamcut.base.rounding import rounding_of
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.sweep.frontier_plan import link_order
from streamcut.sweep.kernels.circuit import Circuit
from streamcut.sweep.kernels.shortfall import SINK, SOURCE, Shortfall, Stage
from streamcut.sweep.skeleton import PERFECT, skeleton_of
from streamcut.sweep.sums import Sum, effect_between, level_gaps, widest_gap

WIDEST = 13  # slots. A state has a cut for each way to place them.
MOST_WAYS = 1 << 22  # over all steps
ALL_BITS = (1 << 64) - 1


class LevelStep(NamedTuple):
    """An arc from slot `a` to slot `b`, or the failure of a node, which crosses nothing."""

    component: int
    width_before: int
    width: int
    a: int = SOURCE
    b: int = SOURCE
    one_way: bool = False
    leaving: int = 0  # slots, as bits
    needs: int = 0  # failing nodes, as bits
    kills: int = 0
    keeps: int = ALL_BITS


@attrs.frozen
class DemandSweep:
    problem: Problem
    steps: list[LevelStep]
    stages: list[Stage]

    @property
    def width(self) -> int:
        return max(step.width for step in self.steps)

    def _run(self, threshold: float, keep: bool, budget: Budget) -> Shortfall:
        with_events = any(step.kills for step in self.steps)
        return Shortfall(self.problem.levels.wanted, 1 << self.width, with_events, threshold, keep, budget)

    def circuit(self, budget: Budget) -> Circuit:
        firsts = list(accumulate(map(len, self.problem.levels.masses), initial=0))
        run = self._run(0, True, budget)
        circuit = Circuit(firsts[-1])
        for step, stage in zip(self.steps, self.stages, strict=True):
            run.follow(stage)
            children, states = run.last_layer()
            first, end = firsts[step.component : step.component + 2]
            circuit.follow(children, circuit.inputs(first, end - first), states)
        return circuit

    def sum(self, threshold: float, wants_effects: bool, budget: Budget) -> Sum:
        """A threshold of 0 skips nothing. It raises BudgetError at a limit."""
        run = self._run(threshold, wants_effects, budget)
        for stage in self.stages:
            run.follow(stage)
        rounding = rounding_of(run.roundings, len(self.steps))
        interval = Interval.summed(run.worked, run.failed, run.skipped, rounding)
        if not wants_effects:
            return Sum(interval, gap=run.skipped)
        effects = {}
        outlook = b""
        for step, stage in zip(self.steps[::-1], self.stages[::-1], strict=True):
            outlook, sums = run.retreat(stage, outlook)
            gaps = None if run.whole else level_gaps(run.skipped, self.problem.levels.masses[step.component])
            effects[step.component] = effect_between(sums, gaps, run.failed < run.worked, rounding)
            budget.check()
        return Sum(interval, effects, run.whole, gap=widest_gap(effects), rounding=rounding)


def demand_sweep(problem: Problem, budget: Budget) -> DemandSweep | None:
    """For a demand that can be met. None if the network is too wide."""
    engines.FLOWS.check(problem)
    links = link_order(skeleton_of(problem.with_components(arcs_fail=True), budget), 2 * WIDEST, budget)
    steps = _steps(problem, [link.element for link in links or () if link.element != PERFECT], budget)
    if not steps or sum(1 << step.width for step in steps) > min(MOST_WAYS, budget.memory / 100):
        return None
    stages = [
        Stage(step, problem.levels.units[step.component], problem.levels.masses[step.component])
        for step in budget.paced(steps)
    ]
    for later, earlier in pairwise(reversed(stages)):
        later.inform(earlier, problem.levels.wanted)
    return DemandSweep(problem, steps, stages)


def _steps(problem: Problem, arcs: list[int], budget: Budget) -> list[LevelStep] | None:
    sides = dict.fromkeys(problem.sources, SOURCE) | dict.fromkeys(problem.sinks, SINK)
    left = Counter(end for arc in arcs for end in problem.ends[arc])
    frontier: list[int] = []
    bits: dict[int, int] = {}  # of the failing nodes that have arcs to come
    steps = []
    for arc in budget.paced(arcs):
        ends = problem.ends[arc]
        before = len(frontier)
        for end in ends:
            if end in problem.components.node_components and end not in bits:
                taken = sum(bits.values())
                bits[end] = ~taken & (taken + 1)  # the lowest that is free
                steps.append(
                    LevelStep(problem.components.node_components[end], before, before, kills=bits[end])
                )
        frontier += [end for end in ends if end not in sides and end not in frontier]
        if len(frontier) > WIDEST or len(bits) > 64:
            return None
        a, b = (sides[end] if end in sides else frontier.index(end) for end in ends)
        needs = sum(bits.get(end, 0) for end in ends)
        left.subtract(ends)
        done = [end for end in ends if not left[end]]
        leaving = sum(1 << frontier.index(end) for end in done if end not in sides)
        keeps = ALL_BITS
        for end in done:
            keeps -= bits.pop(end, 0)
        steps.append(
            LevelStep(
                arc, before, len(frontier), a, b, problem.network.arcs[arc].directed, leaving, needs, 0, keeps
            )
        )
        frontier = [node for node in frontier if node not in done]
    return steps
