"""A problem with some works carried out, and the default candidates."""

from collections.abc import Sequence
from fractions import Fraction

import attrs

from streamcut.model.network import Device
from streamcut.model.problem import Problem
from streamcut.model.works import RENEWAL, TWIN, Work
from streamcut.pose.devices import divided


def improved(problem: Problem, works: Sequence[Work]) -> Problem:
    """New arcs come after the network's own, which keep their numbers."""
    own = problem.components
    network = problem.network
    count = problem.arc_count
    added = [work for work in works if work.adds_arc]
    chances = [*own.chances[:count], *(work.chance for work in added), *own.chances[count:]]
    rates = {own.after_adding(len(added), number): rate for number, rate in own.rates.items()}
    renewed = [(work.number, work) for work in works if work.kind == RENEWAL and work.number is not None]
    changed = [*renewed, *enumerate(added, count)]
    for number, work in changed:
        chances[number] = work.chance
        rates.pop(number, None)
        if work.failure.rates:
            rates[number] = work.failure.rates
    groups = tuple(
        group._replace(
            arcs=(*group.arcs, *(at for at, work in enumerate(added, count) if group.name in work.groups))
        )
        for group in own.groups
    )
    network = attrs.evolve(
        network,
        arcs=(*network.arcs, *(work.arc for work in added)),
        arc_data={**network.arc_data, **{work.arc.name: work.data for _, work in changed}},
        devices=network.devices if own.isolation is None else _devices(network.devices or (), works),
    )
    described = dict(own.described)
    for _, work in changed:
        described["arc", work.arc.name] = work.failure
    components = attrs.evolve(
        own, network=network, chances=chances, rates=rates, groups=groups, described=described
    )
    if own.isolation and (added or any(work.devices for work in works)):
        components = attrs.evolve(components, isolation=divided(components, own.isolation.switching))
    return Problem(components, problem.criterion)


def _devices(own: Sequence[Device], works: Sequence[Work]) -> tuple[Device, ...]:
    devices = {(device.arc, device.node): device for device in own}
    for new in (device for work in works for device in work.devices):
        devices[new.arc, new.node] = devices.get((new.arc, new.node), new).updated(new)
    return tuple(devices.values())


def twins_of(problem: Problem) -> list[Work]:
    """Beside each arc that can fail, another with the same data, devices and groups."""
    components = problem.components
    network = problem.network
    works = []
    taken = set(components.arc_numbers)
    devices: dict[str, list[Device]] = {}
    for device in network.devices or ():
        devices.setdefault(device.arc, []).append(device)
    groups: dict[int, tuple[str, ...]] = {}
    for group in components.groups:
        groups |= {arc: (*groups.get(arc, ()), group.name) for arc in group.arcs}
    for number in filter(components.arc_count.__gt__, components.failing):
        arc = network.arcs[number]
        name = unused_name(f"{arc.name}-twin", taken)
        twin = attrs.evolve(arc, name=name, key=None)
        own_devices = tuple(
            device._replace(name=f"{name}@{device.node}", arc=name) for device in devices.get(arc.name, ())
        )
        failure = components.failure_of(number)
        data = network.arc_data.get(arc.name, {})
        works.append(
            Work(name, Fraction(1), TWIN, twin, number, failure, data, own_devices, groups.get(number, ()))
        )
    return works


def unused_name(wanted: str, taken: set[str]) -> str:
    """It is then taken too."""
    name = wanted
    number = 1
    while name in taken:
        number += 1
        name = f"{wanted}-{number}"
    taken.add(name)
    return name
