"""How much each component matters."""

import math
from typing import NamedTuple

from streamcut.base.budget import Budget, stopped_text
from streamcut.base.columns import Rows, rounded_for_ranking
from streamcut.base.interval import are_far_apart, figure_of
from streamcut.base.listener import LIBRARY, Listener
from streamcut.base.notes import lower_bound_note, warning
from streamcut.estimate.measures.kinds import UNRELIABILITY, Measure
from streamcut.estimate.measures.measuring import Measured, Wanted
from streamcut.model.estimate import Importance
from streamcut.model.problem import Problem
from streamcut.pose import engines


class Ranking(NamedTuple):
    rows: Rows[Importance]
    stopped: str | None  # the limit that left the bounds wider than the tolerance


def rank(
    problem: Problem,
    tolerance: float | None,
    budget: Budget,
    measure: Measure = UNRELIABILITY,
    listener: Listener = LIBRARY,
) -> Ranking:
    measure.check(problem, tolerance, "importance")
    notes = problem.noted(listener, *measure.notes(problem))
    found = measure.measured(problem, Wanted(tolerance, effects=True, all_digits=True), budget)
    make_row = _RowMaker(problem, measure, found)
    rows = [make_row(component) for component in sorted(found.effects)]
    rows.sort(key=lambda row: _rank_of(row, measure))
    if found.stopped:
        text = (
            "the bounds are wide, and where they are far apart a figure is the lower one. So read "
            f"birnbaum_lower and birnbaum_upper: {stopped_text(found.stopped)}"
        )
        notes += (warning(text, problem.network.reading.origin),)
        listener.note(notes[-1])
    elif not found.exact and any(are_far_apart(row.birnbaum_lower, row.birnbaum_upper) for row in rows):
        notes += (lower_bound_note("the importance of some components"),)
    return Ranking(Rows(rows, notes, measure=measure.unit(problem)), found.stopped)


def _rank_of(row: Importance, measure: Measure) -> list[float]:
    if not row.birnbaum:  # of those with no figure, the ones that may matter come first
        figures = 0.0, row.birnbaum_upper
    elif measure.is_an_index:
        figures = row.benefit or 0.0, row.birnbaum
    else:
        figures = row.birnbaum, row.criticality
    return [-rounded_for_ranking(figure) for figure in figures]


class _RowMaker:
    def __init__(self, problem: Problem, measure: Measure, found: Measured) -> None:
        self.problem = problem
        self.measure = measure
        self.found = found
        self.whole = found.value / (found.scale or 1)
        self.has_levels = engines.FLOWS.serves(problem)
        self.has_ends = not engines.FAMILY.serves(problem)
        isolation = problem.components.isolation
        modes_may_overlap = isolation and isolation.sticking
        self.most_effect = 1.0 if measure.is_a_share and not modes_may_overlap else math.inf

    def __call__(self, component: int) -> Importance:
        components = self.problem.components
        found = self.found
        whole = self.whole
        if_failed, if_working, bounds = found.effects[component]
        lower, upper = (min(bound, self.most_effect) for bound in bounds)
        birnbaum = figure_of(lower, upper)
        at_stake = birnbaum * found.exposures[component]
        benefit = min(at_stake, whole)
        # Lower bounds that were proven apart must not say that a failure helps, or that a repair mends all.
        failed = max(figure_of(*if_failed), whole) if are_far_apart(*if_failed) else figure_of(*if_failed)
        working = whole - benefit if are_far_apart(*if_working) else figure_of(*if_working)
        if self.has_levels:  # the difference may cancel, but it lies between what two of the levels give
            masses = self.problem.levels.masses[component]
            benefit = min(max(whole - working, birnbaum * masses[0]), birnbaum * sum(masses[:-1]))
        kind = components.kind_of(component)
        name = components.names[component]
        edge = self.problem.network.arcs[component].edge[:2] if kind == "arc" and self.has_ends else None
        nodes = (name,) if kind == "node" else edge or ()
        return Importance(
            name,
            found.scale * birnbaum,
            criticality=min(at_stake / (whole or 1), 1.0),
            raw=None if self.measure.counts_outages else _ratio(failed, whole),
            rrw=_ratio(whole, working),
            kind=kind,
            exact=found.exact and lower == upper and if_working[0] == if_working[1],
            birnbaum_lower=found.scale * lower,
            birnbaum_upper=found.scale * upper,
            benefit=found.scale * benefit,
            edge=edge,
            label=self.problem.network.label_of(*nodes),
        )


def _ratio(above: float, below: float) -> float:
    if below:
        return above / below
    return math.inf if above else 1.0
