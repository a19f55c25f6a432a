"""The dense sweep, forced on planar networks of every shape."""

import random

import networkx as nx
import pytest
from helpers import close, grid, rounds
from scipy.spatial import Delaunay

from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.sweep.kernels.embedding import rotations
from streamcut.sweep.planar import _faces, planar_sweep
from streamcut.sweep.reduce import Elements
from streamcut.sweep.sweeps import Sweeps


def triangulated(size, rng):
    """Its links, and the nodes of its outer face."""
    triangles = Delaunay([(rng.random(), rng.random()) for _ in range(size)])
    links = {
        tuple(sorted((int(one[at]), int(one[at - 1])))) for one in triangles.simplices for at in range(3)
    }
    return sorted(links), [node for node, _ in nx.find_cycle(nx.Graph(triangles.convex_hull.tolist()))]


def test_an_embedding_is_found_just_if_there_is_one():
    planar = 0
    for seed in range(rounds(900)):
        rng = random.Random(seed)
        links = [link for link in triangulated(rng.randint(4, 25), rng)[0] if rng.random() < 0.8]
        graph = nx.Graph(rng.sample(links, len(links)) + [rng.sample(range(4), 2)] * (seed % 2))
        graph = nx.convert_node_labels_to_integers(
            graph.subgraph(max(nx.connected_components(graph), key=len))
        )
        after = rotations(len(graph), list(graph.edges))
        assert (after is not None) == nx.is_planar(graph), seed
        if after:
            assert len(graph) - len(graph.edges) + len(set(_faces(after))) == 2, seed  # Euler's formula
            planar += 1
    assert rounds(450) < planar < rounds(900)


def both(arcs, **options):
    problem = load_problem(arcs, **options)
    if problem.apart:
        return None, None
    sweeps, own = Sweeps(problem, Budget.of()), problem.components
    sweep = planar_sweep(
        sweeps.skeleton, Elements(own.known_chances(), own.frequencies and list(own.frequencies)), Budget.of()
    )
    return sweep and sweep.sum(Budget.of()).interval, sweeps.decomposition.sum(0, Budget.of()).interval


@pytest.mark.parametrize("question", ["two", "sides", "all"])
def test_it_agrees_with_the_tree_decomposition(question):
    served = 0
    for seed in range(rounds(240)):
        rng = random.Random(seed)
        links, rim = triangulated(rng.randint(5, 32), rng)
        links = [link for link in links if rng.random() < 0.85] + rng.sample(links, 2)
        chances = ([0.1, 0.5, 0.97], [1e-12, 1e-40, 1e-3], [0.3, 0.1, 0.2, 0.5, 0.1, 0, 1])[seed % 3]
        data = [
            {"q": rng.choice(chances)} if seed % 4 else {"rate": rng.random(), "repair": 900} for _ in links
        ]
        arcs = [(*link[:: rng.choice([1, -1])], one) for link, one in zip(links, data, strict=True)]
        ends = {
            "two": dict(zip(("source", "sink"), rng.sample(rim, 2), strict=True)),
            "sides": {"source": rim[:2], "sink": rim[2:]},
            "all": {"all_terminal": True},
        }[question]
        if not set(rim) <= {end for link in links for end in link}:
            continue
        dense, tree = both(rng.sample(arcs, len(arcs)), **ends)
        if dense:
            assert close(dense.unreliability_lower, tree.unreliability_lower, 11), seed
            assert close(dense.lower, tree.lower, 11), seed
            assert dense.frequency is tree.frequency is None or close(dense.frequency, tree.frequency), seed
            served += 1
        else:
            assert not tree or tree.lower in (0, 1), seed
    assert served > rounds(170)


def test_terminals_on_no_common_face_are_left_to_the_others():
    assert both(grid(5, 5), source=(0, 0), sink=(2, 2), p=0.9)[0] is None
    assert both(grid(5, 5), terminals=[(0, 0), (2, 2), (4, 4)], p=0.9)[0] is None


@pytest.mark.parametrize("ends", [{"source": (0, 0), "sink": (6, 6)}, {"all_terminal": True}])
def test_wide_frontiers_agree_too(ends):
    """A state then has more sources than are added at once, and both halves are long."""
    rng = random.Random(1)
    arcs = [(u, v, {"rate": rng.random(), "repair": 900}) for u, v in nx.grid_2d_graph(7, 7).edges]
    dense, tree = both(arcs, **ends)
    assert close(dense.unreliability_lower, tree.unreliability_lower, 11)
    assert close(dense.frequency, tree.frequency)


def lattice_of_triangles(size):
    diagonals = [((r, c), (r + 1, c + 1)) for r in range(size - 1) for c in range(size - 1)]
    return [*nx.grid_2d_graph(size, size).edges, *diagonals]


def test_a_lattice_of_triangles_is_swept_from_an_acute_corner():
    """Its terminals are done with half way, and the last link closes a part that they do not touch."""
    question = {"source": (0, 0), "sink": (7, 7), "p": 0.8}
    (block,) = Sweeps(load_problem(lattice_of_triangles(8), **question), Budget.of()).planar.blocks
    assert block.steps[-1][2] == 4
    dense, tree = both(lattice_of_triangles(8), **question)
    assert close(dense.unreliability_lower, tree.unreliability_lower, 11)


@pytest.mark.parametrize("links", [list(nx.grid_2d_graph(14, 14).edges), lattice_of_triangles(14)])
def test_planning_for_all_terminals_is_a_small_share_of_the_work(links):
    budget = Budget.of()
    sweep = Sweeps(load_problem(links, all_terminal=True, p=0.9), budget).planar
    assert sweep.blocks[0].width == 14
    assert budget.work.done < sweep.seconds / 3
