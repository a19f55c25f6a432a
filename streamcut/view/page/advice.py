"""The report's sections that every question has: what to do, how bad a year can be, and the groups."""

from contextlib import suppress
from typing import Any

from streamcut.base.budget import Budget
from streamcut.base.columns import energy_of, heading
from streamcut.base.errors import StreamcutError
from streamcut.base.listener import SILENT
from streamcut.base.spelling import flag
from streamcut.choose.choice import choose
from streamcut.model.works import DEVICE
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
    problem, (result, works) = page.problem, choose(asked.brief, asked.tolerance, budget, SILENT)
    budget.pass_on_interrupt()
    name, numbers = (
        asked.by.title(problem),
        {node: at for at, node in enumerate(problem.network.nodes)},
    )
    page.notes += result.notes
    rows, places, before = [], list[dict[str, Any]](), result.before
    for at, (step, work) in enumerate(zip(result.chosen, works, strict=True), 1):
        ends, label = [numbers[end] for end in step.edge], problem.network.label
        kind, where = step.kind, " \N{EN DASH} ".join(map(label, step.edge))
        if work.kind == DEVICE:
            kind, where = (
                work.devices[0].kind or kind,
                f"{step.arc}, at the {label(work.devices[0].node)} end",
            )
            ends.sort(key=lambda end: end != numbers[work.devices[0].node])
        gain, before = before - step.after, step.after
        facts = [
            ("Kind", kind),
            ("Where", where),
            ("Cost", f"{step.cost:,.10g}"),
            (heading(f"Lowers {name} by", asked.by.unit(problem)), number(gain)),
        ]
        places.append(
            {
                "name": f"{at}. {step.name}",
                "ends": ends,
                "kind": step.kind,
                "tip": "; ".join(map(" ".join, facts)),
            }
        )
        rows.append(
            Row(
                places[-1]["name"],
                f"{kind}, {where}",
                [facts[2][1], facts[3][1]],
                page.choice(places[-1]["name"], work=at, facts=facts),
            )
        )
    money = f"a budget of {float(asked.brief.money):,.10g}" + f", the default of {flag.budget}" * (
        not asked.has_budget
    )
    is_dear = all(work.cost > asked.brief.money for work in asked.brief.works)
    intro = f"With {money}, {'every candidate costs too much' if is_dear else 'no candidate helps'}."
    if rows:
        proof = "No other choice is better." if result.optimal else "A better choice may exist."
        intro = f"With {money}, {name} falls from {number(result.before)} to {number(result.after)}. {proof}"
    left_out = f"The {result.stopped} limit ended the search. {findings.MORE_TIME}" if result.stopped else ""
    total = (
        Row("All", "", [f"{result.cost:,.10g}", number(result.before - result.after)])
        if len(rows) > 1
        else None
    )
    return Section(
        "works",
        "",
        intro,
        ["Work", "Cost", heading("Gain", asked.by.unit(problem))],
        rows,
        0,
        total,
        left_out,
    ), places


def importance_table(page: Page, asked: Asked, budget: Budget) -> Section:
    problem, name = page.problem, asked.by.title(page.problem)
    found, left_out = findings.importance_of(problem, budget, asked.by)
    if found and asked.by.is_an_index:
        page.shading = findings.benefit_shading(problem, found, heading(name, asked.by.unit(problem)))
    elif not page.shading and not asked.by.is_an_index:
        page.shading = findings.shading_of(problem, found, budget)
    useful, rows = (
        sorted((row for row in found if row.benefit), key=lambda row: -float(f"{row.benefit:.9e}")),
        [],
    )
    for row in useful[:MOST_ROWS]:
        component = findings.component_of(problem, row)
        rows.append(
            Row(
                *described(problem, component),
                [number(row.benefit), f"{number(100 * row.criticality)}%"],
                page.components([component]),
            )
        )
    intro = f"Strengthen these first: if one never failed, {name} would fall by so much." * bool(rows)
    more = " With candidates and a budget, it chooses works." * (not asked.brief)
    return Section(
        "importance",
        "What matters most" * bool(asked.brief),
        intro + more,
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
            Row(name, unit, [number(scale * value) for value in (one.mean, one.p50, one.p90, one.p99)])
            for name, unit, one, scale in figures
            if one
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
    own = page.problem.components
    rows = [
        Row(
            *described(page.problem, one),
            [number((own.chances[one] or (0, None))[1])],
            page.components([one]),
        )
        for one in own.group_numbers.values()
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
