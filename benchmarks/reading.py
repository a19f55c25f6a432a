from collections.abc import Iterator

import networkx as nx

from benchmarks.harness import Row, Task, against, race, row
from benchmarks.networks import built_in
from streamcut import read_network
from streamcut.write.convert import convert

TITLE = "Reading"
GRIDS = {"100,000": "grid-224x225", "1,000,000": "grid-707x708"}


def rows() -> Iterator[Row]:
    paths = {size: built_in(name).uneven().write(f"{name}.edgelist") for size, name in GRIDS.items()}
    for size, path in paths.items():
        networkx = Task(
            lambda path=path: nx.read_edgelist(path, nodetype=int, data=[("p", float)]), nx.number_of_edges
        )
        ours, theirs = race(_reading(path), networkx)
        yield against(f"Edge list, {size} arcs", ours, "NetworkX", theirs, 1)
    for ending in (".csv", ".yaml", ".json", ".graphml"):
        for path in paths.values():
            convert(read_network(path), path + ending)
        small, large = race(*(_reading(path + ending) for path in paths.values()), rounds=2)
        measured = f"{small} and {large}"
        yield row(
            f"`{ending}`, {' and '.join(GRIDS)} arcs", measured, "linear", large.seconds < 16 * small.seconds
        )


def _reading(path: str) -> Task:
    return Task(lambda: read_network(path), lambda network: len(network.arcs))
