"""What is simulated: the failure modes, the units that can be lost, and the evaluator that says which are."""

import math
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache

from streamcut.base.budget import Budget
from streamcut.base.errors import StreamcutError, listed
from streamcut.base.notes import Note, warning
from streamcut.base.spelling import flag, option
from streamcut.estimate.customers.consequences import Consequences
from streamcut.estimate.customers.ratings import APPLIED, Ratings
from streamcut.estimate.prove.notes import on_loads, on_ratings, on_services, on_stores
from streamcut.kernels.blackout import Blackout
from streamcut.model.data import value_of
from streamcut.model.faults import Outage
from streamcut.model.problem import Problem
from streamcut.model.traffic import FREE
from streamcut.pose.faults import Faults, Mode
from streamcut.pose.routes import Routing
from streamcut.years.kernels.events import Events
from streamcut.years.kernels.stores import Stores

Evaluate = Callable[[tuple[int, ...], tuple[int, ...]], tuple[bytes, bytes]]
STATES_KEPT = 8192  # whose consequences each thread remembers
BOTH = 3  # routes, as bits


def _packed(shares: Mapping[int, float]) -> tuple[bytes, bytes]:
    return array("i", shares).tobytes(), array("d", shares.values()).tobytes()


class System:
    modes: list[tuple[float, list[tuple[int, float]]]]  # each a rate, and its stages' outages and hours
    units: list[tuple[float, float, float]]  # each its customers, its load, and its hours allowed in a period
    ties: dict[int, float]
    notes: list[Note]
    has_stores = False

    def equip(self, events: Events) -> None:
        """Give it an evaluator of its own."""
        raise NotImplementedError


class Customers(System):
    def __init__(self, problem: Problem, budget: Budget) -> None:
        faults = Faults(problem, budget)
        self.problem = problem
        self.faults = faults
        self.consequences = Consequences(faults)
        wiring = faults.wiring
        components = problem.components
        self.ratings = Ratings(self.consequences) if components.rated else None
        self.notes = [
            *on_loads(problem),
            *((*self.ratings.notes(), APPLIED) if self.ratings else on_ratings(problem)),
        ]
        self.outages: dict[Outage, int] = {}
        self.modes = []
        self.ties = {tie: q for tie, (_, q) in wiring.unsure.items()}
        for component in components.failing:
            for mode in faults.modes_of(component):
                self._add(mode)
        self.volumes = self._volumes()
        self.has_stores = bool(self.volumes)
        self.places = self._new_blackout().node_places()
        self.unit_of = {
            node: node if components.rated else self.places[wiring.places[node]]
            for node in self.consequences.served
        }
        weights = [[0.0, 0.0] for _ in (problem.network.nodes if components.rated else self.places)]
        for node, unit in self.unit_of.items():
            weights[unit][0] += self.consequences.weights[node].customers
            weights[unit][1] += self.consequences.weights[node].load
        self.units = [(customers, load, math.inf) for customers, load in weights]

    def _add(self, mode: Mode) -> None:
        """As the kernel takes it: its rate, and for each stage the outage's number and the hours."""
        if not (mode.rate and mode.chance[1]):
            return
        stages = []
        for outage, share in mode.spans(self.problem.components.longest_momentary):
            number = self.outages.setdefault(outage, len(self.outages))
            stages.append((number, share * mode.stages[-1].end))
        if stages:
            self.modes.append((mode.rate, stages))

    def _warn_of_storage(self, nodes: set[int], doubt: str) -> None:
        network = self.problem.network
        if nodes:
            names = listed(network.node_text(network.nodes[node]) for node in sorted(nodes))
            self.notes.append(warning(f"the storage of {names} {doubt}.", network.reading.origin))

    def _volumes(self) -> dict[int, float]:
        """By source that can run dry, what it holds."""
        problem = self.problem
        network = self.problem.network
        held = (
            (at, value_of(network.node_data.get(node, {}), "storage"))
            for at, node in enumerate(network.nodes)
        )
        volumes = {at: volume for at, volume in held if volume is not None}
        origin = network.reading.origin
        endless = [source for source in problem.sources if source not in volumes]
        reached = set(problem.reach(endless)) if endless else set()
        sources = set(problem.sources)
        self._warn_of_storage(
            volumes.keys() - sources, f"was not used, since only a source has any. Name it with {flag.source}"
        )
        never_filled = (volumes.keys() & sources) - reached - set(problem.components.down)
        self._warn_of_storage(never_filled, "counts as endless, since no source without storage fills it")
        volumes = {node: volume for node, volume in volumes.items() if node in sources and node in reached}
        if volumes and not any(problem.loads or ()):
            raise StreamcutError(
                f"{origin}: storage is drawn down by loads, and no node has one. Give them with "
                f"{flag.node_data}."
            )
        if volumes and self.ratings:
            raise StreamcutError(
                f"{origin}: {option.ratings} cannot be combined with storage. Drop one of them."
            )
        if volumes:
            self.notes += [*network.reading.doubts_on("storage"), *on_stores(problem, can_run_dry=True)]
        return volumes

    def _new_blackout(self) -> Blackout:
        """From the endless sources."""
        wiring = self.faults.wiring
        down = self.problem.components.down
        endless = [
            wiring.places[source]
            for source in self.problem.sources
            if source not in self.volumes and source not in down
        ]
        return Blackout(wiring.size, wiring.ends, wiring.one_way, endless, set(wiring.ties.values()))

    def equip(self, events: Events) -> None:
        if self.ratings:
            return events.by_function(self._by_ratings())
        blackout = self._new_blackout()
        wiring = self.faults.wiring
        places = self.places
        stores = None
        if self.volumes:
            volumes: dict[int, float] = defaultdict(float)
            for node, volume in self.volumes.items():
                volumes[places[wiring.places[node]]] += volume
            ways = [
                way
                for arc, ((u, v), one_way) in enumerate(zip(wiring.ends, wiring.one_way, strict=True))
                for way in [(places[u], places[v], arc), (places[v], places[u], arc)][: 2 - one_way]
            ]
            loads = [0.0] * wiring.size
            for node, load in enumerate(self.problem.loads or ()):  # one that is no sink draws too
                loads[places[wiring.places[node]]] += load
            stores = Stores(blackout, dict(volumes), ways, loads)
        return events.by_blackout(blackout, list(self.outages), stores)

    def _by_ratings(self) -> Evaluate:
        ratings = Ratings(self.consequences)
        outages = list(self.outages)
        never = dict.fromkeys(self.consequences.never, 1.0)

        @lru_cache(maxsize=STATES_KEPT)
        def evaluate(numbers: tuple[int, ...], unusable: tuple[int, ...]) -> tuple[bytes, bytes]:
            own = [outages[number] for number in numbers]
            whole = Outage(
                sum((outage.nodes for outage in own), ()), sum((outage.arcs for outage in own), unusable)
            )
            return _packed({**ratings.added(whole), **never})

        return evaluate


class Carriers(System):
    """The units are services, and an outage is a component."""

    def __init__(self, problem: Problem, period: float, budget: Budget) -> None:
        self.problem = problem
        self.routing = Routing(problem, budget)
        components = problem.components
        self.services = self.routing.traffic.services
        self.ties = {}
        self.notes = list(on_services(problem))
        self.modes = [
            (components.rates[component][0], [(component, components.rates[component][1])])
            for component in components.failing
            if all(components.rates[component])
        ]
        self.units = [
            (0.0, service.volume, service.target[1] * period if service.target else math.inf)
            for service in self.services
        ]
        # By component: the routed services that need it, with which of their routes do.
        self.breaking: dict[int, list[tuple[int, int]]] = defaultdict(list)
        # By component: the free services whose first path needs it.
        self.free: dict[int, list[int]] = defaultdict(list)
        self.never: list[int] = []  # the services that have no route
        for at, service in budget.checking(enumerate(self.services)):
            if service.routing == FREE:
                self._add_free(at)
            else:
                self._add_routed(at)
        self.notes += self.routing.doubts()
        if self.never:
            names = listed(self.services[at].name for at in self.never)
            self.notes.append(warning(f"{names} have no route at all, and count as down."))

    def _add_free(self, at: int) -> None:
        path = self.routing.detours(self.services[at]).path([])
        if path is None:
            self.never.append(at)
        for component in path or ():
            self.free[component].append(at)

    def _add_routed(self, at: int) -> None:
        routed = self.routing.routed(self.services[at])
        if not routed.routes:
            self.never.append(at)
        for components, routes in ((routed.shared, BOTH), (routed.own[0], 1), (routed.own[1], 2)):
            for component in components:
                self.breaking[component].append((at, routes))

    def equip(self, events: Events) -> None:
        routing = Routing(self.problem)

        @lru_cache(maxsize=STATES_KEPT)
        def evaluate(failed: tuple[int, ...], _: tuple[int, ...]) -> tuple[bytes, bytes]:
            return _packed(dict.fromkeys(sorted({*self.never, *self._down(routing, failed)}), 1.0))

        events.by_function(evaluate)

    def _down(self, routing: Routing, failed: Sequence[int]) -> Iterator[int]:
        broken: dict[int, int] = defaultdict(int)
        for at, bits in (pair for component in failed for pair in self.breaking.get(component, ())):
            broken[at] |= bits
        yield from (at for at, bits in broken.items() if bits == BOTH)
        reach = lru_cache(lambda source: set(self.problem.reach([source], failed)))
        for at in {at for component in failed for at in self.free.get(component, ())}:
            service = self.services[at]
            spared = routing.spared(self.services[at])
            if service.is_free and service.sink in reach(service.source):
                continue
            if (
                routing.detours(service).path([component for component in failed if component not in spared])
                is None
            ):
                yield at
