import random
from collections.abc import Iterator
from typing import Any

import networkx as nx

from benchmarks.harness import STREAMCUT, Row, Task, Timing, against, race, row, shell, within
from benchmarks.networks import utility, utility_files
from streamcut import reliability, stream_mcs, supply

TITLE = "Every customer"
QUESTIONS = (  # network, tolerance, seconds
    ("case2869pegase", 1e-6, 3),
    ("Net6", 1e-6, 10),
    ("case_ACTIVSg10k", 1e-4, 60),
    ("case_ACTIVSg2000", 1e-2, 60),
)


def rows() -> Iterator[Row]:
    for name, tolerance, seconds in QUESTIONS:
        network = utility(name)
        ours = _supply(network, tolerance)
        met = not (ours.result or ours.capped) and ours.seconds <= seconds
        yield row(f"`supply --tolerance {tolerance:g}`, {name}", str(ours), f"{seconds} s", met)
        if seconds <= 10:
            yield _against_single_calls(network, ours)
    network = utility("case9241pegase")
    graph = nx.MultiGraph([(arc.u, arc.v) for arc in network.arcs])
    ours, theirs = race(
        _listing(network, all_terminal=True, max_order=1), Task(lambda: len(list(nx.bridges(graph))))
    )
    yield against("`--all-terminal --max-order 1`, case9241pegase", ours, "NetworkX's `bridges`", theirs, 1)
    (ours,) = race(_listing(network, all_sinks=True, max_order=1))
    yield row("The same with `--all-sinks`", str(ours), str(theirs), ours.seconds <= theirs.seconds)
    for option in ("all_terminal", "all_sinks"):
        (ours,) = race(_listing(network, max_order=2, **{option: True}), rounds=1)
        yield within(f"`--{option.replace('_', '-')} --max-order 2`, case9241pegase", ours, 5)
    (ours,) = race(_listing(utility("case2869pegase"), separators=True, max_order=2), rounds=1)
    yield within("`--separators --max-order 2`, case2869pegase", ours, 5)
    line = f"{STREAMCUT} report {utility_files()['Net6']} --all-sinks --p 0.99 -o report.html"
    yield within("`report --all-sinks`, Net6", shell(line), 10)


def _supply(network: Any, tolerance: float) -> Timing:
    """Its result is the limit that stopped it, if any."""
    task = Task(lambda: supply(network, p=0.99, tolerance=tolerance, time_limit=55).stopped)
    return race(task, rounds=2)[0]


def _against_single_calls(network: Any, ours: Timing) -> Row:
    sources = list(network.supplies)
    nodes = [node for node in network.nodes if node not in sources]
    sample = random.Random(1).sample(nodes, 8)
    task = Task(lambda: [reliability(network, sources, node, p=0.99).exact for node in sample])
    each = race(task, rounds=1)[0].seconds / len(sample)
    return against("The same", ours, "a call for each node", Timing(each * len(nodes), ours.result), 100)


def _listing(network: Any, **options: Any) -> Task:
    return Task(lambda: sum(1 for _ in stream_mcs(network, **options)))
