"""The report's sections that every question has: what to do, how bad a year can be, and the groups."""

from contextlib import suppress
from typing import Any

from streamcut.base.budget import Budget
from streamcut.base.columns import energy_of, heading
from streamcut.base.errors import StreamcutError
from streamcut.base.listener import SILENT
from streamcut.base.spelling import flag
from streamcut.choose.choice import choose
from streamcut.model.works import DEVICE, Improvement
from streamcut.view import findings
from streamcut.view.charts import years_figure
from streamcut.view.page.asking import Asked
from streamcut.view.page.parts import MOST_ROWS, Page, Row, Section, described, number
from streamcut.view.page.terminals import inline
from streamcut.years.simulation import simulation_of

YEAR_SECONDS = 1.5


def works_table(page: Page, asked: Asked, budget: Budget) -> tuple[Section, list[dict[str, Any]]]:
    """With each work's place on the map."""
    assert asked.brief
    network = page.problem.network
    result, works = choose(asked.brief, asked.tolerance, budget, SILENT)
    budget.pass_on_interrupt()
    page.notes += result.notes
    measure = asked.by.title(page.problem)
    unit = asked.by.unit(page.problem)
    numbers = {node: at for at, node in enumerate(network.nodes)}
    rows = []
    places = []
    before = result.before
    for at, (step, work) in enumerate(zip(result.chosen, works, strict=True), 1):
        name = f"{at}. {step.name}"
        ends = [numbers[end] for end in step.edge]
        kind = step.kind
        where = " \N{EN DASH} ".join(map(network.label, step.edge))
        if work.kind == DEVICE:
            device = work.devices[0]
            kind = device.kind or kind
            where = f"{step.arc}, at the {network.label(device.node)} end"
            if ends[0] != numbers[device.node]:  # the map puts it near the first end
                ends.reverse()
        cost = f"{step.cost:,.10g}"
        gain = number(before - step.after)
        before = step.after
        facts = [
            ("Kind", kind),
            ("Where", where),
            ("Cost", cost),
            (heading(f"Lowers {measure} by", unit), gain),
        ]
        places.append({"name": name, "ends": ends, "kind": step.kind, "tip": "; ".join(map(" ".join, facts))})
        rows.append(Row(name, f"{kind}, {where}", [cost, gain], page.choice(name, work=at, facts=facts)))
    total = Row("All", "", [f"{result.cost:,.10g}", number(result.before - result.after)])
    section = Section(
        "works",
        "",
        _outcome(asked, result, measure),
        ["Work", "Cost", heading("Gain", unit)],
        rows,
        total=total if len(rows) > 1 else None,
        left_out=f"The {result.stopped} limit ended the search. {findings.MORE_TIME}"
        if result.stopped
        else "",
    )
    return section, places


def _outcome(asked: Asked, result: Improvement, measure: str) -> str:
    assert asked.brief
    money = f"a budget of {float(asked.brief.money):,.10g}"
    if not asked.has_budget:
        money += f", the default of {flag.budget}"
    if result.chosen:
        proof = "No other choice is better." if result.optimal else "A better choice may exist."
        return (
            f"With {money}, {measure} falls from {number(result.before)} to {number(result.after)}. {proof}"
        )
    if all(work.cost > asked.brief.money for work in asked.brief.works):
        return f"With {money}, every candidate costs too much."
    return f"With {money}, no candidate helps."


def importance_table(page: Page, asked: Asked, budget: Budget) -> Section:
    problem = page.problem
    name = asked.by.title(page.problem)
    found, left_out = findings.importance_of(problem, budget, asked.by)
    if found and asked.by.is_an_index:
        page.shading = findings.benefit_shading(problem, found, heading(name, asked.by.unit(problem)))
    elif not page.shading and not asked.by.is_an_index:
        page.shading = findings.shading_of(problem, found, budget)
    useful = [row for row in found if row.benefit]
    useful.sort(key=lambda row: -float(f"{row.benefit:.9e}"))  # rounded, so that equals keep their order
    rows = []
    for row in useful[:MOST_ROWS]:
        component = findings.component_of(problem, row)
        cells = [number(row.benefit), f"{number(100 * row.criticality)}%"]
        rows.append(Row(*described(problem, component), cells, page.components([component])))
    intro = f"Strengthen these first: if one never failed, {name} would fall by so much." if rows else ""
    if not asked.brief:
        intro += " With candidates and a budget, it chooses works."
    return Section(
        "importance",
        "What matters most" if asked.brief else "",
        intro,
        ["Component", heading("Gain", asked.by.unit(problem)), "Share"],
        rows,
        len(useful),
        left_out=left_out,
    )


def add_years(page: Page, budget: Budget) -> None:
    """Where there are rates, and time."""
    if budget.expired:
        return
    share = Budget.of(min(budget.seconds_left / 3, YEAR_SECONDS))
    with suppress(StreamcutError):
        result = simulation_of(page.problem, {}, share, SILENT, with_sums=False)
        share.pass_on_interrupt()
        size, amount = energy_of(result.load_unit or "")
        figures = (
            ("SAIDI", "hours", result.saidi, 1),
            ("SAIFI", "outages", result.saifi, 1),
            ("Not supplied", amount, result.ens, size),
            ("Lost traffic", "mean volume", result.lost_traffic, 1),
        )
        rows = [
            Row(
                name,
                unit,
                [number(scale * value) for value in (spread.mean, spread.p50, spread.p90, spread.p99)],
            )
            for name, unit, spread, scale in figures
            if spread
        ]
        stores = any("storage" in data for data in page.problem.network.node_data.values())
        intro = (
            f"From {result.count:,} simulated years."
            + " Tanks can run dry here, and are endless in the other figures." * stores
        )
        if result.years:
            page.year.append(
                Section(
                    "years",
                    "",
                    intro,
                    ["In one year", "Mean", "Median", "One year in 10", "One in 100"],
                    rows,
                    chart=inline(years_figure(result)),
                )
            )


def add_groups(page: Page) -> None:
    components = page.problem.components
    rows = [
        Row(
            *described(page.problem, group),
            [number((components.chances[group] or (0, None))[1])],
            page.components([group]),
        )
        for group in components.group_numbers.values()
    ]
    if rows:
        page.beside_map.append(
            Section(
                "groups",
                "Shared risks",
                "The members of each fail together.",
                ["Group", "Chance to be down"],
                rows[:1000],
                len(rows),
            )
        )
