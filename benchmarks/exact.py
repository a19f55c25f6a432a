import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx

from benchmarks import peers
from benchmarks.harness import Row, Task, against, race, row
from benchmarks.networks import Case, built_in, kings
from benchmarks.released import ours
from streamcut import reliability
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.sweep.sweeps import Sweeps

TITLE = "Exact sweeps"


def _case(links: Any, source: Any, sink: Any) -> Case:
    numbers: dict[Any, int] = {source: 0, sink: 1}
    arcs = [(*(numbers.setdefault(end, len(numbers)) for end in link), 0.9) for link in links]
    return Case(arcs, 0, 1).uneven().shuffled()  # type: ignore[arg-type]


def rows() -> Iterator[Row]:
    rng, square = random.Random(1), list(nx.grid_2d_graph(12, 12).edges)
    diagonals = [((r, c), (r + 1, c + 1)) for r in range(11) for c in range(11)]
    holed = [link for link in nx.grid_2d_graph(14, 14).edges if rng.random() < 0.9]
    for what, case, options in (
        ("12x12 grid", _case(square, (0, 0), (11, 11)), ""),
        ("12x12 grid, all terminals", _case(square, (0, 0), (11, 11)), "all_terminal=True"),
        ("12x12 grid with triangles", _case(square + diagonals, (0, 0), (11, 11)), ""),
        ("14x14 grid without a tenth of its arcs", _case(holed, (0, 0), (13, 13)), ""),
        ("9x9 king's graph, which is not planar", _case(kings(9), (0, 0), (8, 8)), ""),
    ):
        # The name loads its modules lazily, which takes longer than our sweep.
        setup = f"network = s.read_network({case.write('net.edgelist')!r}); s.reliability"
        run = ours(setup, f"s.reliability(network, method='exact', {options}).unreliability", rounds=2)
        yield Row(f"Exact, {what}", str(run), "", "")
    grid = built_in("grid-10x10").uneven().shuffled()
    new, old = race(peers.our_reliability(grid, method="exact"), peers.repyability_reliability(grid))
    yield against("Exact, 10x10 grid", new, "RePyability", old, 60)
    for size, limit in ((15, 1024), (16, 2048)):
        run = ours("", f"s.reliability('bench:grid-{size}x{size}', p=0.9, memory_limit={limit}).exact", 1)
        met = run.result and run.seconds < 60 and run.megabytes < limit
        yield row(
            f"`auto`, {size}x{size} grid",
            f"exact in {run}, {run.megabytes:,.0f} MB",
            f"60 s, {limit} MB",
            met,
        )
    yield _plans()
    yield _middling_grids()


def _plans() -> Row:
    graphs = [
        nx.Graph(kings(8)),
        nx.grid_graph((3, 4, 4)),
        nx.grid_graph((5, 9), periodic=True),
        nx.complete_graph(12),
    ]
    graphs += [
        nx.random_regular_graph(degree, size, seed=2) for degree, size in ((3, 70), (4, 40), (4, 44), (5, 30))
    ]
    ratios = []
    for graph in [*graphs, nx.grid_2d_graph(13, 13), nx.triangular_lattice_graph(12, 22)]:
        sweeps = Sweeps(load_problem(graph, min(graph), max(graph), p=0.9), Budget.of())
        sweep = sweeps.cheapest(prefer_exact=True)
        (run,) = race(Task(lambda: sweeps.exact(sweep, Budget.of(memory_limit=3000)).gap), rounds=1)  # noqa: B023
        ratios += [sweeps.seconds(sweep) / run.seconds] * (run.result == 0)  # else it did not fit
    measured = f"{min(ratios):.2f} to {max(ratios):.2f}"
    return row(
        f"A sweep's predicted time over its measured time, on {len(ratios)} graphs",
        measured,
        "1/3 to 3",
        1 / 3 <= min(ratios) <= max(ratios) <= 3,
    )


def _middling_grids() -> Row:
    worst = 0.0
    for p, tolerance in ((0.9, 1e-2), (0.9, 1e-3), (0.99, 1e-3), (0.99, 1e-6)):
        sizes = (14, 16, 18, 20, 25, 30)
        calls = (partial(reliability, f"bench:grid-{n}x{n}", p=p, tolerance=tolerance) for n in sizes)
        *smaller, largest = race(*map(Task, calls), rounds=1)
        worst = max(worst, *(run.seconds / largest.seconds for run in smaller))
    return row(
        "Grids from 14x14 up, at four tolerances",
        f"at most {worst:.1f} times as long as the 30x30",
        "3",
        worst <= 3,
    )
