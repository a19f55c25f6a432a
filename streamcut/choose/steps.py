"""A plan's steps, each with what it gains and what the others owe to it."""

from collections.abc import Iterator
from contextlib import suppress

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.choose.plans import EQUAL, Plan, Plans
from streamcut.model.works import GROUP_RENEWAL, Step

# A step is needed by later ones if dropping it costs so many times its own gain, and each of those would keep
# less than this share of its gain without it.
NEEDED, KEPT = 1.5, 0.75
MOST_COMPARED = 12  # steps


def steps_of(plans: Plans, plan: Plan, budget: Budget) -> Iterator[Step]:
    """Each beginning of the plan has been measured. What the budget leaves unknown is None, or empty."""
    network = plans.problem.network
    for at, number in enumerate(plan):
        work = plans.works[number]
        before = _figure(plans, plan[:at], budget)
        after = _figure(plans, plan[: at + 1], budget)
        if_dropped = None
        needed_by: tuple[str, ...] = ()
        with suppress(BudgetError), budget.interruptible():
            if_dropped = _figure(plans, plan[:at] + plan[at + 1 :], budget)
            is_needed = if_dropped - _figure(plans, plan, budget) > NEEDED * (before - after) + EQUAL * before
            if is_needed and len(plan) <= MOST_COMPARED:
                needed_by = tuple(_those_that_need(plans, plan, at, budget))
        edge = None if work.kind == GROUP_RENEWAL else work.arc.edge[:2]
        yield Step(
            work.name,
            float(work.cost),
            after,
            work.kind,
            arc=work.arc.name if edge else None,
            edge=edge,
            label=network.label_of(*edge or ()),
            gain=before - after,
            if_dropped=if_dropped,
            needed_by=needed_by,
            group=None if work.group is None else plans.problem.components.groups[work.group].name,
        )


def _figure(plans: Plans, plan: Plan, budget: Budget) -> float:
    return plans.by.figure_of(plans.measure(plan, budget))


def _those_that_need(plans: Plans, plan: Plan, at: int, budget: Budget) -> Iterator[str]:
    for later in range(at + 1, len(plan)):
        others = plan[:at] + plan[at + 1 : later]
        gain = _figure(plans, plan[:later], budget) - _figure(plans, plan[: later + 1], budget)
        without_it = _figure(plans, others, budget) - _figure(plans, (*others, plan[later]), budget)
        if gain > 0 and without_it < KEPT * gain:
            yield plans.works[plan[later]].name
