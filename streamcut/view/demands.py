"""The reliability against the demand, for the report."""

import math
from decimal import Decimal
from typing import Any

from streamcut.base.amounts import as_number
from streamcut.base.budget import Budget
from streamcut.model.estimate import Estimate
from streamcut.model.problem import Problem
from streamcut.pose.demand import demand_of
from streamcut.view.findings import Finding, estimates_at
from streamcut.view.style import CUT, SOURCE, new_chart

POINTS = 12


def demand_curve(problem: Problem, budget: Budget) -> Finding[dict[float, Estimate]]:
    """At the demand asked for, and at even steps up to the full flow."""
    own = problem.levels.demand

    def at(amount: Decimal) -> Problem:
        return problem.with_components(rates={}).with_criterion(
            demand=demand_of(amount, own.levels, own.masses)
        )

    ample = at(sum((level[-1] for level in own.levels if level[-1].is_finite()), 2 * own.amount))
    amount, _, _, fraction, wanted, _ = ample.levels.demand
    full = ample.levels.units_through([]) if ample.apart else math.ceil(2 * wanted * own.amount / amount)
    unit = Decimal(fraction.numerator) / fraction.denominator
    steps = {-(-full * step // POINTS) * unit for step in range(1, POINTS + 1)} - {0, own.amount}
    estimates, left_out = estimates_at([own.amount, *sorted(steps)], at, budget)
    return Finding({as_number(amount): estimates[amount] for amount in sorted(estimates)}, left_out)


def demand_figure(estimates: dict[float, Estimate], demand: float) -> Any:
    if not estimates:
        return None
    figure, axes = new_chart(xlabel="Demand", ylabel="Reliability", ylim=(-0.03, 1.03))
    figures = [estimate.reliability for estimate in estimates.values()]
    below = [estimate.reliability - estimate.lower for estimate in estimates.values()]
    above = [estimate.upper - estimate.reliability for estimate in estimates.values()]
    axes.errorbar(list(estimates), figures, [below, above], fmt="o-", color=SOURCE)
    axes.axvline(demand, color=CUT, linestyle="--", linewidth=1)
    return figure
