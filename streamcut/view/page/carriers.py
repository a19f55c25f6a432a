"""The report's sections on services."""

import math
from operator import length_hint

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.base.listener import SILENT
from streamcut.estimate.services.figures import services_of
from streamcut.estimate.services.outages import service_outages
from streamcut.model.data import YEAR
from streamcut.model.traffic import ServiceRow, are_close
from streamcut.view import findings
from streamcut.view.page.asking import Asked
from streamcut.view.page.customers import members_of, named
from streamcut.view.page.parts import MOST_ROWS, Page, Row, Section, number

MOST_FOR_PAIRS = 5000  # services, up to which double failures are listed


def _nines_and_minutes(row: ServiceRow) -> tuple[str, str]:
    if are_close(row.unreliability_lower, upper := row.unreliability_upper):
        return number(row.nines), number(row.downtime and row.downtime * 60)
    minutes = "" if row.downtime is None else f"≤ {number(upper * YEAR * 60)}"
    return f"≥ {number(0.0 - math.log10(upper))}", minutes


def service_page(asked: Asked, budget: Budget) -> Page:
    problem, own = asked.problem, asked.problem.components
    page, count = Page(problem, list(range(len(problem.network.nodes)))), len(problem.criterion.services)  # type: ignore[attr-defined]
    if reason := findings.without_chances(problem):
        page.left_out.append(reason)
    else:
        share = budget.part(0.4)
        result = services_of(problem, asked.tolerance or findings.VIEW_TOLERANCE, share, SILENT)
        share.pass_on_interrupt()
        page.notes += result.notes
        page.left_out += [f"Some figures are only bounds. {findings.MORE_TIME}"] * bool(result.stopped)
        worst, total = result.services[0], math.fsum(row.volume for row in result.services)
        if result.missing is not None:
            page.headline.append((f"{result.missing:,} of {count:,}", "services", "miss their target"))
        if are_close(worst.unreliability_lower, worst.unreliability_upper):
            page.headline.append((number(worst.nines), "nines", f"for the worst service, {worst.name}"))
        if own.repairable and total and are_close(result.lost_traffic_lower, result.lost_traffic_upper):
            page.headline.append(
                (
                    number(result.lost_traffic / total * YEAR * 60),
                    "minutes a year",
                    "of downtime, for the average unit of traffic",
                )
            )
        numbers, rows = {node: at for at, node in enumerate(problem.network.nodes)}, []
        for row in sorted(result.services, key=lambda row: row.meets is not False)[:MOST_ROWS]:
            routes = [[own.arc_numbers[arc] for arc in route] for route in row.routes or ()]
            facts = [
                (name, ", ".join(map(str, some)))
                for name, some in (("Both routes need", row.shared), ("Likeliest cut", row.worst))
                if some
            ]
            choice = page.choice(
                row.name, routes=routes, nodes=[numbers[row.source], numbers[row.sink]], facts=facts
            )
            meets = {True: "yes", False: "no", None: "" if row.target is None else "unsure"}[row.meets]
            rows.append(
                Row(
                    row.name,
                    "; ".join(f"{name.lower()} {text}" for name, text in facts[:1] if row.shared),
                    [*_nines_and_minutes(row), meets],
                    choice,
                )
            )
        page.good.append(
            Section(
                "services", "", "", ["Service", "Nines", "Down (min/yr)", "Meets its target"], rows, count
            )
        )
    try:
        lazy = service_outages(problem, 2 if count <= MOST_FOR_PAIRS else 1, None, SILENT, budget)
    except BudgetError:
        page.weak.append(Section("worst-outages", "", "", left_out=findings.OUT_OF_TIME))
        return page
    rows = []
    outages = length_hint(lazy)
    for _, outage in zip(range(MOST_ROWS), lazy, strict=False):
        members, names = members_of(problem, outage), outage.services or ()
        minutes = (
            outage.probability * YEAR * 60 if outage.probability is not None and own.repairable else None
        )
        choice = page.components(
            members, facts=[("Services down", ", ".join(names[:200]) + " and more" * (len(names) > 200))]
        )
        rows.append(
            Row(
                *named(problem, members),
                [number(len(names)), number(outage.lost_traffic), number(minutes)],
                choice,
            )
        )
    intro = (
        "The failures that cost the most traffic." if rows else "No one or two failures take a service down."
    )
    page.weak.append(
        Section(
            "worst-outages",
            "",
            intro,
            ["Failure", "Services", "Traffic (volume)", "Lasts (min/yr)"],
            rows,
            outages,
        )
    )
    return page
