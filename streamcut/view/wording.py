"""A result's own summary, with what only its problem can add, for the terminal and the report."""

from collections.abc import Iterable

from streamcut.base.errors import listed
from streamcut.base.html import note_rows
from streamcut.base.notes import Assumption, Note
from streamcut.base.words import counted
from streamcut.estimate.measures.kinds import measure_named
from streamcut.model.estimate import Estimate, Supply
from streamcut.model.problem import Problem
from streamcut.model.traffic import Services
from streamcut.model.works import Improvement


def failing_text(problem: Problem) -> str:
    counts = (
        (problem.arc_count - len(problem.components.ideal) if problem.components.arcs_fail else 0, "arc"),
        (len(problem.components.failing_nodes), "node"),
    )
    *first, last = [
        counted(count, noun) for count, noun in (*counts, (len(problem.components.groups), "group")) if count
    ] or ["nothing"]
    return f"{', '.join(first)} and {last}" if first else last


def members_text(problem: Problem, component: int) -> str:
    nodes = (
        f"node {problem.network.label(problem.network.nodes[node])}"
        for node in problem.components.nodes_of([component])
    )
    return listed(
        [*(problem.components.names[arc] for arc in problem.components.arcs_of([component])), *nodes], 12
    )


def assumed(notes: Iterable[Note]) -> list[tuple[str, str]]:
    return note_rows(note for note in notes if isinstance(note, Assumption))


def estimate_rows(problem: Problem, estimate: Estimate) -> list[tuple[str, str]]:
    terminals = "Terminals", problem.criterion.describe(problem.network)
    return [*estimate.summary(problem.components.repairable), terminals, *assumed(estimate.notes)]


def supply_rows(problem: Problem, supply: Supply) -> list[tuple[str, str]]:
    nodes, *indices = supply.summary()
    sources = "Sources", listed(problem.network.node_text(node) for node in problem.named_ends()[0])
    return [nodes, sources, *indices, *assumed(supply.notes)]


def improvement_rows(problem: Problem, result: Improvement) -> list[tuple[str, str]]:
    measure = measure_named(result.by)
    heading = "Measure", f"{measure.long_title(problem)}, {problem.criterion.describe(problem.network)}"
    return [heading, *result.summary(measure.unit(problem)), *assumed(result.notes)]


def service_rows(result: Services) -> list[tuple[str, str]]:
    return [*result.summary(), *assumed(result.notes)]
