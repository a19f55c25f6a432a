"""`improve`, from a problem and its candidates to the result."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import attrs

from streamcut.base.budget import Budget
from streamcut.base.chance import one_number
from streamcut.base.errors import BudgetError, listed
from streamcut.base.interval import are_far_apart
from streamcut.base.listener import Listener
from streamcut.base.notes import Note, lower_bound_note
from streamcut.base.options import ModelOptions
from streamcut.base.spelling import option
from streamcut.choose.goal import GoalSearch
from streamcut.choose.plan_search import PlanSearch
from streamcut.choose.plans import Plan, Plans
from streamcut.choose.steps import steps_of
from streamcut.estimate.measures.kinds import Measure
from streamcut.model.problem import Problem
from streamcut.model.works import Improvement, Work
from streamcut.pose import engines
from streamcut.pose.works import twins_of
from streamcut.read.candidates import amount_of, read_candidates

DEFAULT_BUDGET = 1


class Brief(NamedTuple):
    """What to choose from, for how much or to what goal, and by what measure."""

    problem: Problem
    works: Sequence[Work]
    money: Fraction | None  # None for no limit, which only a goal has
    measure: Measure
    goal: float | None = None
    has_a_budget: bool = True  # of the user's, and not the default


class Choice(NamedTuple):
    result: Improvement
    works: list[Work]


def brief_of(
    problem: Problem,
    options: ModelOptions,
    candidates: Any,
    money: Any,
    goal: Any,
    measure: Measure,
    listener: Listener,
) -> Brief:
    engines.IMPROVING.engine_for(problem, "improve")
    measure.check(problem, None, "improve")
    goal = None if goal is None else one_number(goal, option.goal)
    amount = None
    if money is not None or goal is None:
        amount = amount_of(DEFAULT_BUDGET if money is None else money, option.budget)
    if candidates is None:
        works = twins_of(problem)
    else:
        works, noted = read_candidates(candidates, problem, options)
        problem = attrs.evolve(noted, notes=problem.noted(listener, *noted.notes))
    return Brief(problem, works, amount, measure, goal, has_a_budget=money is not None)


def choose(brief: Brief, tolerance: float | None, budget: Budget, listener: Listener) -> Choice:
    """At a limit or on Ctrl-C it gives the best so far."""
    measure = brief.measure
    measure.check(brief.problem, tolerance, "improve")
    notes = brief.problem.noted(listener, *measure.notes(brief.problem))
    money = sum((work.cost for work in brief.works), Fraction()) if brief.money is None else brief.money
    plans = Plans(brief.problem, brief.works, money, measure, tolerance)
    before = plans.measure((), budget)

    def report(plan: Plan) -> None:
        figures = (measure.figure_of(plans.sums[frozenset(each)]) for each in ((), plan))
        listener.show("{:.6g} lowered to {:.6g}, for {:,.10g}".format(*figures, float(plans.cost(plan))))

    search = (
        PlanSearch(plans, budget, report)
        if brief.goal is None
        else GoalSearch(plans, budget, report, brief.goal)
    )
    stopped = _run(search, budget)
    # The measure before the first step, and after each.
    sums = [plans.sums[frozenset(search.best[:size])] for size in range(len(search.best) + 1)]
    if not (stopped or search.optimal):
        limits = (measured.stopped for measured in sums if measured.stopped)
        stopped = "time" if search.hurried else next(limits, None)
    overtime = budget.with_overtime(1 / 4, 0)
    result = Improvement(
        measure.figure_of(before),
        measure.figure_of(sums[-1]),
        float(plans.cost(search.best)),
        search.optimal,
        stopped,
        tuple(steps_of(plans, search.best, overtime)),
        measure.name,
        all(measured.exact for measured in sums),
        budget=None if brief.money is None else float(brief.money),
        is_default_budget=brief.money is not None and not brief.has_a_budget,
        missing_before=None if before.missing is None else len(before.missing),
        missing_after=None if sums[-1].missing is None else len(sums[-1].missing),
    )
    doubts = (
        [lower_bound_note("the measure")]
        if any(are_far_apart(*measure.bounds_of(each)) for each in sums)
        else []
    )
    if isinstance(search, GoalSearch):
        result = _with_the_goal(result, search, overtime)
        doubts += _on_all_together(search, overtime) if result.least_cost is None else []
    listener.note(*doubts)
    return Choice(
        attrs.evolve(result, notes=(*notes, *doubts)), [brief.works[number] for number in search.best]
    )


def _run(search: PlanSearch, budget: Budget) -> str | None:
    """Gives what has stopped it."""
    stopped = None
    try:
        with budget.interruptible():
            budget.pass_on_interrupt()
            search.run()
    except BudgetError:
        stopped = "time"
    return "interrupt" if budget.work.interrupt else stopped


def _with_the_goal(result: Improvement, search: GoalSearch, budget: Budget) -> Improvement:
    plans = search.plans
    reached = search.meets(search.best)
    least = search.least_cost
    left: Sequence[str] = ()
    if not reached:
        with suppress(BudgetError), budget.interruptible():
            left = plans.by.worst_off(plans.improved(search.best), plans.measure(search.best, budget), budget)
    return attrs.evolve(
        result,
        goal=search.goal,
        reached=reached,
        least_cost=None if least is None else float(least),
        left=tuple(left),
    )


def _on_all_together(search: GoalSearch, budget: Budget) -> list[Note]:
    """Of a goal that cannot be met."""
    plans = search.plans
    renewed = {work.renews: number for number, work in enumerate(plans.works) if work.renews}
    every = [number for number, work in enumerate(plans.works) if not work.renews or number in search.best]
    every += [
        number
        for key, number in renewed.items()
        if all(plans.works[work].renews != key for work in search.best)
    ]
    with suppress(BudgetError), budget.interruptible():
        measured = plans.measure(every, budget)
        figure = plans.by.figure_of(measured)
        left = f", with {listed(measured.missing)} left" if measured.missing else ""
        cost = float(plans.cost(every))
        return [Note(f"all the works together, for {cost:,.10g}, would give {figure:.6g}{left}.")]
    return []
