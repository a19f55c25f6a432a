"""The rules of routing: which routes a service has, and the components that each depends on."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import attrs

from streamcut.base.budget import TIME_LIMIT, Budget
from streamcut.base.errors import listed
from streamcut.base.notes import Note, warning
from streamcut.kernels.detours import Detours
from streamcut.kernels.router import Router
from streamcut.model.criteria import AnySink, Traffic
from streamcut.model.problem import Problem
from streamcut.model.traffic import GIVEN, PROTECTED, Service
from streamcut.model.ways import Ways
from streamcut.pose.diverse import DiverseSearch, Risks

DIVERSE_SHARE = 1 / 2  # of the time, after which no service gets an exact search for diverse routes
SERVICE_SHARE = 1 / 8  # of the work that is left, which one such search may take


class Routed(NamedTuple):
    """A service is down if a shared component has failed, or one of each route's own."""

    routes: list[list[int]]  # of arcs
    shared: list[int]  # with one route, all of its components
    own: tuple[list[int], list[int]]


class Routing:
    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        traffic = problem.criterion
        assert isinstance(traffic, Traffic)
        self.problem = problem
        self.components = problem.components
        self.traffic = traffic
        self.ways = Ways(self.components, traffic.by_length)
        self.too_long: list[str] = []  # the services that have lost a route to their limits
        self.unsure: list[str] = []  # and those whose search for diverse routes was cut short
        self._budget = (budget or Budget.of(TIME_LIMIT)).early(DIVERSE_SHARE)

    def doubts(self) -> list[Note]:
        """On the routes so far."""
        texts = []
        if self.too_long:
            texts.append(f"a route of {listed(self.too_long)} is beyond its limits, and does not count.")
        if self.unsure:
            texts.append(
                f"no diverse pair was found for {listed(self.unsure)} before the time limit. "
                "There may be one, and so a better figure."
            )
        return [warning(text, self.problem.network.reading.origin) for text in texts]

    @cached_property
    def _router(self) -> Router:
        return Router(len(self.components.network.nodes), self.components.arc_count, self.ways.ways)

    def spared(self, service: Service) -> list[int]:
        """The components that are its ends, and do not fail for it."""
        return [
            self.components.node_components[end]
            for end in (service.source, service.sink)
            if end in self.traffic.spared
        ]

    def detours(self, service: Service) -> Detours:
        return self.ways.aimed([service.source], [service.sink], service.limits, self.spared(service))

    def routed(self, service: Service) -> Routed:
        """Of a service whose routing is not free."""
        if service.routing == GIVEN:
            numbers = self.components.arc_numbers
            routes = [
                [numbers[arc] for arc in route]
                for route in service.routes
                if all(arc in numbers for arc in route)
            ]
        else:
            routes = self._router.routes(service.source, service.sink, 1 + (service.routing == PROTECTED))
            if self.components.groups and len(routes) == 2:
                routes = self._diverse(service, routes)
            routes.sort(key=self._length)
        if service.limits.are_set:
            routes = self._within_limits(service, routes)
        needs = [self._needs(service, route) for route in routes]
        if len(needs) < 2:
            return Routed(routes, sorted(needs[0]) if needs else [], ([], []))
        return Routed(
            routes, sorted(needs[0] & needs[1]), (sorted(needs[0] - needs[1]), sorted(needs[1] - needs[0]))
        )

    def _length(self, route: Sequence[int]) -> float:
        return math.fsum(map(self.ways.lengths.__getitem__, route))

    def _needs(self, service: Service, route: Sequence[int]) -> set[int]:
        needs = set().union(*map(self._of_arcs.__getitem__, route))
        return needs.difference(self.spared(service)) if self.traffic.spared else needs

    @cached_property
    def _of_arcs(self) -> list[list[int]]:
        """By arc, the components that take down it or an end of it."""
        takers = self.ways.takers
        count = self.components.arc_count
        return [
            takers[arc] + takers[count + u] + takers[count + v]
            for arc, (u, v) in enumerate(self.components.ends)
        ]

    def _within_limits(self, service: Service, routes: list[list[int]]) -> list[list[int]]:
        limits = service.limits
        shortest = self._router.routes(service.source, service.sink, 1)
        longest = limits.longest(self._length(shortest[0])) if shortest else 0

        def fits(route: list[int]) -> bool:
            return len(route) <= (limits.max_hops or math.inf) and self._length(route) <= longest

        kept = list(filter(fits, routes))
        if len(kept) == len(routes):
            return kept
        self.too_long.append(service.name)
        if service.routing == GIVEN:
            return kept
        # It is left with one route, so that had best be the shortest.
        return list(filter(fits, shortest)) or kept or self._fewest_hops(service)

    def _fewest_hops(self, service: Service) -> list[list[int]]:
        """A route within the limits, where the shortest has too many hops."""
        arcs = [[arc] for arc in range(self.components.arc_count)]
        size = len(self.components.network.nodes)
        detours = Detours(size, self.ways.ways, arcs + [[]] * size, len(arcs))
        shortest = detours.aim([service.source], [service.sink])
        detours.limit(min(service.limits.max_hops or size, size), service.limits.longest(shortest))
        path = detours.path([])
        return [] if path is None else [path[::-1]]

    @cached_property
    def _risks(self) -> Risks:
        return Risks(self.ways, self._router)

    def _diverse(self, service: Service, routes: list[list[int]]) -> list[list[int]]:
        search = DiverseSearch(self._risks, service.source, service.sink, self._budget.allot(SERVICE_SHARE))
        routes, is_sure = search.best(routes)
        if not is_sure:
            self.unsure.append(service.name)
        return routes


def one_service(routing: Routing, source: int, sink: int) -> Problem:
    """The plain question between two ends, under free routing."""
    own = routing.components
    if spared := {own.node_components[end] for end in (source, sink) if end in routing.traffic.spared}:
        chances = [(1.0, 0.0) if at in spared else chance for at, chance in enumerate(own.chances)]
        own = attrs.evolve(
            own, chances=chances, rates=own.rates and {**own.rates, **dict.fromkeys(spared, (0.0, 0.0))}
        )
    return Problem(own, AnySink((source,), (sink,)))
