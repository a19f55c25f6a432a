"""The report's table of a study's scenarios, each beside the base."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from streamcut.base.budget import Budget
from streamcut.base.columns import heading
from streamcut.base.errors import BudgetError
from streamcut.base.interval import are_far_apart
from streamcut.base.listener import SILENT
from streamcut.base.rounding import Range
from streamcut.choose.choice import choose
from streamcut.estimate.measures.measuring import Wanted
from streamcut.model.works import Improvement
from streamcut.view import findings
from streamcut.view.page.asking import Asked
from streamcut.view.page.assumed import changes_text
from streamcut.view.page.parts import Row, Section, number, sentence
from streamcut.view.page.years import YearFigure, figures_of, has_stores, years_within


class Scenario(NamedTuple):
    name: str
    asked: Asked
    options: Mapping[str, Any]  # as they were given


class Outcome(NamedTuple):
    """None is what does not apply, or what time ran out for."""

    bounds: Range | None
    plan: Improvement | None
    years: YearFigure | None


def scenarios_table(scenarios: Sequence[Scenario], plan: Improvement | None, budget: Budget) -> Section:
    """The first is the base, and `plan` is its own."""
    base = scenarios[0]
    # Only tanks need a simulation: without them, the sum is the years' mean.
    with_years = any(has_stores(scenario.asked.problem) for scenario in scenarios)
    outcomes = []
    for done, scenario in enumerate(scenarios):
        share = budget.part(1 / (len(scenarios) - done))
        outcomes.append(_outcome(scenario.asked, plan if scenario is base else None, with_years, share))
    rows = [
        Row(scenario.name, changes_text(base.options, scenario.options), _cells(outcome, outcomes[0]))
        for scenario, outcome in zip(scenarios, outcomes, strict=True)
    ]
    measure = base.asked.by
    title = heading(sentence(measure.title(base.asked.problem)), measure.unit(base.asked.problem))
    simulated = next((outcome.years.name for outcome in outcomes if outcome.years), "")
    headings = ["Scenario", title, "Against the base", "After its works", "Their cost"]
    headings += [f"{simulated} where tanks run dry", "Against the base"]
    is_whole = all(outcome.bounds for outcome in outcomes)
    return Section("scenarios", "", "", headings, rows, left_out="" if is_whole else findings.OUT_OF_TIME)


def _outcome(asked: Asked, plan: Improvement | None, with_years: bool, budget: Budget) -> Outcome:
    bounds = years = None
    with suppress(BudgetError):
        budget.check()
        wanted = Wanted(asked.tolerance or findings.VIEW_TOLERANCE)
        bounds = asked.by.bounds_of(asked.by.measured(asked.problem, wanted, budget.part(0.4)))
        if with_years and (simulation := years_within(asked.problem, budget)):
            years = next(figures_of(simulation), None)
        if asked.brief and not plan:
            plan = choose(asked.brief, asked.tolerance, budget, SILENT).result
    budget.pass_on_interrupt()
    return Outcome(bounds, plan, years)


def _cells(outcome: Outcome, base: Outcome) -> list[str]:
    bounds, plan, years = outcome
    is_compared = outcome is not base
    return [
        _bounds_text(bounds) if bounds else "",
        _change(bounds, base.bounds) if is_compared and bounds and base.bounds else "",
        number(plan.after) if plan else "",
        f"{plan.cost:,.10g}" if plan else "",
        years.mean_text() if years else "",
        _simulated_change(years, base.years) if is_compared and years and base.years else "",
    ]


def _bounds_text(bounds: Range) -> str:
    lower, upper = bounds
    return f"{number(lower)} to {number(upper)}" if are_far_apart(*bounds) else number((lower + upper) / 2)


def _change(bounds: Range, base: Range) -> str:
    if are_far_apart(*bounds) or are_far_apart(*base):
        return "unsure"
    return _difference(sum(bounds) / 2, sum(base) / 2)


def _difference(figure: float, base: float) -> str:
    if math.isclose(figure, base, rel_tol=1e-9):
        return "the same"
    sign = "+" if figure > base else "\N{MINUS SIGN}"
    amount = abs(figure - base)
    return f"{sign}{number(amount)} ({sign}{number(100 * amount / base)}%)" if base else sign + number(amount)


def _simulated_change(figure: YearFigure, base: YearFigure) -> str:
    """The noise of a difference comes from the half-widths of both intervals."""
    noise = math.hypot(*((each.spread.upper - each.spread.lower) / 2 for each in (figure, base)))
    if abs(figure.spread.mean - base.spread.mean) <= noise:
        return "within the noise"
    return _difference(figure.scale * figure.spread.mean, base.scale * base.spread.mean)
