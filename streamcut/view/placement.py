"""Where the nodes of a drawing go: the file's coordinates, or else a layout by graph distance."""

from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import coo_array, csgraph

from streamcut.model.problem import Problem

MOST_REFINED = 300  # nodes; Kamada and Kawai's layout takes quadratic time
PIVOTS = 50
HUB = 40  # neighbours, past which those of a node are not kept apart pair by pair
RELAXING = 20_000_000  # pairs, over all rounds: about a second


def place_nodes(problem: Problem) -> Any:
    """Each node's point, as a complex number."""
    network = problem.network
    given = {
        number: network.positions[node]
        for number, node in enumerate(network.nodes)
        if node in network.positions
    }
    if len(set(given.values())) > len(network.nodes) / 2:
        points = _around_given(problem, given)
    else:
        points = _upright(problem, _by_distance(problem))
    return _parted(points)


def _around_given(problem: Problem, given: dict[int, tuple[float, float]]) -> Any:
    """A node without coordinates settles among its neighbours."""
    size = len(problem.network.nodes)
    known = np.array(list(given))
    fixed = np.array([complex(*point) for point in given.values()])
    points = np.full(size, fixed.mean())
    links = _adjacency(problem)
    degrees = links.sum(axis=1)
    for _ in range(50):
        points[known] = fixed
        points = (points + links @ points) / (1 + degrees)
    points[known] = fixed
    return points


def _adjacency(problem: Problem) -> Any:
    size = len(problem.network.nodes)
    ends = np.array(problem.ends, np.int32).reshape(-1, 2).T
    links = coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(size, size))
    return (links + links.T).tocsr()


def _by_distance(problem: Problem) -> Any:
    """Pivot MDS (Brandes and Pich, 2007), which Kamada and Kawai's layout then refines if it is small."""
    size = len(problem.network.nodes)
    small = size <= MOST_REFINED
    pivots = np.arange(size) if small else np.random.default_rng(0).choice(size, PIVOTS, replace=False)
    distances = csgraph.shortest_path(_adjacency(problem), unweighted=True, indices=pivots)
    joined = np.isfinite(distances)
    distances[~joined] = distances[joined].max() / 2 + 1
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, strengths, axes = np.linalg.svd(centred, full_matrices=False)
    start = axes[:2].T * np.sqrt(strengths[:2])
    if small:
        start = start + np.random.default_rng(0).normal(0, 0.01, start.shape)  # so that twins can part
        lengths = {node: dict(enumerate(row)) for node, row in enumerate(distances)}
        refined = nx.kamada_kawai_layout(nx.empty_graph(size), dist=lengths, pos=dict(enumerate(start)))
        start = np.array(list(refined.values()))
    points = start[:, 0] + 1j * start[:, 1]
    return points if small else _relaxed(points, _adjacency(problem), pivots, distances)


def _relaxed(points: Any, links: Any, pivots: Any, distances: Any) -> Any:
    """Stress majorization over near pairs and the pivots (after Ortmann, Klimenta and Brandes).

    Without it, the trees that hang from a network lie on top of each other.
    """
    size = len(points)
    links = (links > 0).astype(float)
    modest = links.multiply(links.sum(axis=1) < HUB).tocsr()
    two = (modest @ links > 0).astype(float)
    three = (two.multiply(two.sum(axis=0) < HUB * 2) @ modest.T > 0).astype(float)
    steps = (4 * links).maximum(3 * two).maximum(2 * three).tocoo()
    near = steps.row != steps.col
    node = np.concatenate([steps.row[near], np.tile(np.arange(size), len(pivots))])
    other = np.concatenate([steps.col[near], np.repeat(pivots, size)])
    length = np.concatenate([5 - steps.data[near], np.maximum(distances.ravel(), 1)])
    weight = np.where(np.arange(len(node)) < near.sum(), 1, np.sqrt(size / len(pivots)) / 2) / length**2
    total = np.bincount(node, weight, size)
    points = points * length.mean() / np.abs(points[node] - points[other]).mean()
    points = points + np.random.default_rng(0).normal(0, 0.3, (size, 2)) @ [1, 1j]
    for _ in range(min(RELAXING // len(node) + 5, 150)):
        apart = points[node] - points[other]
        wanted = weight * (points[other] + length * apart / (np.abs(apart) + 1e-9))
        points = (np.bincount(node, wanted.real, size) + 1j * np.bincount(node, wanted.imag, size)) / total
    return points


def _upright(problem: Problem, points: Any) -> Any:
    """Turn it so that the source is on the left and, if it is a lattice, so that its arcs are level."""
    across = points[problem.sinks[0]] - points[problem.sources[0]] if problem.sources else 1
    points = points * np.exp(-1j * np.angle(across))
    squareness = np.mean([np.exp(4j * np.angle(points[u] - points[v])) for u, v in problem.ends] or 0)
    return points * np.exp(-1j * np.angle(squareness) / 4) if abs(squareness) > 0.8 else points


def _parted(points: Any) -> Any:
    """Spread nodes that share a spot on a small circle."""
    span = max(np.ptp(points.real), np.ptp(points.imag)) or 1.0
    step = 0.12 * span / np.sqrt(len(points))
    spots: dict[complex, list[int]] = {}
    for node, spot in enumerate(np.round((points - points.mean()) / step)):
        spots.setdefault(spot, []).append(node)
    for nodes in spots.values():
        if len(nodes) > 1:
            turns = np.exp(2j * np.pi * np.arange(len(nodes)) / len(nodes))
            points[nodes] = points[nodes].mean() + step * turns
    return points
