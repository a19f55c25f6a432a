"""A problem with some works carried out, and the default candidates."""

from collections.abc import Sequence
from fractions import Fraction

import attrs

from streamcut.model.data import Data
from streamcut.model.network import Device, Group
from streamcut.model.problem import Problem
from streamcut.model.works import GROUP_RENEWAL, RENEWAL, TWIN, Work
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
    groups = []
    for group in own.groups:
        joining = (at for at, work in enumerate(added, count) if group.name in work.groups)
        groups.append(group._replace(arcs=(*group.arcs, *joining)))
    described = dict(own.described)
    named_groups = dict(network.groups)
    arc_data = {**network.arc_data, **{work.arc.name: work.data for _, work in changed}}
    for work in works:
        if work.group is None:
            continue
        group = groups[work.group]
        if work.kind == GROUP_RENEWAL:
            number = own.first_group + len(added) + work.group
            chances[number] = work.chance
            rates.pop(number, None)
            if work.failure.rates:
                rates[number] = work.failure.rates
            described["group", group.name] = work.failure
            named_groups[group.name] = named_groups.get(group.name, Group())._replace(data=work.data)
        else:
            groups[work.group] = group._replace(arcs=tuple(arc for arc in group.arcs if arc != work.number))
            arc_data[work.arc.name] = _without_group(arc_data.get(work.arc.name, {}), group.name)
    network = attrs.evolve(
        network,
        groups=named_groups,
        arcs=(*network.arcs, *(work.arc for work in added)),
        arc_data=arc_data,
        devices=network.devices if own.isolation is None else _devices(network.devices or (), works),
    )
    for _, work in changed:
        described["arc", work.arc.name] = work.failure
    components = attrs.evolve(
        own, network=network, chances=chances, rates=rates, groups=tuple(groups), described=described
    )
    if own.isolation and (added or any(work.devices for work in works)):
        components = attrs.evolve(components, isolation=divided(components, own.isolation.switching))
    return Problem(components, problem.criterion)


def _without_group(data: Data, name: str) -> Data:
    """Or a saved network's column would put the arc back."""
    others = tuple(group for group in data.get("groups", ()) if group != name)
    rest = {key: value for key, value in data.items() if key != "groups"}
    return {**rest, "groups": others} if others else rest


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
