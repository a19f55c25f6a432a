"""The evaluator: who loses supply in an outage. It works on the wiring, and near the fault."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import accumulate, chain
from typing import NamedTuple, TypeVar

from streamcut.base.chance import Chance
from streamcut.base.errors import StreamcutError
from streamcut.model.faults import Outage
from streamcut.pose.faults import Faults
from streamcut.pose.served import customer_weights, served_nodes

Runs = Sequence[tuple[int, int]]  # of the blackout's places, each from its first to its end

T = TypeVar("T")
MOST_TIE_STATES = 4096
NOTHING = Outage()


class TooManyTiesError(StreamcutError): ...


class Loss(NamedTuple):
    """Where no customers are given, each sink counts as one."""

    customers: float = 0.0
    load: float = 0.0
    nodes: float = 0.0


def over_ties(unsure: Mapping[int, Chance], result: Callable[[tuple[int, ...]], T]) -> list[tuple[float, T]]:
    """Each result with its chance, of a function of the ties that cannot be used.

    It branches only on ties that matter.
    """
    found: list[tuple[float, T]] = []
    branches: list[tuple[float, tuple[int, ...], tuple[int, ...]]] = [(1.0, (), tuple(unsure))]
    while branches:
        chance, unusable, rest = branches.pop()
        best = result(unusable)
        if not rest or result(unusable + rest) == best:
            found.append((chance, best))
            continue
        if len(found) > MOST_TIE_STATES:
            raise TooManyTiesError(
                "too many ties that may be unusable bear on one fault. Leave the p of the surest empty."
            )
        at = bisect_left(range(len(rest)), True, key=lambda last: result(unusable + rest[: last + 1]) != best)
        p, q = unsure[rest[at]]
        others = rest[:at] + rest[at + 1 :]
        branches += [(chance * p, unusable, others), (chance * q, (*unusable, rest[at]), others)]
    return [(chance, loss) for chance, loss in found if chance]


def _rise(before: float, after: float) -> float:
    """A difference that rounding alone explains is none."""
    return after - before if after > before * (1 + 1e-12) else 0.0


class Consequences:
    """Nodes that have no supply with nothing failed are in `never`, and in no loss."""

    def __init__(self, faults: Faults, served: Sequence[int] | None = None) -> None:
        problem, wiring = faults.problem, faults.wiring
        self.faults = faults
        self.blackout = wiring.new_blackout()
        self.served = served = served or served_nodes(problem)
        customers, loads = (
            [problem.node_values(key)[node] for node in served] for key in ("customers", "load")
        )
        self.has_customers, self.has_loads = (
            column.count(None) < len(served) for column in (customers, loads)
        )
        columns = (
            customer_weights(customers, len(problem.sinks)),
            [load or 0.0 for load in loads],
            [1.0] * len(served),
        )
        self.weights = dict(zip(served, map(Loss, *columns), strict=True))
        for column in columns:
            by_node = [0.0] * wiring.size
            for node, weight in zip(served, column, strict=True):
                by_node[wiring.places[node]] += weight
            self.blackout.weigh(by_node)
        self._expected: dict[Outage, Loss] = {}
        places = self.blackout.node_places()
        self.places = {node: places[wiring.places[node]] for node in served}
        self.in_order = sorted(served, key=self.places.__getitem__)
        counts = [0] * (wiring.size + 1)
        for place in self.places.values():
            counts[place + 1] += 1
        self._firsts = list(accumulate(counts))  # by place, where its nodes begin in that order
        self.never = sorted(self.in_order[self._firsts[self.blackout.reached] :])

    def loss(self, outage: Outage, unusable: Sequence[int] = ()) -> Loss:
        return Loss(*self.blackout.lose(outage.nodes, (*outage.arcs, *unusable)))

    def expected(self, outage: Outage) -> Loss:
        """What the outage adds, over the states of the ties."""
        if outage not in self._expected:
            loss = self._over_ties(outage) if self.faults.wiring.unsure else self.loss(outage)
            if outage is not NOTHING and any(self.expected(NOTHING)):
                loss = Loss(*map(_rise, self.expected(NOTHING), loss))
            self._expected[outage] = loss
        return self._expected[outage]

    def _over_ties(self, outage: Outage) -> Loss:
        states = over_ties(self.faults.wiring.unsure, partial(self.loss, outage))
        return Loss(*(math.fsum(chance * loss[at] for chance, loss in states) for at in range(3)))

    def by_node(self, rates: Mapping[Outage, float]) -> dict[int, float]:
        """For each served node, the sum of the rates of the outages that take it out."""
        steps = [0.0] * (self.faults.wiring.size + 1)
        gross = math.fsum(map(abs, rates.values()))
        for outage, rate in (*rates.items(), (NOTHING, -math.fsum(rates.values()))):
            for chance, runs in over_ties(self.faults.wiring.unsure, partial(self._runs, outage)):
                for start, end in runs:
                    steps[start] += rate * chance
                    steps[end] -= rate * chance
        sums = [
            value if value > 1e-13 * gross else 0.0 for value in accumulate(steps)
        ]  # less is only rounding
        return {node: sums[place] for node, place in self.places.items()}

    def _runs(self, outage: Outage, unusable: Sequence[int]) -> Runs:
        return self.runs(outage, unusable=unusable)

    def runs(self, *outages: Outage, unusable: Sequence[int] = ()) -> Runs:
        nodes = [outage.nodes for outage in outages]
        arcs = [outage.arcs for outage in outages]
        self.blackout.lose(chain(*nodes), chain(*arcs, unusable))
        return self.blackout.dry_runs()

    def nodes_in(self, runs: Runs) -> list[int]:
        """The served nodes, in input order."""
        return sorted(chain(*[self.in_order[self._firsts[start] : self._firsts[end]] for start, end in runs]))

    def spans(self, runs: Runs) -> Runs:
        """The same runs, as stretches of `in_order`."""
        return [(self._firsts[start], self._firsts[end]) for start, end in runs]

    def loss_of(self, nodes: Iterable[int]) -> Loss:
        return Loss(*map(math.fsum, zip(*map(self.weights.__getitem__, nodes), strict=True)))
