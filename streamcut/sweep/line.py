"""The sweep: reliability without listing a cut.

It decides the components one by one, and merges the states that join up the frontier in the same way
(the frontier method of Sekine, Imai and Tani, 1995). Dropping the least likely states leaves an interval.
"""

from collections.abc import Iterator

import attrs

from streamcut.model.budget import Budget
from streamcut.model.interval import Interval
from streamcut.model.problem import Problem
from streamcut.sweep.kernels import joined, reaching
from streamcut.sweep.kernels.evaluate import Masses
from streamcut.sweep.kernels.layer import Layer
from streamcut.sweep.line_plan import LinePlan, Step, plan_line
from streamcut.sweep.reduce import Elements, reduce
from streamcut.sweep.skeleton import skeleton_of

MOST_STATES = 1 << 29  # so that an index fits 32 bits


@attrs.frozen
class Sweep:
    plan: LinePlan
    elements: Elements
    directed: bool
    terminals: int

    def rule(self) -> joined.Joined | reaching.Reaching:
        width = self.plan.width
        return reaching.Reaching(width) if self.directed else joined.Joined(width, self.terminals)

    def states_within(self, memory: float) -> int:
        """A state takes its words in two layers that can double, its children, its mass and table entries."""
        return max(int(min(memory / (32 * self.rule().state_words + 64), MOST_STATES)), 1)


def sweep_of(problem: Problem) -> Sweep | None:
    """For terminals that are not apart. None if the frontier would not fit a state."""
    elements = Elements(problem.known_chances())
    skeleton = reduce(skeleton_of(problem), elements)
    directed = skeleton.directed
    plan = plan_line(skeleton, reaching.WIDEST if directed else joined.WIDEST)
    return plan and Sweep(plan, elements, directed, len(skeleton.terminals))


class Pass:
    """One run of a sweep. What it has proven can be read between steps."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self.rule = sweep.rule()
        self.layer = Layer(self.rule)
        self.masses = Masses(self.layer)

    def steps(self, impossible_too: bool = False) -> Iterator[Step]:
        """Take each step, and yield it. Branches of probability 0 are followed only if asked for."""
        for step in self.sweep.plan.steps:
            branches = self.rule.prepare(step)
            if branches:
                p, q = self.sweep.elements.chance(step.element)
                self.layer.advance(branches if impossible_too else branches & ((q > 0) + 2 * (p > 0)))
                self.masses.follow(p, q)
                yield step

    def interval(self) -> Interval:
        worked, failed, undecided = self.masses.worked, self.masses.failed, self.masses.undecided()
        if not undecided:
            return Interval.at(worked, failed)
        return Interval.between(worked, worked + undecided, failed, failed + undecided)


def likeliest_states(sweep: Sweep, most: int, budget: Budget) -> Interval:
    """Sweep with at most `most` states. Exact if none had to be dropped, and time did not run out."""
    run = Pass(sweep)
    for _ in run.steps():
        if run.layer.count > most:
            run.masses.keep_likeliest(most)
        if budget.expired:
            break
    return run.interval()
