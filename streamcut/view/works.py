"""The report's part on what to fix first: the chosen works on a map, and the measure against the money."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from streamcut.base.budget import Budget
from streamcut.base.listener import SILENT
from streamcut.choose.choice import Brief, Choice, choose
from streamcut.model.problem import Problem
from streamcut.model.works import DEVICE, RENEWAL, Improvement, Work
from streamcut.view import style
from streamcut.view.findings import MORE_TIME, Finding
from streamcut.view.map import MARGIN, SIZE, map_points, mark, place_text

COLOURS = {RENEWAL: "#e69f00", DEVICE: style.DEVICE}
NEW = "#0072b2"


def works_within(brief: Brief, budget: Budget) -> Finding[Choice]:
    choice = choose(brief, None, budget, SILENT)
    budget.pass_on_interrupt()
    stopped = choice.result.stopped
    return Finding(choice, f"The {stopped} limit ended the search. {MORE_TIME}" if stopped else "")


def works_map(problem: Problem, works: Sequence[Work]) -> str:
    """Each work has its step's number."""
    points = map_points(problem)
    at = dict(zip(problem.network.nodes, points, strict=True))
    lines = "".join(f"M{place_text(points[u])}L{place_text(points[v])}" for u, v in problem.ends)
    marks, numbers = [f'<path d="{lines}"/>'], []
    for number, work in enumerate(works, 1):
        u, v, colour = at[work.arc.u], at[work.arc.v], COLOURS.get(work.kind, NEW)
        spot = (u + v) / 2
        look = (
            f'd="M{place_text(u)}L{place_text(v)}" stroke-width="5"'
            + ' stroke-dasharray="7 8"' * work.adds_arc
        )
        if work.kind == DEVICE:
            spot = (spot + at[work.devices[0].node]) / 2
            look = f'd="M{place_text(spot)}h1" stroke-width="13"'
        marks.append(mark(f"work-{number}", f'{look} stroke="{colour}"', work.name))
        numbers.append(
            f'<text x="{spot.real + SIZE / 80:.0f}" y="{spot.imag - SIZE / 80:.0f}">{number}</text>'
        )
    edge = 3 * MARGIN
    box = f"{-edge} {-edge} {points.real.max() + 2 * edge:.0f} {points.imag.max() + 2 * edge:.0f}"
    svg = f'<svg class="map" viewBox="{box}" fill="none" stroke="{style.FAINT}">'
    return f'{svg}{"".join(marks)}<g class="steps" font-size="{SIZE // 26}">{"".join(numbers)}</g></svg>'


def spending_figure(result: Improvement, measure: str) -> Any:
    spent = list(accumulate((step.cost for step in result.chosen), initial=0.0))
    values = [result.before, *(step.after for step in result.chosen)]
    figure, axes = style.new_chart(xlabel="Money spent", ylabel=measure)
    axes.plot(spent, values, "o-", color=style.SOURCE, drawstyle="steps-post")
    axes.set_ylim(bottom=0)
    axes.ticklabel_format(useMathText=False)
    return figure
