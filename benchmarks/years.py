import heapq
import random
from collections.abc import Iterator
from typing import Any

import networkx as nx

from benchmarks.devices import RATES, feeder, valve_layer
from benchmarks.harness import Row, Task, race, row, within
from benchmarks.networks import utility
from streamcut import simulate

TITLE = "Years"


def _timed(network: Any, **options: Any) -> Any:
    return race(Task(lambda: simulate(network, **options).count))[0]


def _plain_loop(arcs: list[Any], years: int) -> float:
    """SAIDI by an event loop in Python, with no devices."""
    rng, graph = random.Random(0), nx.Graph(arcs)
    events, lost, last, hours = [(rng.expovariate(0.1 / 8760), u, v) for u, v, _ in arcs], 0, 0.0, 0.0
    heapq.heapify(events)
    while events[0][0] < years * 8760:
        now, u, v = events[0]
        hours, last, fails = hours + lost * (now - last), now, graph.has_edge(u, v)
        (graph.remove_edge if fails else graph.add_edge)(u, v)
        heapq.heapreplace(events, (now + rng.expovariate(1 / 4 if fails else 0.1 / 8760), u, v))
        lost = len(graph) - len(nx.node_connected_component(graph, "bus"))
    return hours / years / (len(graph) - 1)


def rows() -> Iterator[Row]:
    (arcs, devices), rates = feeder(18), {"source": "bus", "rate": 0.1, "repair": 4}
    small = _timed(arcs, devices=devices, switching=1, years=500_000, **rates)
    yield row(
        "A feeder of 36 lines, with devices",
        f"{5e5 / small.seconds:,.0f} years a second",
        "100,000",
        small.seconds <= 5,
    )
    ours, (plain,) = _timed(arcs, years=500_000, **rates), race(Task(lambda: _plain_loop(arcs, 10_000)))
    ratio = 50 * plain.seconds / ours.seconds
    yield row(
        "The same without them, against an event loop in Python", f"**{ratio:,.0f}x**", "100x", ratio >= 100
    )
    for years in (30_000, 200_000):
        one, two = (
            _timed(utility("case3120sp"), rate=0.1, repair=12, years=years, jobs=jobs) for jobs in (1, 2)
        )
        yield row(
            f"case3120sp, 0.1 failures a year, {years:,} years",
            f"{years / one.seconds:,.0f} years a second, {one.megabytes:.0f} MB",
            "3,000",
            years / one.seconds >= 3000,
        )
        ratio = one.seconds / two.seconds
        yield row("The same with `--jobs 2`", f"**{ratio:.2f}x**", "1.6x", ratio >= 1.6)
    yield within(
        "Net6 with valves and tanks, 1,000 years",
        _timed(utility("Net6"), devices=valve_layer("Net6")[1], years=1000, **RATES),
        10,
    )
