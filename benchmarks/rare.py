import math
from collections.abc import Iterator
from typing import Any

import networkx as nx

from benchmarks.harness import Row, row
from benchmarks.networks import built_in, real, utility
from benchmarks.released import ours
from streamcut import reliability
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.sample.rare import rounds
from streamcut.sample.sampling import Sampling

TITLE = "Rare failures in dense networks"
_HALF_WIDTH = """
def half_width(estimate):
    ends = [(estimate.unreliability_lower, estimate.unreliability_upper)]
    ends += [(estimate.sampled.lower, estimate.sampled.upper)] if estimate.sampled else []
    lower, upper = max(one for one, _ in ends), min(one for _, one in ends)
    return [(upper - lower) / 2 / estimate.unreliability, estimate.stopped]
"""


def dragonfly(routers: int = 6, links: int = 3) -> list[Any]:
    groups = routers * links + 1
    inside = [((g, i), (g, j)) for g in range(groups) for i in range(routers) for j in range(i)]
    pairs = [(g, h) for g in range(groups) for h in range(g + 1, groups)]
    return inside + [((g, (h - g - 1) // links), (h, (groups - h + g - 1) // links)) for g, h in pairs]


def fat_tree(ports: int = 8) -> list[Any]:
    places = [(pod, i, j) for pod in range(ports) for i in range(ports // 2) for j in range(ports // 2)]
    return [
        link
        for pod, i, j in places
        for link in ((("edge", pod, i), ("pod", pod, j)), (("pod", pod, i), ("core", i, j)))
    ]


def rows() -> Iterator[Row]:
    for name, links, seconds in (
        ("6-cube", nx.hypercube_graph(6).edges, 2),
        ("Random 4-regular graph of 200 nodes", nx.random_regular_graph(4, 200, seed=1).edges, 2),
        ("Dragonfly of 114 routers", dragonfly(), 10),
        ("Fat tree of 80 failing switches", fat_tree(), 10),
    ):
        nodes = sorted({end for link in links for end in link if "Fat" not in name or end[0] == "edge"})
        questions = [
            {"terminals": ends, "q": q} for ends in ([nodes[0], nodes[-1]], nodes) for q in (0.1, 0.01)
        ]
        questions = [one | {"node_p": 1 - one["q"]} if "Fat" in name else one for one in questions]
        runs = [
            ours(f"{_HALF_WIDTH}links = {list(links)}", f"half_width(s.reliability(links, **{one}))", 1)
            for one in questions
        ]
        width, slowest, memory = (
            max(figures)
            for figures in zip(*((run.result[0], run.seconds, run.megabytes) for run in runs), strict=True)
        )
        met = (
            width <= 0.02 and slowest <= seconds and memory <= 300 and not any(run.result[1] for run in runs)
        )
        yield row(
            f"{name}, two and all terminals, q = 0.1 and 0.01",
            f"within {width:.1%} in {slowest:.2f} s, {memory:.0f} MB",
            f"2% in {seconds} s",
            met,
        )
    yield from _coverage()


def _coverage() -> Iterator[Row]:
    grid, germany = built_in("grid-8x8").arcs, real("sndlib/germany50").arcs
    for name, network, options, seeds in (
        (
            "8x8 grid, side to side, q = 0.05",
            grid,
            {"source": list(range(8)), "sink": list(range(56, 64)), "q": 0.05},
            60,
        ),
        ("germany50, all terminals, q = 0.01", germany, {"all_terminal": True, "q": 0.01}, 60),
        ("A ladder of 200 rungs, q = 0.001", "bench:grid-2x200", {"q": 0.001}, 60),
        ("case3120sp, q = 0.0001", utility("case3120sp"), {"source": 1473, "sink": 423, "q": 1e-4}, 10),
    ):
        truth, problem = (
            reliability(network, tolerance=1e-6, **options).unreliability,
            load_problem(network, **options),
        )
        found = [
            one
            for seed in range(seeds)
            for one in list(rounds(problem, Sampling(seed=seed), Budget.of(20 / seeds)))[-1:]
        ]
        held = sum(one.lower <= truth <= one.upper for one in found)
        met = held >= 0.95 * len(found) - 2 * math.sqrt(0.05 * len(found))
        yield row(f"Intervals that hold the truth: {name}", f"{held} of {len(found)}", "95%", met)
