import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import topohub

from benchmarks.harness import Row, Task, race, row, within
from streamcut import outages, read_network, services, supply

TITLE = "Services"
RATES: dict[str, Any] = {"rate_per_km": 0.002, "repair": 12}
NODES: dict[str, Any] = {"node_rate": 0.1, "node_repair": 4}


def backbone(name: str) -> Any:
    return read_network(nx.node_link_graph(topohub.get(name), edges="edges"))


def _timed(work: Any) -> Any:
    return race(Task(lambda: bool(work())))[0]


def _loop(network: Any, options: dict[str, Any]) -> list[Any]:
    return [supply(network, node, **options) for node in network.nodes]


def rows() -> Iterator[Row]:
    germany = backbone("sndlib/germany50")
    for name, network in (("germany50", germany), ("TataNld", backbone("topozoo/TataNld"))):
        pairs = [(u, v) for u in network.nodes for v in network.nodes if u < v]
        for what, options, wanted in ((name, RATES, 8), (f"{name}, failing nodes", RATES | NODES, 1)):
            calls = partial(services, network, traffic=pairs, **options), partial(_loop, network, options)
            ours, loop = race(*(Task(call, bool) for call in calls))
            ratio = loop.seconds / ours.seconds
            yield row(
                f"All pairs, free routing, {what}",
                f"{ours}, {ours.megabytes:.0f} MB; a loop of `supply` {loop}: {ratio:.2f}x",
                f"{wanted}x",
                ratio >= wanted,
            )
    yield within(
        "germany50's 662 services, protected",
        _timed(partial(services, germany, routing="protected", **RATES)),
        0.3,
    )
    yield within(
        "The same, free within a stretch of 1.25",
        _timed(partial(services, germany, max_stretch=1.25, **RATES)),
        3,
    )
    doubles = _timed(lambda: list(outages(germany, max_stretch=1.25, max_order=2, **RATES, **NODES)))
    yield within("`outages --max-order 2` of those, with failing nodes", doubles, 3)
    large, rng = backbone("gabriel/500/0"), random.Random(1)
    traffic = [tuple(rng.sample(large.nodes, 2)) for _ in range(100_000)]
    yield within(
        "100,000 services on 500 nodes, protected",
        _timed(partial(services, large, traffic=traffic, routing="protected", **RATES)),
        60,
    )
