"""`draw`: a network as a picture file."""

from typing import Any

from streamcut.base.budget import Budget
from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.listener import SILENT
from streamcut.base.notes import Note
from streamcut.base.spelling import flag, option
from streamcut.estimate.prove.notes import on_unreliability
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.view import findings, style
from streamcut.view.outages import downtime_shading, supply_within
from streamcut.view.picture import Picture
from streamcut.write.output import check_writable, ending_of, write_bytes

MOST_ARCS = 20_000  # and nodes


def write_picture(problem: Problem, path: str, cut: list[str] | None, budget: Budget) -> list[Note]:
    """Write the picture, and return notes on it."""
    format = ending_of(path)[0].removeprefix(".")
    if format not in style.FORMATS:
        raise StreamcutError(f"{path}: a picture's name must end in .svg, .png or .pdf. Change its ending.")
    check_writable(path, problem.network)
    figure, notes = picture_of(problem, cut, budget)
    with style.styled():
        data, legible = style.rendered(figure, format)
    write_bytes(path, data, problem.network)
    if not legible:
        notes.append(Note("the font lacks some characters of the names. Draw to .svg to see them."))
    return notes


def picture_of(problem: Problem, cut: list[str] | None, budget: Budget) -> tuple[Any, list[Note]]:
    if cut is None:
        engines.summing_engine(problem, f"draw without {flag.cut}")
    if max(problem.arc_count, len(problem.network.nodes)) > MOST_ARCS:
        raise StreamcutError(
            f"{problem.network.reading.origin}: a picture holds at most {MOST_ARCS:,} arcs or nodes. "
            "Draw a part of the network, or run report."
        )
    notes: list[str] = []
    failed = shading = None
    if cut is not None:
        failed = _checked_cut(problem.of_items, cut, notes)
    elif engines.SUPPLY.serves(problem) and problem.components.has_chances:
        supply, left_out = supply_within(problem, budget)
        shading = downtime_shading(problem, supply) if supply else None
        if left_out:
            notes.append(left_out)
    elif problem.sources and problem.components.has_chances:
        rows = findings.importance_of(problem, budget.part(0.5)).value
        shading = findings.shading_of(problem, rows, budget.part(0.5))
        if not rows:
            instead = "the likeliest cuts shade it" if shading else "it is not shaded"
            notes.append(f"the limits came before the importance was known, so {instead}.")
    else:
        notes.append(f"give probabilities ({flag.p}) and terminals to shade the picture by importance.")
    if alone := _fatal_groups(problem):
        notes.append(f"each of these groups is a single point of failure: {listed(alone)}.")
    doubts = [note for note in on_unreliability(problem) if note.is_warning and shading]
    problem.noted(SILENT, *doubts)
    with style.styled():
        return Picture(problem, shading, failed).figure, [*doubts, *map(Note, notes)]


def _fatal_groups(problem: Problem) -> list[Any]:
    """The names of the groups that are cuts by themselves. The likeliest eight, which a note shows, lead."""
    if not (problem.components.groups and problem.sources) or problem.apart:
        return []
    items = problem.of_items
    chances = items.components.chances
    groups = range(problem.items.first_group, len(chances))
    fatal = [group for group in groups if not items.works_without([group])]
    fatal.sort(key=lambda group: (chances[group] or (1,))[0])
    return [items.components.names[group] for group in sorted(fatal[:8]) + fatal[8:]]


def _checked_cut(problem: Problem, names: list[str], notes: list[str]) -> list[int]:
    """An arc's name comes before a node's, which `[name]` always means."""
    nodes = {str(node): number for node, number in problem.components.node_numbers.items()}
    known = nodes | {f"[{name}]": number for name, number in nodes.items()}
    known |= problem.components.group_numbers
    if problem.components.arcs_fail:
        known |= problem.components.arc_numbers
    for name in names:
        if name not in known:
            failing = listed(problem.components.names[component] for component in problem.components.failing)
            raise StreamcutError(
                f"{option.cut}: {shown(name)} is not a component that can fail.{nearest(name, known)} Choose "
                f"from {failing}, or add {flag.failing:both}."
            )
    failed = sorted({known[name] for name in names})
    if problem.works_without(failed):
        raise StreamcutError(
            f"{option.cut}: the network still works without {listed(names)}. Take a cut from: streamcut enum "
            f"NET {flag.format} text"
        )
    spare = [
        problem.components.names[component]
        for component in failed[:200]
        if not problem.works_without(set(failed) - {component})
    ]
    if spare:
        which = f"any one of {listed(spare)}" if len(spare) > 1 else listed(spare)
        notes.append(f"this cut is not minimal: it can spare {which}.")
    return failed
