"""The same questions, put to streamcut and to each peer. Each task's result can be compared."""

import math
import subprocess
import sys
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import igraph
import networkx as nx
import repyability
import surpyval
from graphillion import GraphSet, Universe

from benchmarks.harness import Task
from benchmarks.networks import Case
from streamcut import reliability, stream_mcs


def digest(cuts: Iterable[Iterable[int]]) -> tuple[int, int]:
    """Of a set of cuts, whatever their order."""
    hashes = [hash(tuple(sorted(cut))) for cut in cuts]
    return len(hashes), sum(hashes)


def our_cuts(case: Case, **options: Any) -> Task:
    def loop() -> None:
        for cut in stream_mcs(*case, **options):
            cut.arcs  # noqa: B018

    return Task(
        loop, lambda _: digest([int(arc[1:]) - 1 for arc in cut.arcs] for cut in stream_mcs(*case, **options))
    )


def our_reliability(case: Case, **options: Any) -> Task:
    return Task(lambda: reliability(*case, **options).reliability)


def igraph_cuts(case: Case, directed: bool = False) -> Task:
    ends = [arc[:2] for arc in case.arcs]
    graph = igraph.Graph(ends if directed else ends + [(v, u) for u, v in ends], directed=True)
    return Task(
        lambda: igraph.GraphBase.all_st_cuts(graph, case.source, case.sink)[0],
        lambda cuts: digest([arc % len(ends) for arc in cut] for cut in cuts),
    )


def _graphillion_cuts(case: Case) -> Any:
    """By the faster of its two constructions: partitions on a grid, and blocking sets on a backbone."""
    if len({abs(u - v) for u, v, _ in case.arcs}) > 2:
        Universe.set_universe([arc[:2] for arc in case.arcs])
        return GraphSet.paths(case.source, case.sink).blocking().minimal()
    Universe.set_universe([arc[:2] for arc in case.arcs], traversal="as-is")
    apart = GraphSet.graphs(vertex_groups=[[case.source], [case.sink]])
    return (GraphSet.partitions(2, 2) & apart).complement()


def graphillion_iteration(case: Case) -> Task:
    """Only the iteration is timed."""
    cuts = _graphillion_cuts(case)
    number = {frozenset(arc[:2]): at for at, arc in enumerate(case.arcs)}

    def loop() -> None:
        for _ in cuts:
            pass

    return Task(loop, lambda _: digest([number[frozenset(link)] for link in cut] for cut in cuts))


def graphillion_count(case: Case) -> Task:
    return Task(lambda: _graphillion_cuts(case).len())


def graphillion_likeliest(case: Case, most: int) -> Task:
    """Its result is the sum of the cuts' probabilities."""
    weights = {link: -math.log(1 - p) for u, v, p in case.arcs for link in ((u, v), (v, u))}
    one_way = {arc[:2]: weights[arc[:2]] for arc in case.arcs}
    return Task(
        lambda: list(islice(_graphillion_cuts(case).min_iter(one_way), most)),
        lambda cuts: sum(math.exp(-sum(weights[link] for link in cut)) for cut in cuts),
    )


def graphillion_reliability(case: Case) -> Task:
    def run() -> float:
        Universe.set_universe([arc[:2] for arc in case.arcs])
        return GraphSet.reliability({(u, v): p for u, v, p in case.arcs}, [case.source, case.sink])

    return Task(run)


def _inner_nodes(case: Case) -> set[int]:
    return {node for arc in case.arcs for node in arc[:2]} - {case.source, case.sink}


def repyability_reliability(case: Case, node_p: float | None = None) -> Task:
    links = {f"a{number}": (u, v, 1 - p) for number, (u, v, p) in enumerate(case.arcs)}
    nodes = dict.fromkeys(_inner_nodes(case), 1 - node_p) if node_p else None
    return Task(lambda: float(repyability.Network(links, case.source, case.sink, nodes=nodes).sf()))


def repyability_curve(case: Case, scales: Sequence[float], times: Any) -> Task:
    """The mean unreliability at these times, with exponential lives."""
    lives = (surpyval.Weibull.from_params([scale, 1]) for scale in scales)
    links = {
        f"a{at}": (u, v, life) for at, ((u, v, _), life) in enumerate(zip(case.arcs, lives, strict=True))
    }
    return Task(lambda: float(repyability.Network(links, case.source, case.sink).ff(times).mean()))


def pyrbd3_loads() -> bool:
    """Its wheel needs AVX-512, and on another CPU the import kills the process."""
    return not subprocess.run([sys.executable, "-c", "import pyrbd3"], capture_output=True).returncode


def pyrbd3_reliability(case: Case, node_p: float) -> Task:
    """With nodes that fail and arcs that do not."""
    import pyrbd3

    graph = nx.Graph([arc[:2] for arc in case.arcs])
    nodes = dict.fromkeys(graph, 1.0) | dict.fromkeys(_inner_nodes(case), node_p)
    return Task(
        lambda: pyrbd3.evaluate_availability(graph, nodes, case.source, case.sink, algorithm="sdp")[-1]
    )
