"""The evaluator with `--ratings`: what share of each node an outage takes out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.base.notes import Note, assumption, warning
from streamcut.base.spelling import flag, option
from streamcut.estimate.customers.consequences import NOTHING, Consequences, Loss
from streamcut.kernels.shedding import Shedding
from streamcut.model.data import Data, value_of
from streamcut.model.faults import Outage
from streamcut.model.network import Network, load_unit

APPLIED = assumption("that arcs and sources carry no more than their ratings")
Shares = Mapping[int, float]  # by node
_POWERS = {prefix + unit: 1e3**at for at, prefix in enumerate(("", "k", "m", "g")) for unit in ("w", "va")}


def _scale(network: Network) -> float:
    """From the ratings' unit to the loads'."""
    own, loads = (network.reading.units.get(key, "") for key in ("capacity", "load"))
    if not (own and loads) or own == loads:
        return 1.0
    if own in _POWERS and loads in _POWERS:
        return _POWERS[own] / _POWERS[loads]
    raise StreamcutError(
        f"{network.reading.origin}: the ratings are in {own}, and the loads in {loads}. Give both in "
        f"one unit."
    )


class Ratings:
    def __init__(self, consequences: Consequences) -> None:
        self.consequences = consequences
        self.wiring = consequences.faults.wiring
        self.problem = problem = consequences.faults.problem
        network = problem.network
        scale = _scale(problem.network)
        weights = consequences.weights

        def rating(name: object, data: Data) -> float:
            given = value_of(data, "capacity")
            if isinstance(given, tuple):
                raise StreamcutError(
                    f"{network.reading.origin}: {shown(name)} has levels, and {option.ratings} needs one "
                    f"capacity. Give that."
                )
            return math.inf if given is None else float(given) * scale

        self.arcs = [
            (*ends, arc.directed, rating(arc.name, network.arc_data.get(arc.name, {})))
            for arc, ends in zip(network.arcs, problem.ends, strict=True)
        ]
        names = {node: network.nodes[node] for node in problem.sources if node not in problem.components.down}
        self.sources = {node: rating(name, network.node_data.get(name, {})) for node, name in names.items()}
        if min([*self.sources.values(), *(arc[3] for arc in self.arcs)], default=math.inf) == math.inf:
            raise StreamcutError(
                f"{network.reading.first_without_capacity or network.reading.origin}: {option.ratings} needs "
                f"capacities, and no arc or source has one. Add a column 'capacity', or give {flag.arc_data}."
            )
        if not problem.loads or not any(problem.loads):
            raise StreamcutError(
                f"{network.reading.origin}: {option.ratings} needs loads. Give them with {flag.node_data}."
            )
        numbers = {node: number for number, node in enumerate(network.nodes)}
        loaded = [
            numbers[node] for node in network.node_data if node in numbers and problem.loads[numbers[node]]
        ]
        customers = problem.node_values("customers")
        loads = problem.loads
        # The most customers for their load are served first.
        loaded.sort(key=lambda node: -(customers[node] or 0) / loads[node])
        self.loads = {node: loads[node] for node in loaded}  # one that is no sink takes its share too
        self.weights, self.shedding = weights, self.new_shedding()
        self.shed = lru_cache(maxsize=256)(self._shed)

    def new_shedding(self) -> Shedding:
        ties, _ = self.wiring.members(Outage((), tuple(self.wiring.ties.values())))
        size = len(self.problem.network.nodes)
        return Shedding(
            size, self.arcs, self.sources, self.loads, ties, self.consequences.faults.budget.check
        )

    def _shed(self, outage: Outage, unusable: tuple[int, ...] = ()) -> Shares:
        return self.shedding.shed(*self.wiring.members(Outage(outage.nodes, outage.arcs + unusable)))

    def added(self, outage: Outage, unusable: tuple[int, ...] = ()) -> Shares:
        """Of the served nodes, beyond what is shed with nothing failed."""
        before = self.shed(NOTHING, unusable)
        after = self.shed(outage, unusable)
        more = (
            (node, share - before.get(node, 0.0)) for node, share in after.items() if node in self.weights
        )
        return {node: share for node, share in more if share > 0}

    def loss(self, shares: Sequence[Shares]) -> Loss:
        """Of each node's largest share."""
        most = {node: max(shed.get(node, 0.0) for shed in shares) for some in shares for node in some}
        return Loss(
            *(math.fsum(share * self.weights[node][at] for node, share in most.items()) for at in range(3))
        )

    def notes(self) -> Iterator[Note]:
        network = self.problem.network
        never = set(self.consequences.never)
        yield from network.reading.doubts_on("capacity")
        if shed := {
            node: share
            for node, share in self.shed(NOTHING).items()
            if node in self.weights and node not in never
        }:
            yield warning(
                f"with nothing failed, the ratings already shed {self.loss([shed]).load:.6g} "
                f"{load_unit(network) or 'of the load'} at "
                f"{listed(network.node_text(network.nodes[node]) for node in shed)}. Only what a fault adds "
                f"is counted.",
                network.reading.origin,
            )
        sources = self.problem.named_ends()[0]
        if others := [
            node for node, data in network.node_data.items() if "capacity" in data and node not in sources
        ]:
            yield warning(
                f"the capacity of {listed(map(network.node_text, others))} was not used, since only arcs "
                f"and sources have ratings.",
                network.reading.origin,
            )
