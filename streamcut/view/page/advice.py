"""The report's sections that every question has: what to do, and the groups."""

from typing import Any

from streamcut.base.budget import Budget
from streamcut.base.columns import heading
from streamcut.choose.choice import Choice
from streamcut.estimate.measures.kinds import LOST_TRAFFIC
from streamcut.model.problem import Problem
from streamcut.model.works import DEVICE, Improvement, Step, Work
from streamcut.view import findings
from streamcut.view.page.asking import Asked
from streamcut.view.page.parts import MOST_ROWS, Page, Row, Section, described, number


def works_table(page: Page, asked: Asked, choice: Choice) -> tuple[Section, list[dict[str, Any]]]:
    """With each work's place on the map."""
    result = choice.result
    measure = asked.by.title(page.problem)
    unit = asked.by.unit(page.problem)
    numbers = {step.name: at for at, step in enumerate(result.chosen, 1)}
    rows = []
    places = []
    for step, work in zip(result.chosen, choice.works, strict=True):
        name = f"{numbers[step.name]}. {step.name}"
        kind, where, ends = _site_of(page.problem, step, work)
        cells = [f"{step.cost:,.10g}", number(step.gain), number(step.if_dropped)]
        headings = ("Cost", heading(f"Lowers {measure} by", unit), heading(f"Without it, {measure}", unit))
        facts = [("Kind", kind), ("Where", where), *zip(headings, cells, strict=True)]
        about = f"{kind}, {where}"
        if step.needed_by:
            others = " and ".join(str(numbers[other]) for other in step.needed_by)
            facts.append(("Needed by", others))
            about = f"needed by {others}; {about}"
        places.append({"name": name, "ends": ends, "kind": step.kind, "tip": "; ".join(map(" ".join, facts))})
        lit = page.choice(name, work=numbers[step.name], facts=facts, find=step.name)
        rows.append(Row(name, about, cells, lit))
    total = Row("All", "", [f"{result.cost:,.10g}", number(result.before - result.after), ""])
    stopped = f"The {result.stopped} limit ended the search, so a better plan may exist. {findings.MORE_TIME}"
    section = Section(
        "works",
        "",
        _outcome(asked, result),
        ["Work", "Cost", heading("Gain", unit), "If dropped"],
        rows,
        total=total if len(rows) > 1 else None,
        left_out=stopped if result.stopped else "",
    )
    return section, places


def _site_of(problem: Problem, step: Step, work: Work) -> tuple[str, str, list[int]]:
    """Its kind, its place in words, and the two nodes between which the map marks it."""
    network = problem.network
    components = problem.components
    if step.edge is None:  # a group is marked at its first member
        arcs, nodes = components.members_of(components.group_numbers[str(step.group)])
        return step.kind, str(step.group), list(problem.ends[arcs[0]]) if arcs else [nodes[0], nodes[0]]
    ends = [network.nodes.index(end) for end in step.edge]
    if work.kind != DEVICE:
        where = " \N{EN DASH} ".join(map(network.label, step.edge))
        return step.kind, f"{where}, out of {step.group}" if step.group else where, ends
    device = work.devices[0]
    if step.edge[0] != device.node:  # the map puts it near the first end
        ends.reverse()
    where = f"{network.arc_text(step.arc)}, at the {network.label(device.node)} end"
    return device.kind or step.kind, where, ends


def _outcome(asked: Asked, result: Improvement) -> str:
    assert asked.brief
    money = "no limit on the cost"
    if result.budget is not None:
        money = f"a budget of {result.budget:,.10g}" + (", the default" if result.is_default_budget else "")
    if result.chosen or result.goal is not None:
        return f"With {money}, this plan is {result.verdict().rstrip('.')}."
    if result.budget is not None and all(work.cost > result.budget for work in asked.brief.works):
        return f"With {money}, every candidate costs too much."
    return f"With {money}, no candidate helps."


def importance_table(page: Page, asked: Asked, budget: Budget) -> Section:
    """In the order of the command `importance`."""
    problem = page.problem
    by = asked.by if asked.by.has_effects else LOST_TRAFFIC
    name = by.title(problem)
    found, left_out = findings.importance_of(problem, budget, by)
    if found and by.is_an_index:
        page.shading = findings.benefit_shading(problem, found, heading(name, by.unit(problem)))
    elif not page.shading and not by.is_an_index:
        page.shading = findings.shading_of(problem, found, budget)
    useful = [row for row in found if row.benefit]
    rows = []
    for row in useful[:MOST_ROWS]:
        component = findings.component_of(problem, row)
        birnbaum = "" if by.is_an_index else number(row.birnbaum)
        cells = [birnbaum, number(row.benefit), f"{number(100 * row.criticality)}%"]
        rows.append(Row(*described(problem, component), cells, page.components([component])))
    intro = f"If one never failed, {name} would fall by its gain." if rows else ""
    if not asked.brief:
        intro += " With candidates and a budget, it chooses works."
    return Section(
        "importance",
        "What matters most" if asked.brief else "",
        intro,
        ["Component", "Birnbaum", heading("Gain", by.unit(problem)), "Share"],
        rows,
        len(useful),
        left_out=left_out,
    )


def add_groups(page: Page) -> None:
    components = page.problem.components
    rows = [
        Row(
            *described(page.problem, group),
            [number((components.chances[group] or (0, None))[1])],
            page.components([group], find=components.names[group]),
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
