"""The sets of outages that are a minimal cut for some node.

Each member of such a set lies on the path that the members before it leave to that node. So a set grows only
by what lies on the paths to the nodes that all its members have rerouted.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations

from streamcut.estimate.customers.consequences import Consequences, Runs
from streamcut.model.faults import Outage

Tree = dict[int, tuple[int, int]]  # by node, the node and the arc before it, parents first


def _runs_of(bits: int) -> Runs:
    edges = bits ^ (bits << 1)
    places = []
    while edges:
        places.append(edges.bit_length() - 1)
        edges ^= 1 << places[-1]
    return list(zip(places[1::2], places[::2], strict=True))


class Overlaps:
    def __init__(self, consequences: Consequences, outages: Sequence[Outage]) -> None:
        self.consequences = consequences
        self.outages = outages
        self.wiring = consequences.faults.wiring
        self.steps: list[list[tuple[int, int]]] = [[] for _ in range(self.wiring.size)]
        for arc, ((u, v), one_way) in enumerate(zip(self.wiring.ends, self.wiring.one_way, strict=True)):
            self.steps[u].append((v, arc))
            if not one_way:
                self.steps[v].append((u, arc))
        self.at_node = defaultdict(list)
        self.at_arc = defaultdict(list)
        for number, outage in enumerate(outages):
            for node in outage.nodes:
                self.at_node[node].append(number)
            for arc in outage.arcs:
                self.at_arc[arc].append(number)
        self.served = {self.wiring.places[node] for node in consequences.served}
        self.lost = lru_cache(maxsize=1 << 15)(self._lost)

    def _lost(self, numbers: tuple[int, ...]) -> int:
        """A bit for each place."""
        runs = self.consequences.runs(*map(self.outages.__getitem__, numbers))
        return sum([(1 << end) - (1 << start) for start, end in runs])

    def nodes_of(self, numbers: tuple[int, ...]) -> list[int]:
        """Those for which the set is a minimal cut."""
        bits = self.lost(numbers)
        for fewer in combinations(numbers, len(numbers) - 1):
            bits &= ~self.lost(fewer)
        return self.consequences.nodes_in(_runs_of(bits)) if bits else []

    def sets(self, most: int) -> Iterator[tuple[tuple[int, ...], list[int]]]:
        """Each set of two or more once, with its nodes."""
        seen = set()
        for numbers in self._grown((), self.served, most):
            if len(numbers) > 1 and numbers not in seen and (nodes := self.nodes_of(numbers)):
                seen.add(numbers)
                yield numbers, nodes

    def _tree(self, failed: tuple[int, ...], wanted: set[int]) -> Tree:
        """The shortest paths to the wanted nodes."""
        nodes = {node for number in failed for node in self.outages[number].nodes}
        arcs = {arc for number in failed for arc in self.outages[number].arcs}
        queue = [source for source in self.wiring.sources if source not in nodes]
        tree = dict.fromkeys(queue, (-1, -1))
        left = len(wanted.difference(queue))
        for node in queue:
            if not left:
                break
            for other, arc in self.steps[node]:
                if other not in tree and arc not in arcs and other not in nodes:
                    tree[other] = node, arc
                    queue.append(other)
                    left -= other in wanted
        used = set()
        for node in wanted.intersection(tree):
            while node >= 0 and node not in used:
                used.add(node)
                node = tree[node][0]
        return {node: tree[node] for node in queue if node in used}

    def _grown(self, failed: tuple[int, ...], wanted: set[int], most: int) -> Iterator[tuple[int, ...]]:
        tree = self._tree(failed, wanted)
        heads = defaultdict(list)
        children = defaultdict(list)
        for node, (above, arc) in tree.items():
            children[above].append(node)
            for number in (*self.at_node.get(node, ()), *self.at_arc.get(arc, ())):
                heads[number].append(node)
        for number, below in heads.items():
            yield (more := tuple(sorted((*failed, number))))
            if len(more) < most:
                met = set(below)
                for node in below:
                    below += [child for child in children[node] if child not in met]
                self.consequences.runs(*map(self.outages.__getitem__, more))
                is_lost = self.consequences.blackout.are_lost
                if rerouted := {node for node in below if node in wanted and not is_lost((node,))}:
                    yield from self._grown(more, rerouted, most)
