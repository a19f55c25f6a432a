"""The report's section on how bad a year can be."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from streamcut.base.budget import Budget
from streamcut.base.columns import energy_of
from streamcut.base.errors import StreamcutError
from streamcut.base.listener import SILENT
from streamcut.model.problem import Problem
from streamcut.model.years import Simulation, Spread
from streamcut.view.charts import years_figure
from streamcut.view.page.parts import Page, Row, Section, number
from streamcut.view.page.terminals import inline
from streamcut.years.simulation import simulation_of

YEAR_SECONDS = 1.5
Z = 1.96  # of a 95% interval


class YearFigure(NamedTuple):
    field: str  # of a Simulation
    name: str
    unit: str
    spread: Spread
    scale: float = 1

    def text(self, value: float, lower: float, upper: float) -> str:
        value_text, lower_text, upper_text = (number(self.scale * each) for each in (value, lower, upper))
        return value_text if lower_text == upper_text else f"{value_text} ({lower_text} to {upper_text})"

    def mean_text(self) -> str:
        return self.text(self.spread.mean, self.spread.lower, self.spread.upper)


def years_within(problem: Problem, budget: Budget) -> Simulation | None:
    """Where there are rates, and time."""
    if budget.expired:
        return None
    share = Budget.of(min(budget.seconds_left / 3, YEAR_SECONDS))
    try:
        result = simulation_of(problem, {}, share, SILENT, with_sums=False)
    except StreamcutError:
        return None
    share.pass_on_interrupt()
    return result


def figures_of(result: Simulation) -> Iterator[YearFigure]:
    size, amount = energy_of(result.load_unit or "")
    for field, name, unit, scale in (
        ("saidi", "SAIDI", "hours", 1),
        ("saifi", "SAIFI", "outages", 1),
        ("ens", "Not supplied", amount, size),
        ("lost_traffic", "Lost traffic", "mean volume", 1),
    ):
        if spread := getattr(result, field):
            yield YearFigure(field, name, unit, spread, scale)


def has_stores(problem: Problem) -> bool:
    return any("storage" in data for data in problem.network.node_data.values())


def add_years(page: Page, budget: Budget) -> None:
    result = years_within(page.problem, budget)
    if not (result and result.years):
        return
    figures = list(figures_of(result))
    intro = f"From {result.count:,} simulated years. Brackets hold 95% intervals."
    if has_stores(page.problem):
        intro += " Tanks can run dry here, and are endless in the other figures."
        _add_dry_tanks(page, figures[0])
    headings = ["In one year", "Mean", "Median", "One year in 10", "One in 100"]
    rows = [_row(figure, sorted(result.years[figure.field])) for figure in figures]
    page.year.append(Section("years", "", intro, headings, rows, chart=inline(years_figure(result))))


def _add_dry_tanks(page: Page, figure: YearFigure) -> None:
    """Beside the same figure with endless tanks, which leads the headline."""
    mean = number(figure.scale * figure.spread.mean)
    meaning = f"{figure.name} where tanks run dry, simulated: {figure.mean_text()}"
    page.headline[:1] = [
        (value, unit, f"{text}, if tanks never run dry") for value, unit, text in page.headline[:1]
    ]
    page.headline.insert(1, (mean, f"{figure.unit} a year", meaning))


def _row(figure: YearFigure, years: list[float]) -> Row:
    spread = figure.spread
    cells = [figure.mean_text()]
    for share, value in ((0.5, spread.p50), (0.9, spread.p90), (0.99, spread.p99)):
        cells.append(figure.text(value, *_quantile_interval(years, share)))
    return Row(figure.name, figure.unit, cells)


def _quantile_interval(years: list[float], share: float) -> tuple[float, float]:
    """By order statistics: how many years fall below the true quantile is binomial."""
    middle = share * len(years)
    reach = Z * math.sqrt(middle * (1 - share))
    first = math.floor(middle - reach) - 1
    last = math.ceil(middle + reach)
    return years[first] if first >= 0 else 0.0, years[last] if last < len(years) else math.inf
