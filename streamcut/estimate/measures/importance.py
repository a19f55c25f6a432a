"""How much each component matters."""

import math
from typing import NamedTuple

from streamcut.base.budget import Budget, stopped_text
from streamcut.base.columns import Rows
from streamcut.base.interval import are_far_apart, figure_of
from streamcut.base.listener import LIBRARY, Listener
from streamcut.base.notes import lower_bound_note, warning
from streamcut.estimate.measures.measuring import check_measure, measured
from streamcut.estimate.prove.notes import on_a_measure
from streamcut.model.estimate import Importance
from streamcut.model.measures import measure_named, measure_unit
from streamcut.model.problem import Problem
from streamcut.pose import engines


class Ranking(NamedTuple):
    rows: Rows[Importance]
    stopped: str | None  # the limit that left the bounds wider than the tolerance


def rank(
    problem: Problem,
    tolerance: float | None,
    budget: Budget,
    by: str = "unreliability",
    listener: Listener = LIBRARY,
) -> Ranking:
    check_measure(problem, by := measure_named(by), tolerance, "importance")
    notes = problem.noted(listener, *on_a_measure(problem, by))
    own, has_levels = problem.components, engines.FLOWS.serves(problem)
    found = measured(problem, by, tolerance, budget, with_effects=True, all_digits=True)
    scale = found.scale
    whole = found.value / (scale or 1)
    may_pass_one = by in ("saifi", "traffic") or (
        own.isolation and own.isolation.sticking
    )  # as its modes may overlap
    keyed = []
    for component, (if_failed, if_working, (lower, upper)) in found.effects.items():
        lower, upper = (lower, upper) if may_pass_one else (min(lower, 1.0), min(upper, 1.0))
        birnbaum = figure_of(lower, upper)
        at_stake = birnbaum * found.exposures[component]
        benefit = min(at_stake, whole)
        # Lower bounds that were proven apart must not say that a failure helps, or that a repair mends all.
        failed = max(figure_of(*if_failed), whole) if are_far_apart(*if_failed) else figure_of(*if_failed)
        working = whole - benefit if are_far_apart(*if_working) else figure_of(*if_working)
        if has_levels:  # the difference may cancel, but it lies between what two of the levels give
            masses = problem.levels.masses[component]
            benefit = min(max(whole - working, birnbaum * masses[0]), birnbaum * sum(masses[:-1]))
        edge = problem.network.arcs[component].edge[:2] if component < own.arc_count else None
        nodes = edge or [own.names[component]] * (component < own.first_group)
        row = Importance(
            own.names[component],
            scale * birnbaum,
            criticality=min(at_stake / (whole or 1), 1.0),
            raw=None if by == "saifi" else _ratio(failed, whole),
            rrw=_ratio(whole, working),
            kind=own.kind_of(component),
            exact=found.exact and lower == upper and if_working[0] == if_working[1],
            birnbaum_lower=scale * lower,
            birnbaum_upper=scale * upper,
            benefit=scale * benefit,
            edge=edge,
            label=problem.network.label_of(*nodes),
        )
        ranks = (birnbaum, row.criticality) if by == "unreliability" else (benefit, birnbaum)
        if not birnbaum:  # of those with no figure, the ones that may matter come first
            ranks = (0.0, upper)
        # Rounded, so that components which matter equally stay in input order.
        keyed.append(([-float(f"{one:.9e}") for one in ranks], component, row))
    if found.stopped:
        text = (
            "the bounds are wide, and where they are far apart a figure is the lower one. So read "
            f"birnbaum_lower and birnbaum_upper: {stopped_text(found.stopped)}"
        )
        notes += (wide := warning(text, problem.network.reading.origin),)
        listener.note(wide)
    elif not found.exact and any(are_far_apart(row.birnbaum_lower, row.birnbaum_upper) for *_, row in keyed):
        notes += (lower_bound_note("the importance of some components"),)
    rows = Rows((row for *_, row in sorted(keyed)), notes, measure=measure_unit(problem, by))
    return Ranking(rows, found.stopped)


def _ratio(above: float, below: float) -> float:
    return above / below if below else math.inf if above else 1.0
