"""The rules of routing: which routes a service has, and the components that each depends on."""

import math
from collections import deque
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import attrs

from streamcut.kernels.detours import Detours
from streamcut.kernels.router import Router
from streamcut.model.criteria import AnySink, Traffic
from streamcut.model.problem import Problem
from streamcut.model.traffic import GIVEN, PROTECTED, Service
from streamcut.model.ways import Ways

MOST_TRIES = 24  # to find two routes that share no group


class Routed(NamedTuple):
    """A service is down if a shared component has failed, or one of each route's own."""

    routes: list[list[int]]  # of arcs
    shared: list[int]  # with one route, all of its components
    own: tuple[list[int], list[int]]


class Routing:
    def __init__(self, problem: Problem) -> None:
        traffic = problem.criterion
        assert isinstance(traffic, Traffic)
        self.problem, self.own, self.traffic = problem, problem.components, traffic
        self.ways = Ways(self.own, traffic.by_length)
        self.too_long: list[str] = []  # the services that have lost a route to their limits

    @cached_property
    def _router(self) -> Router:
        return Router(len(self.own.network.nodes), self.own.arc_count, self.ways.ways)

    def spared(self, service: Service) -> list[int]:
        """The components that are its ends, and do not fail for it."""
        return [
            self.own.node_components[end]
            for end in (service.source, service.sink)
            if end in self.traffic.spared
        ]

    def detours(self, service: Service) -> Detours:
        return self.ways.aimed([service.source], [service.sink], service.limits, self.spared(service))

    def routed(self, service: Service) -> Routed:
        """Of a service whose routing is not free."""
        if service.routing == GIVEN:
            numbers = self.own.arc_numbers
            routes = [
                [numbers[arc] for arc in route]
                for route in service.routes
                if all(arc in numbers for arc in route)
            ]
        else:
            routes = self._router.routes(service.source, service.sink, 1 + (service.routing == PROTECTED))
            routes = self._apart(service, routes) if self.own.groups and len(routes) == 2 else routes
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
        takers, count = self.ways.takers, self.own.arc_count
        return [
            takers[arc] + takers[count + u] + takers[count + v] for arc, (u, v) in enumerate(self.own.ends)
        ]

    def _within_limits(self, service: Service, routes: list[list[int]]) -> list[list[int]]:
        limits, shortest = service.limits, self._router.routes(service.source, service.sink, 1)
        longest = limits.longest(self._length(shortest[0])) if shortest else 0

        def fitting(some: list[list[int]]) -> list[list[int]]:
            return [
                one
                for one in some
                if len(one) <= (limits.max_hops or len(one)) and self._length(one) <= longest
            ]

        if len(kept := fitting(routes)) < len(routes):
            self.too_long.append(service.name)
        return (
            kept
            if len(kept) == len(routes) or service.routing == GIVEN
            else fitting(shortest) or kept or self._fewest_hops(service)
        )

    def _fewest_hops(self, service: Service) -> list[list[int]]:
        """A route within the limits, where the shortest has too many hops."""
        arcs = [[arc] for arc in range(self.own.arc_count)]
        detours = Detours(size := len(self.own.network.nodes), self.ways.ways, arcs + [[]] * size, len(arcs))
        shortest = detours.aim([service.source], [service.sink])
        detours.limit(min(service.limits.max_hops or size, size), service.limits.longest(shortest))
        return [] if (path := detours.path([])) is None else [path[::-1]]

    def _apart(self, service: Service, routes: list[list[int]]) -> list[list[int]]:
        """Where both cross one group, bar the arcs by which either does, and try again."""

        def in_common(pair: list[list[int]]) -> list[int]:
            one, other = (self._needs(service, route) for route in pair)
            return sorted(one & other)

        def cost(pair: list[list[int]]) -> tuple[int, int, float]:
            nodes = [{end for arc in route for end in self.own.ends[arc]} for route in pair]
            return (
                len(nodes[0] & nodes[1]) + len(set(pair[0]) & set(pair[1])),
                len(in_common(pair)),
                sum(map(self._length, pair)),
            )

        found, tries = [routes], deque([(routes, frozenset[int]())])
        while tries and len(found) < MOST_TRIES:
            pair, banned = tries.popleft()
            for group in (one for one in in_common(pair) if one >= self.own.first_group):
                for route in pair:
                    more = banned.union(arc for arc in route if group in self._of_arcs[arc])
                    if other := self._router.routes(service.source, service.sink, 2, more):
                        found.append(other)
                        tries.append((other, more))
        return min(found, key=cost)


def one_service(routing: Routing, source: int, sink: int) -> Problem:
    """The plain question between two ends, under free routing."""
    own = routing.own
    if spared := {own.node_components[end] for end in (source, sink) if end in routing.traffic.spared}:
        chances = [(1.0, 0.0) if at in spared else one for at, one in enumerate(own.chances)]
        own = attrs.evolve(
            own, chances=chances, rates=own.rates and {**own.rates, **dict.fromkeys(spared, (0.0, 0.0))}
        )
    return Problem(own, AnySink((source,), (sink,)))
