"""What each kind of figure assumes, and what makes it doubtful."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from numbers import Number

from streamcut.base.errors import StreamcutError, listed
from streamcut.base.notes import Note, assumption, warning
from streamcut.base.spelling import flag, option
from streamcut.base.words import counted, duration
from streamcut.model.criteria import Traffic
from streamcut.model.network import AUTOMATIC
from streamcut.model.problem import Problem
from streamcut.pose.problem import pose


def on_unreliability(problem: Problem) -> Iterator[Note]:
    yield from _on_the_data(problem)
    if problem.components.momentary is not None:
        text = f"the unreliability counts every minute, so {option.momentary} has no effect."
        yield warning(text, problem.network.reading.origin)
    yield from _on_unused_temporary(problem)
    yield from _on_the_ends(problem)


def on_customers(problem: Problem) -> Iterator[Note]:
    yield from problem.network.reading.doubts_on("customers")
    yield from _on_the_data(problem)
    yield from _on_unused_temporary(problem)
    yield from _on_an_index(problem, "customers")


def on_loads(problem: Problem) -> Iterator[Note]:
    yield from _on_the_data(problem)
    yield from _on_unused_temporary(problem)
    yield from problem.doubts_on_loads()
    yield from _on_an_index(problem, "load")


def _on_the_data(problem: Problem) -> Iterator[Note]:
    for doubt in _on_the_times(problem):
        yield warning(doubt, problem.network.reading.origin)
    yield from problem.components.notes_on_defaults()


def _on_unused_temporary(problem: Problem) -> Iterator[Note]:
    if problem.components.temporary is not None:
        text = f"{option.temporary} has no effect, since it counts only in the MAIFI of supply."
        yield warning(text, problem.network.reading.origin)


def _on_an_index(problem: Problem, weight: str) -> Iterator[Note]:
    yield from _on_the_sources(problem, weight)
    yield assumption(isolating(problem))
    yield from _on_the_ends(problem)


def _on_the_times(problem: Problem) -> Iterator[str]:
    components = problem.components
    if not (isolation := components.isolation):
        return
    devices = [placed.device for placed in isolation.devices]
    timed = [device.name for device in devices if device.switching is not None]
    if components.repairable and not isolation.is_timed:
        if not timed and (automatic := [device.name for device in devices if device.kind in AUTOMATIC]):
            yield (
                f"without {option.switching}, the automatic devices ({listed(automatic, 3)}) never "
                f"trip, so the "
                f"result is too hopeful. Give it the hours to isolate a fault, or give {flag.switching:0}."
            )
        worked = (device for at, device in enumerate(devices) if not device.trips or at in isolation.sticking)
        if timed and (untimed := [device.name for device in worked if device.switching is None]):
            yield (
                f"{listed(untimed, 3)} have no time of their own, so they are worked at once. Give "
                f"{flag.switching}."
            )
    if (isolation.has_stages or isolation.sticking) and (
        unrated := [
            components.names[component]
            for component in components.failing
            if component not in components.rates
        ]
    ):
        yield (
            f"the devices' times and their sticking were not used for {listed(unrated, 3)}, so the "
            f"result is too "
            f"hopeful. Give {flag.rate} and {flag.repair} in place of probabilities."
        )


def on_ratings(problem: Problem) -> Iterator[Note]:
    """For a figure that is summed."""
    if problem.components.rated:
        yield assumption(
            "that arcs and sources carry no more than their ratings. What that sheds is added one fault at a "
            "time, so the figures are not exact."
        )
    elif _may_overload(problem):
        yield assumption(f"that any path carries any load. For the network's ratings, give {flag.ratings}.")


def _may_overload(problem: Problem) -> bool:
    """A rating that could carry the whole load changes nothing."""
    network = problem.network
    described = chain(network.arc_data.values(), network.node_data.values())
    ratings = [data["capacity"] for data in described if "capacity" in data]
    if not (ratings and problem.loads):
        return False
    units = {network.reading.units.get(key, "") for key in ("capacity", "load")} - {""}
    are_comparable = len(units) < 2 and all(isinstance(rating, Number) for rating in ratings)
    return not are_comparable or min(ratings) < sum(problem.loads)


def on_stores(problem: Problem, can_run_dry: bool = False) -> Iterator[Note]:
    network = problem.network
    held = {node: network.node_data.get(node, {}).get("storage") for node in problem.named_ends()[0]}
    if all(volume is None for volume in held.values()):
        return
    if can_run_dry:
        yield assumption("that tanks and other stores can run dry. supply takes them as endless.")
    else:
        yield assumption("that tanks and other stores never run dry. For what they hold, ask simulate.")
    if empty := [network.node_text(node) for node, volume in held.items() if volume == 0]:
        fate = "bridges no outage" if can_run_dry else "counts as endless all the same"
        text = f"{listed(empty)} starts at its minimum level, holds nothing, and {fate}. Check its storage."
        yield warning(text, network.reading.origin)


def on_services(problem: Problem) -> Iterator[Note]:
    traffic = problem.criterion
    assert isinstance(traffic, Traffic)
    shortest = "shortest" if traffic.by_length else "fewest hops"
    kinds = dict.fromkeys(
        (service.routing, service.limits) for service in traffic.services if not service.routes
    )
    for routing, limits in list(kinds)[:4]:
        within = f", within {limits.text()}" if limits.are_set else ""
        texts = {
            "free": f"that any path which is left will do{within}. That is the best case.",
            "single": f"that a service has one route ({shortest}){within}",
            "protected": f"that a service has two routes which share the least ({shortest}){within}",
        }
        yield assumption(texts[routing])
    if not problem.components.failing_nodes:
        return
    ends = {end for service in traffic.services for end in (service.source, service.sink)}
    failing = ends.intersection(problem.components.failing_nodes) - traffic.spared
    if failing:
        yield assumption(
            "that a service fails with an end node that has failure data of its own, "
            f"as {len(failing):,} of {len(ends):,} do"
        )
    else:
        yield assumption("that a service's own end nodes do not fail")


def on_reliability(problem: Problem) -> list[Note]:
    return [*problem.components.notes_on_rates(), *on_unreliability(problem)]


def on_supply(problem: Problem) -> Iterator[Note]:
    yield from problem.components.notes_on_rates()
    yield from _on_the_data(problem)
    yield from problem.doubts_on_loads()
    yield from problem.network.reading.doubts_on("customers")
    yield from _on_an_index(problem, "load")
    yield from on_ratings(problem)
    yield from on_stores(problem)
    yield from _on_the_sources(problem, "customers")


def isolating(problem: Problem) -> str:
    if not (isolation := problem.components.isolation):
        return (
            f"that a fault is cut out at once at both ends of its arc. For breakers and valves, give "
            f"{flag.devices}."
        )
    worked = [
        time
        for time, placed in zip(isolation.times, isolation.devices, strict=True)
        if not placed.device.trips
    ]
    times = sorted({min(worked, default=isolation.switching), max(worked, default=isolation.switching)})
    after = f"after {' to '.join(duration(time * 3600) for time in times)}" if any(times) else "at once"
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
    if problem.criterion.terminals:
        ends = {"terminal": (*problem.sources, *problem.sinks)}
    else:
        ends = {"source": problem.sources, "sink": problem.sinks}
    parts = []
    for role, nodes in ends.items():
        count = len(failing.intersection(nodes))
        named = f"the {role}s" if len(nodes) > 1 else f"the {role}"
        if not count:
            parts.append(f"{named} cannot fail")
        elif count == len(nodes):
            parts.append(f"{named} can fail too")
        else:
            parts.append(f"{count:,} of {named} can fail too")
    yield assumption(f"of the end nodes that {', and '.join(parts)}")


def every_doubt(problem: Problem) -> list[Note]:
    """Those too that other commands keep until they use the data."""
    network = problem.network
    doubts = network.reading.doubts_on("length", "capacity", "load")
    doubts += [note for note in on_loads(problem) if note.is_warning]
    has_sources = network.sources or network.supplies or problem.sources
    if has_sources and not problem.criterion.needs_all:
        with suppress(StreamcutError):
            doubts += _on_unreached_users(problem)
    return doubts


def _on_unreached_users(problem: Problem) -> list[Note]:
    sources, _ = problem.named_ends()
    fed = pose(problem.network, list(sources) or None, None, {"all_sinks": True})
    unreached = set(fed.sinks).difference(fed.reach(fed.sources))
    if not any(fed.node_values(key)[node] for key in ("load", "customers") for node in unreached):
        return []
    return [warning(fed.criterion.apart_text(fed.components), problem.network.reading.origin)]
