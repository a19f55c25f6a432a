"""What each kind of figure assumes, and what makes it doubtful."""

from collections.abc import Iterator

from streamcut.base.errors import listed
from streamcut.base.notes import Note, assumption, warning
from streamcut.base.spelling import flag, option
from streamcut.base.words import counted, duration
from streamcut.model.network import AUTOMATIC
from streamcut.model.problem import Problem


def on_a_measure(problem: Problem, by: str) -> Iterator[Note]:
    """Of the unreliability, or of the "customers" or the "load" without supply."""
    isolation = problem.components.isolation
    untimed = (
        isolation.devices if isolation and not isolation.is_timed and problem.components.repairable else ()
    )
    if automatic := [one.device.name for one in untimed if one.device.kind in AUTOMATIC]:
        yield warning(
            f"without {option.switching}, the automatic devices ({listed(automatic, 3)}) never trip, so the "
            f"result is too hopeful. Give it the hours to isolate a fault, or give {flag.switching:0}.",
            problem.network.reading.origin,
        )
    if by == "load":
        yield from problem.doubts_on_loads()
    if by != "unreliability":
        yield from _on_the_sources(problem, by)
        yield assumption(isolating(problem))
    yield from _on_the_ends(problem)


def on_reliability(problem: Problem) -> list[Note]:
    return [*problem.components.notes_on_rates(), *on_a_measure(problem, "unreliability")]


def on_supply(problem: Problem) -> Iterator[Note]:
    yield from problem.components.notes_on_rates()
    yield from on_a_measure(problem, "load")
    yield from _on_the_sources(problem, "customers")


def isolating(problem: Problem) -> str:
    if not (isolation := problem.components.isolation):
        return (
            f"that a fault is cut out at once at both ends of its arc. For breakers and valves, give "
            f"{flag.devices}."
        )
    after = f"after {duration(isolation.switching * 3600)}" if isolation.switching else "at once"
    return (
        f"that a fault is isolated {after}, by {counted(len(isolation.devices), 'device')} that make "
        f"{counted(len(isolation.zones), 'segment')}"
    )


def _on_the_sources(problem: Problem, key: str) -> Iterator[Note]:
    network = problem.network
    sources = () if problem.serves_everyone else problem.named_ends()[0]
    if idle := [node for node in sources if network.node_data.get(node, {}).get(key)]:
        yield Note(f"only the named sinks count, and not the {key} at the source {listed(idle)}.")


def _on_the_ends(problem: Problem) -> Iterator[Note]:
    """Where nodes fail, whether the ends do can decide the figure."""
    stars = problem.network.star_points
    failing = {node for node in problem.components.failing_nodes if problem.network.nodes[node] not in stars}
    if not (failing and problem.sources):
        return
    ends = (
        {"terminal": (*problem.sources, *problem.sinks)}
        if problem.criterion.terminals
        else {"source": problem.sources, "sink": problem.sinks}
    )
    parts = []
    for role, nodes in ends.items():
        count, whole = len(failing.intersection(nodes)), f"the {role}{'s' * (len(nodes) > 1)}"
        parts.append(
            f"{whole} cannot fail"
            if not count
            else f"{whole} can fail too"
            if count == len(nodes)
            else f"{count:,} of {whole} can fail too"
        )
    yield assumption(f"of the end nodes that {', and '.join(parts)}")
