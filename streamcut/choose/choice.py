"""`improve`, from a problem and its candidates to the result."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import attrs

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.base.interval import are_far_apart
from streamcut.base.listener import Listener
from streamcut.base.notes import lower_bound_note
from streamcut.base.options import ModelOptions
from streamcut.base.spelling import option
from streamcut.choose.plan_search import PlanSearch
from streamcut.choose.plans import Plan, Plans
from streamcut.estimate.measures.kinds import Measure
from streamcut.model.problem import Problem
from streamcut.model.works import Improvement, Step, Work
from streamcut.pose import engines
from streamcut.pose.works import twins_of
from streamcut.read.candidates import amount_of, read_candidates


class Brief(NamedTuple):
    """What to choose from, for how much, and by what measure."""

    problem: Problem
    works: Sequence[Work]
    money: Fraction
    measure: Measure


class Choice(NamedTuple):
    result: Improvement
    works: list[Work]


def brief_of(
    problem: Problem, options: ModelOptions, candidates: Any, money: Any, measure: Measure, listener: Listener
) -> Brief:
    engines.IMPROVING.engine_for(problem, "improve")
    measure.check(problem, None, "improve")
    amount = amount_of(money, option.budget)
    if candidates is None:
        return Brief(problem, twins_of(problem), amount, measure)
    works, noted = read_candidates(candidates, problem, options)
    return Brief(attrs.evolve(noted, notes=problem.noted(listener, *noted.notes)), works, amount, measure)


def choose(brief: Brief, tolerance: float | None, budget: Budget, listener: Listener) -> Choice:
    """At a limit or on Ctrl-C it gives the best so far."""
    brief.measure.check(brief.problem, tolerance, "improve")
    notes = brief.problem.noted(listener, *brief.measure.notes(brief.problem))
    plans = Plans(*brief, tolerance)
    before = plans.measure((), budget)

    def report(plan: Plan) -> None:
        after = plans.sums[frozenset(plan)].value
        listener.show(f"{before.value:.6g} lowered to {after:.6g}, for {float(plans.cost(plan)):,.10g}")

    search = PlanSearch(plans, budget, report)
    stopped = None
    try:
        with budget.interruptible():
            budget.pass_on_interrupt()
            search.run()
    except BudgetError:
        stopped = "time"
    if budget.work.interrupt:
        stopped = "interrupt"
    # The measure before the first step, and after each.
    sums = [plans.sums[frozenset(search.best[:size])] for size in range(len(search.best) + 1)]
    if not (stopped or search.optimal):
        limits = (measured.stopped for measured in sums if measured.stopped)
        stopped = "time" if search.hurried else next(limits, None)
    if any(are_far_apart(*measured.bounds) for measured in sums):
        wide = lower_bound_note("the measure")
        listener.note(wide)
        notes += (wide,)

    works = [brief.works[number] for number in search.best]
    steps = []
    for work, after in zip(works, sums[1:], strict=True):
        edge = work.arc.edge[:2]
        label = brief.problem.network.label_of(*edge)
        steps.append(Step(work.name, float(work.cost), after.value, work.kind, work.arc.name, edge, label))
    result = Improvement(
        before.value,
        sums[-1].value,
        float(plans.cost(search.best)),
        search.optimal,
        stopped,
        tuple(steps),
        brief.measure.name,
        all(measured.exact for measured in sums),
        notes=notes,
    )
    return Choice(result, works)
