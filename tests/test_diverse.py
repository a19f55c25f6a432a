"""Protected routes where links lie in overlapping groups, against every pair of paths."""

import random
from itertools import combinations_with_replacement

import networkx as nx
import pytest
from helpers import FAULTS, rounds

from streamcut import StreamcutWarning, services
from streamcut.pose import routes


def random_network(seed):
    rng = random.Random(seed)
    size = rng.randint(4, 7)
    pairs = [(node - 1, node) for node in range(1, size)]
    pairs += [rng.sample(range(size), 2) for _ in range(rng.randint(4, 7))]
    arcs = {f"a{at}": (*pair, rng.randint(1, 99)) for at, pair in enumerate(pairs, 1)}
    groups = {
        f"g{at}": {"q": 1e-3, "arcs": rng.sample(list(arcs), rng.randint(2, 3))}
        for at in range(rng.randint(3, 8))
    }
    if rng.random() < 0.3:
        groups["g0"]["nodes"] = [rng.randrange(size)]
    return size - 1, arcs, groups


def rank(pair, sink, arcs, groups, nodes_fail):
    """Whether they share anything that can fail; the arcs and nodes shared; the components; the length."""
    nodes = [{end for arc in route for end in arcs[arc][:2]} for route in pair]
    inner, links = nodes[0] & nodes[1] - {0, sink}, set(pair[0]) & set(pair[1])
    ducts = [
        group
        for group in groups.values()
        if all({*group["arcs"]} & {*pair[at]} or {*group.get("nodes", ())} & nodes[at] for at in (0, 1))
    ]
    components = len(links) + len(ducts) + (len(inner) if nodes_fail else 0)
    length = sum(arcs[arc][2] for route in pair for arc in route)
    return components > 0, len(inner) + len(links), components, length


@pytest.mark.parametrize("nodes_fail", [False, True])
def test_the_pair_is_the_best_of_all(nodes_fail):
    diverse = 0
    for seed in range(rounds(900)):
        sink, arcs, groups = random_network(seed)
        graph = nx.MultiGraph([(u, v, name, {}) for name, (u, v, _) in arcs.items()])
        paths = [[name for *_, name in path] for path in nx.all_simple_edge_paths(graph, 0, sink)]
        best = min(
            rank(pair, sink, arcs, groups, nodes_fail) for pair in combinations_with_replacement(paths, 2)
        )
        (row,) = services(
            [(u, v, {"length": length}) for u, v, length in arcs.values()],
            groups=groups,
            q=1e-3,
            node_p=0.999 if nodes_fail else None,
            traffic=[(0, sink)],
            routing="protected",
        ).services
        assert rank(row.routes, sink, arcs, groups, nodes_fail) == best, seed
        assert bool(row.shared) == best[0], seed
        diverse += not best[0]
    assert rounds(900) / 10 < diverse < rounds(900) * 0.9


def test_a_pair_that_takes_a_long_way_round():
    (row,) = services(FAULTS / "diverse.yaml", routing="protected").services
    assert row.shared == () and row.nines == pytest.approx(6.82, abs=0.01)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(routes, "SERVICE_SHARE", 0)
    with pytest.warns(StreamcutWarning, match="no diverse pair was found for D-E"):
        result = services(FAULTS / "diverse.yaml", routing="protected")
    assert result.stopped == "time" and result.services[0].shared
