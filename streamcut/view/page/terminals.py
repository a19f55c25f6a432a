"""The report's sections on terminals that must stay joined, or on a demand."""

import math
import re
from collections.abc import Sequence
from typing import Any

from streamcut.base.budget import Budget
from streamcut.base.interval import interval_text
from streamcut.base.words import counted, duration
from streamcut.kernels.batches import pack
from streamcut.model.cut import Records
from streamcut.model.data import YEAR
from streamcut.model.estimate import Estimate
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.view import findings, style
from streamcut.view.curve import curve_figure
from streamcut.view.demands import demand_curve, demand_figure
from streamcut.view.page.asking import Asked
from streamcut.view.page.parts import MOST_ROWS, Page, Row, Section, described, number, runs_of, sentence


def inline(figure: Any) -> str:
    """SVG for a page: no prologue, and none of the ids that every figure repeats."""
    svg = style.rendered(figure, "svg")[0].decode() if figure else ""
    return re.sub(r'<g id="[\w.]+_\d+"', "<g", svg[svg.find("<svg") :])


def _unreliability(estimate: Estimate) -> str:
    if estimate.unreliability_upper <= 1.001 * estimate.unreliability_lower:
        return number(estimate.unreliability, 4)
    sampled = (
        estimate.sampled and f"{interval_text(estimate.sampled.lower, estimate.sampled.upper, 3)}, sampled"
    )
    return sampled or interval_text(estimate.unreliability_lower, estimate.unreliability_upper, 3)


def _headline(estimate: Estimate, is_repaired: bool) -> list[tuple[str, str, str]]:
    chance = estimate.unreliability
    about = "" if estimate.exact else "about "
    at_least, at_most = ("at least ", "at most ") if estimate._is_only_bounded else (about, about)
    digits = min(2 - math.floor(math.log10(chance)), 15) if chance else 1
    percent = f"{100 * estimate.reliability:.{max(digits - 2, 0)}f}%"
    headline = [(at_most + percent, "", f"reliable. The chance to fail is {_unreliability(estimate)}")]
    if is_repaired and chance:
        meaning = "down, if the probabilities are availabilities" if estimate.frequency is None else "down"
        headline.append((at_least + duration(chance * YEAR * 3600), "a year", meaning))
    if estimate.frequency is not None:
        headline.append((about + number(estimate.frequency), "outages a year", ""))
    return headline


def _cut_row(page: Page, cut: Sequence[int]) -> Row:
    problem = page.problem
    items = problem.items
    isolation = problem.components.isolation
    owners = [items.owners[item] for item in cut]
    segments = [item - items.segments.start for item in cut if item in items.segments]
    fed, dry = problem.sides(owners) if engines.SIDES.serves(problem) else ([], [])
    parts = [described(problem.of_items, owner) for owner in owners]
    name = (
        " and ".join(
            part[0] + (f" at {items.levels[item]}" if item < len(items.levels) else "")
            for item, part in zip(cut, parts, strict=True)
        )
        or "the empty cut"
    )
    choice = page.choice(
        name,
        arcs=items.components.arcs_of(owners),
        nodes=items.components.nodes_of(owners),
        devices=[device for segment in segments for device in isolation.boundaries[segment]]
        if isolation
        else [],
        fed=runs_of(fed),
        dry=runs_of(dry),
    )
    return Row(
        name,
        "; ".join(part[1] for part in parts),
        [str(len(cut)), number(next(Records([pack([cut])], problem)).probability)],
        choice,
    )


def terminal_page(asked: Asked, budget: Budget) -> Page:
    problem = asked.problem
    page = Page(problem, list(range(len(problem.network.nodes))))
    if problem.apart:
        page.left_out.append(sentence(problem.criterion.apart_text(problem.components)))
    _add_cuts(page, budget)
    estimate, left_out = findings.estimate_within(
        problem, budget.part(0.3), asked.tolerance, asked.method, asked.sampling
    )
    page.left_out.append(left_out)
    if estimate:
        page.headline += _headline(estimate, problem.components.repairable)
    orders = _orders(problem, budget.part(0.2))
    page.details += [_curve(page, budget.part(0.4)), orders]
    return page


def _add_cuts(page: Page, budget: Budget) -> None:
    """The likeliest cuts, and the single points of failure that are not among them."""
    problem = page.problem
    singles = findings.single_points(problem, budget.part(0.1))
    cuts = findings.likeliest_cuts(problem, budget.part(0.15), MOST_ROWS)
    if cuts.value:
        intro = f"A cut {problem.criterion.failure} when all of it fails."
        if singles.value or not singles.left_out:
            intro = f"{sentence(counted(len(singles.value), 'single point'))} of failure. {intro}"
    else:
        intro = "" if cuts.left_out else "Nothing that can fail parts the terminals."
    headings = ["Cut", "Order", "Probability"]
    rows = [_cut_row(page, cut) for cut in cuts.value]
    page.weak.append(Section("likeliest-cuts", "", intro, headings, rows, left_out=cuts.left_out))

    shown = {cut[0] for cut in cuts.value if len(cut) == 1}
    rest = [component for component in singles.value if component not in shown]
    if rest or singles.left_out:
        rows = [_cut_row(page, [component]) for component in rest[:MOST_ROWS]]
        title = "More single points of failure"
        page.beside_map.append(
            Section("single-points", title, "", headings, rows, len(rest), left_out=singles.left_out)
        )


def _orders(problem: Problem, budget: Budget) -> Section:
    counts, left_out = findings.cuts_by_order(problem, budget)
    rows = [Row(str(order), "", [f"{count:,}"]) for order, count in counts.items()]
    bars = [count / max(counts.values()) for count in counts.values()]
    intro = "" if left_out else f"{counted(sum(counts.values()), 'minimal cut')} in all."
    return Section(
        "cuts-by-order", "Cuts by order", intro, ["Order", "Cuts"], rows, left_out=left_out, bars=bars
    )


def _curve(page: Page, budget: Budget) -> Section:
    problem = page.problem
    if engines.FLOWS.serves(problem):
        points, left_out = demand_curve(problem, budget)
        title = "Reliability against the demand"
        axis = "Demand"
        figure = demand_figure(points, float(problem.levels.demand.amount))
    else:
        points, left_out = findings.curve_of(problem, budget)
        varied = "arc" if problem.components.arcs_fail else "node"
        title = f"Unreliability against {varied} probability"
        axis = f"Each {varied} works with"
        figure = curve_figure(points, varied)
        points = {1 - q: point for q, point in points.items()}
    rows = [Row(f"{at:.9g}", "", [_unreliability(point)]) for at, point in points.items()]
    return Section("curve", title, "", [axis, "Unreliability"], rows, left_out=left_out, chart=inline(figure))
