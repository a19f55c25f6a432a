"""Words on a problem and its assumptions, for the terminal and the report."""

from collections.abc import Iterable

from streamcut.base.errors import listed
from streamcut.base.html import note_rows
from streamcut.base.notes import Assumption, Note
from streamcut.base.words import counted
from streamcut.model.problem import Problem


def failing_text(problem: Problem) -> str:
    components = problem.components
    counts = {
        "arc": problem.arc_count - len(components.ideal) if components.arcs_fail else 0,
        "node": len(components.failing_nodes),
        "group": len(components.groups),
    }
    *first, last = [counted(count, noun) for noun, count in counts.items() if count] or ["nothing"]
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
