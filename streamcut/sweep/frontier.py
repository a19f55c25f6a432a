"""The frontier sweep, which suits lattices.

It decides the components one by one, and merges the states that join up the frontier in the same way
(the frontier method of Sekine, Imai and Tani, 1995). Dropping the least likely states leaves an interval.
"""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import attrs

from streamcut.base.budget import Budget
from streamcut.base.interval import Interval
from streamcut.base.rounding import frequency_of, rounding_of
from streamcut.sweep.frontier_plan import FrontierPlan, FrontierStep, plan_frontier
from streamcut.sweep.kernels import joined, packed, reaching
from streamcut.sweep.kernels.circuit import Circuit
from streamcut.sweep.kernels.evaluate import Masses, Outlook
from streamcut.sweep.kernels.layer import Layer
from streamcut.sweep.reduce import Elements, reduce
from streamcut.sweep.skeleton import Skeleton
from streamcut.sweep.states import frontier_states, is_planar
from streamcut.sweep.sums import Effect, Sum, failure_rates

STEP_WORK, STATE_WORK, PACKED_WORK = 3e-6, 7e-8, 3e-8
NARROW = 7  # slots, up to which crossings add few states
MOST_STATES = 1 << 29  # so that an index fits 32 bits


class _Kept(NamedTuple):
    """A layer, as the pass back needs it."""

    element: int
    failed_before: float
    masses: bytes
    children: bytes


@attrs.frozen
class FrontierSweep:
    plan: FrontierPlan
    elements: Elements
    directed: bool
    terminals: int
    states: float  # that an exact sweep should meet

    @property
    def seconds(self) -> float:
        """The work of an exact sweep."""
        return self.states * (PACKED_WORK if self._packs else STATE_WORK) + STEP_WORK * len(self.plan.steps)

    @property
    def _packs(self) -> bool:
        return not (self.directed or self.elements.frequencies) and self.plan.width <= packed.WIDEST

    def exact(self, budget: Budget) -> Sum:
        """Or the interval so far, at a limit."""
        if not self._packs:
            return self.sum(self.states_within(budget.memory), budget, dropping=False)
        table = packed.Packed(self.terminals)
        for step in self.plan.steps:
            if budget.expired or table.next_size() > budget.memory:
                break
            table.take(step, *self.elements.chance(step.element))
            budget.spend(STEP_WORK + PACKED_WORK * table.count)
        undecided = table.undecided()
        return Sum(
            Interval.summed(table.worked, table.failed, undecided, self._rounding(table.roundings)),
            gap=undecided,
        )

    def rule(self) -> joined.Joined | reaching.Reaching:
        width = self.plan.width
        return reaching.Reaching(width) if self.directed else joined.Joined(width, self.terminals)

    @property
    def state_size(self) -> int:
        """A state takes its words in two layers that can double, its children, its mass and table entries."""
        return 32 * self.rule().state_words + (104 if self.elements.frequencies else 64)

    def states_within(self, memory: float) -> int:
        return max(int(min(memory / self.state_size, MOST_STATES)), 1)

    def sum(self, most: int, budget: Budget, dropping: bool = True) -> Sum:
        """With at most `most` states: past that it drops the least likely, or else ends as time ends it."""
        return next(filter(None, self.summing(most, budget, dropping)))

    def summing(self, most: int, budget: Budget, dropping: bool = True) -> Iterator[Sum | None]:
        """The steps of `sum`: a None after each, and then the result."""
        run = _Pass(self, budget)
        for _ in run.steps():
            yield None
            if budget.expired or (run.layer.count > most and not dropping):
                break
            if run.layer.count > most:
                run.masses.keep_likeliest(most)
        masses = run.masses
        undecided = masses.undecided()
        rounding = self._rounding(masses.roundings)
        frequency = None
        if self.elements.frequencies:
            rates = failure_rates(self.elements.chances, self.elements.frequencies)
            frequency = frequency_of(masses.slope(), min(masses.failed, masses.worked), rates, rounding)
        del run
        yield Sum(
            Interval.summed(masses.worked, masses.failed, undecided, rounding, frequency), gap=undecided
        )

    def _rounding(self, roundings: float) -> float:
        return rounding_of(roundings, len(self.elements.chances))

    def effects(self, budget: Budget) -> Sum:
        """Exact, or BudgetError. Layers that did not fit the memory are made again when their turn comes."""
        run, layers, left = self._layers(None, budget)
        rounding = self._rounding(run.masses.roundings)
        interval = Interval.at(run.masses.worked, run.masses.failed, rounding)
        # Only the outlooks are subtracted, and each has three roundings for a step.
        cancelling = self._rounding(3 * len(self.plan.steps))
        del run
        failure = Outlook(of_failure=True)
        success = (
            Outlook(of_failure=False) if interval.lower < 0.5 else None
        )  # its differences are the more precise
        effects = {}
        while layers:
            element, failed_before, masses, children = layers.pop()
            chance = self.elements.chance(element)
            if_failed, if_working, birnbaum = failure.retreat(masses, children, *chance)
            terms = if_failed + if_working
            if success:
                *sums, birnbaum = success.retreat(masses, children, *chance)
                terms = sum(sums)
            error = cancelling * terms + rounding * birnbaum
            effects[element] = failed_before + if_failed, failed_before + if_working, birnbaum, error
            budget.check()
            if left and not layers:
                layers, left = self._layers(left, budget)[1:]
        self.elements.share_out(effects)
        found = {element: Effect.at(*effect) for element, effect in effects.items()}
        return Sum(interval, found, True, rounding=2 * rounding)

    def circuit(self, budget: Budget) -> Circuit:
        count = len(self.elements.chances) - len(self.elements.combinations)
        run = _Pass(self, budget)
        circuit = Circuit(2 * count)
        wires = [circuit.inputs(2 * component, 2) for component in range(count)]
        for _, first, second, in_series in self.elements.combinations:
            way = 1 if in_series else -1  # in parallel, it works if either does
            wires.append(circuit.either(wires[first][::way], wires[second][::way])[::way])
        wires.append((None, 0))  # of PERFECT
        for step in run.steps(impossible_too=True):
            circuit.follow(run.masses.children(), wires[step.element], run.layer.count)
            budget.check(circuit.size + run.layer.count * self.state_size)
        return circuit

    def _layers(self, count: int | None, budget: Budget) -> tuple["_Pass", deque[_Kept], int]:
        """Of the first `count` layers, the last that fit, and how many come before those."""
        run = _Pass(self, budget)
        state_size = self.state_size + 16
        layers: deque[_Kept] = deque()
        masses = run.masses.snapshot()
        failed = 0.0
        held = 0
        left = 0
        widest = 0
        for step in islice(run.steps(impossible_too=True), count):
            layers.append(_Kept(step.element, failed, masses, run.masses.children()))
            held += 2 * len(masses)
            widest = max(widest, run.layer.count * state_size)
            while held + widest > budget.memory and len(layers) > 1:
                held -= 2 * len(layers.popleft().masses)
                left += 1
            budget.check(held + widest)
            masses = run.masses.snapshot()
            failed = run.masses.failed
        return run, layers, left


def frontier_sweep(skeleton: Skeleton, elements: Elements, budget: Budget) -> FrontierSweep | None:
    """None if no rule serves the model, or the frontier would not fit a state."""
    if skeleton.directed and len(skeleton.terminals) > 2:
        return None
    skeleton = reduce(skeleton, elements, budget)
    directed = skeleton.directed
    if directed and not skeleton.failing.keys().isdisjoint(skeleton.terminals):
        return None
    plan = plan_frontier(skeleton, reaching.WIDEST if directed else joined.WIDEST, budget)
    if plan is None:
        return None
    terminals = len(skeleton.terminals)
    marks = directed + bool(skeleton.failing)
    states = plan.cost
    if plan.width > NARROW:
        states = frontier_states(plan.steps, not directed and is_planar(skeleton.links), terminals, marks)
    return FrontierSweep(plan, elements, directed, terminals, states)


class _Pass:
    def __init__(self, frontier: FrontierSweep, budget: Budget) -> None:
        self.budget = budget
        self.frontier = frontier
        self.rule = frontier.rule()
        self.layer = Layer(self.rule)
        self.masses = Masses(self.layer, bool(frontier.elements.frequencies))

    def steps(self, impossible_too: bool = False) -> Iterator[FrontierStep]:
        """Take each step, and yield it. Branches of probability 0 are followed only if asked for."""
        elements = self.frontier.elements
        for step in self.frontier.plan.steps:
            branches = self.rule.prepare(step)
            if branches:
                p, q = elements.chance(step.element)
                slope = elements.frequency(step.element)
                if not (impossible_too or slope):
                    if not q:
                        branches &= ~1  # the branch on which it fails
                    if not p:
                        branches &= ~2  # and that on which it works
                self.layer.advance(branches)
                self.masses.follow(p, q, slope)
                self.budget.spend(STEP_WORK + STATE_WORK * self.layer.parents)
                yield step
