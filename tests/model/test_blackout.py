import random

from helpers import rounds

from streamcut.kernels.blackout import Blackout
from streamcut.kernels.graph import Graph


def test_it_finds_what_a_flood_does():
    for seed in range(rounds(900)):
        rng = random.Random(seed)
        size, share = rng.randint(2, 30), rng.choice([0, 0.2, 1])
        ends = [(rng.randrange(node), node) for node in range(1, size) if rng.random() < 0.95]
        ends += [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(1, size))]
        one_way, sources = [rng.random() < share for _ in ends], list({0, rng.randrange(size)})
        graph = Graph(size, ends, one_way, [(len(ends) + node,) for node in range(size)])
        blackout = Blackout(size, ends, one_way, sources, set(rng.sample(range(len(ends)), 1)))
        weights = [10.0 ** rng.randint(-9, 9) for _ in range(size)]
        blackout.weigh(weights)
        for _ in range(10):
            nodes, arcs = (rng.choices(range(count), k=rng.randint(0, 3)) for count in (size, len(ends)))
            left = graph.reach(sources, [*arcs, *(len(ends) + node for node in nodes)], False)
            lost = set(graph.reach(sources, (), False)).difference(left)
            (total,) = blackout.lose(nodes, arcs)
            dry = [place for run in blackout.dry_runs() for place in range(*run)]
            assert dry == sorted(blackout.node_places()[node] for node in lost), seed
            assert abs(total - sum(weights[node] for node in lost)) <= 1e-12 * total
