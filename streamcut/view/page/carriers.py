"""The report's sections on services."""

import math
from collections.abc import Iterator
from itertools import islice
from operator import length_hint

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.base.listener import SILENT
from streamcut.estimate.services.figures import services_of
from streamcut.estimate.services.outages import service_outages
from streamcut.model.criteria import Traffic
from streamcut.model.data import YEAR
from streamcut.model.traffic import ServiceRow, Services, are_close
from streamcut.view import findings
from streamcut.view.page.asking import Asked
from streamcut.view.page.customers import members_of, named
from streamcut.view.page.parts import MOST_ROWS, Page, Row, Section, number

MOST_FOUND = 2000  # services that the search can light up
MOST_FOR_PAIRS = 5000  # services, up to which double failures are listed


def _nines_and_minutes(row: ServiceRow) -> tuple[str, str]:
    upper = row.unreliability_upper
    if are_close(row.unreliability_lower, upper):
        return number(row.nines), number(row.downtime and row.downtime * 60)
    minutes = "" if row.downtime is None else f"≤ {number(upper * YEAR * 60)}"
    return f"≥ {number(0.0 - math.log10(upper))}", minutes


def service_page(asked: Asked, budget: Budget) -> Page:
    problem = asked.problem
    page = Page(problem, list(range(len(problem.network.nodes))))
    if reason := findings.without_chances(problem):
        page.left_out.append(reason)
    else:
        share = budget.part(0.4)
        result = services_of(problem, asked.tolerance or findings.VIEW_TOLERANCE, share, SILENT)
        share.pass_on_interrupt()
        page.notes += result.notes
        page.services = result
        if result.stopped:
            page.left_out.append(f"Some figures are only bounds. {findings.MORE_TIME}")
        page.headline += _headline(result, problem.components.repairable)
        page.good.append(_services(page, result))
    try:
        page.weak.append(_outages(page, budget))
    except BudgetError:
        page.weak.append(Section("worst-outages", "", "", left_out=findings.OUT_OF_TIME))
    return page


def _headline(result: Services, is_repairable: bool) -> Iterator[tuple[str, str, str]]:
    """Only the figures that are known closely."""
    if result.missing is not None:
        yield f"{result.missing:,} of {len(result.services):,}", "services", "miss their target"
    worst = result.services[0]
    if are_close(worst.unreliability_lower, worst.unreliability_upper):
        yield number(worst.nines), "nines", f"for the worst service, {worst.name}"
    volume = math.fsum(row.volume for row in result.services)
    if is_repairable and volume and are_close(result.lost_traffic_lower, result.lost_traffic_upper):
        minutes = result.lost_traffic / volume * YEAR * 60
        yield number(minutes), "minutes a year", "of downtime, for the average unit of traffic"


def _services(page: Page, result: Services) -> Section:
    """The search knows more of them than the table shows."""
    arc_numbers = page.problem.components.arc_numbers
    node_numbers = {node: at for at, node in enumerate(page.problem.network.nodes)}
    rows = []
    network = page.problem.network
    for row in result.services[:MOST_FOUND]:
        facts = []
        about = ""
        if row.shared:
            shared = ", ".join(str(network.arc_text(name)) for name in row.shared)
            facts.append(("Both routes need", shared))
            about = f"both routes need {shared}"
        if row.worst:
            facts.append(("Likeliest cut", ", ".join(str(network.arc_text(name)) for name in row.worst)))
        routes = [[arc_numbers[arc] for arc in route] for route in row.routes or ()]
        ends = [node_numbers[row.source], node_numbers[row.sink]]
        nines, minutes = _nines_and_minutes(row)
        facts.append(("Nines", nines))
        choice = page.choice(row.name, routes=routes, nodes=ends, facts=facts, find=row.name)
        meets = "" if row.target is None else {True: "yes", False: "no", None: "unsure"}[row.meets]
        rows.append(Row(row.name, about, [nines, minutes, meets], choice))
    headings = ["Service", "Nines", "Down (min/yr)", "Meets its target"]
    return Section("services", "", "", headings, rows[:MOST_ROWS], len(result.services))


def _outages(page: Page, budget: Budget) -> Section:
    problem = page.problem
    assert isinstance(problem.criterion, Traffic)
    max_order = 2 if len(problem.criterion.services) <= MOST_FOR_PAIRS else 1
    outages = service_outages(problem, max_order, None, SILENT, budget)
    count = length_hint(outages)
    rows = []
    for outage in islice(outages, MOST_ROWS):
        members = members_of(problem, outage)
        names = outage.services or ()
        minutes = None
        if outage.probability is not None and problem.components.repairable:
            minutes = outage.probability * YEAR * 60
        down = ", ".join(names[:200])
        if len(names) > 200:
            down += " and more"
        choice = page.components(members, facts=[("Services down", down)])
        cells = [number(len(names)), number(outage.lost_traffic), number(minutes)]
        rows.append(Row(*named(problem, members), cells, choice))
    intro = (
        "The failures that cost the most traffic." if rows else "No one or two failures take a service down."
    )
    headings = ["Failure", "Services", "Traffic (volume)", "Lasts (min/yr)"]
    return Section("worst-outages", "", intro, headings, rows, count)
