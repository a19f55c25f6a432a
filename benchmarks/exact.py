import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx

from benchmarks import peers
from benchmarks.harness import Row, Task, against, race, row
from benchmarks.networks import Case, built_in, kings
from benchmarks.released import COMMIT, both, ours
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
    yield from _against_the_release()
    rng = random.Random(1)
    holed = [link for link in nx.grid_2d_graph(14, 14).edges if rng.random() < 0.9]
    for what, case in (
        ("14x14 grid without a tenth of its arcs", _case(holed, (0, 0), (13, 13))),
        ("9x9 king's graph, which is not planar", _case(kings(9), (0, 0), (8, 8))),
    ):
        yield Row(f"Exact, {what}", str(ours(*_exactly(case), rounds=2)), "", "")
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


def _against_the_release() -> Iterator[Row]:
    def lattice(size: int, with_diagonals: bool = False) -> Case:
        links = list(nx.grid_2d_graph(size, size).edges)
        if with_diagonals:
            links += [((r, c), (r + 1, c + 1)) for r in range(size - 1) for c in range(size - 1)]
        return _case(links, (0, 0), (size - 1, size - 1))

    rectangle = nx.triangular_lattice_graph(11, 22)
    for what, case, options, times in (
        ("12x12 grid", lattice(12), "", 1),
        ("12x12 grid, all terminals", lattice(12), "all_terminal=True", 2),
        ("13x13 grid, all terminals", lattice(13), "all_terminal=True", 2),
        ("14x14 grid, all terminals", lattice(14), "all_terminal=True", 2),
        ("12x12 grid with triangles", lattice(12, with_diagonals=True), "", 2),
        ("a rectangle of 12x12 nodes in triangles", _case(rectangle.edges, (0, 0), max(rectangle)), "", 2),
    ):
        new, old = both(*_exactly(case, options), rounds=7)
        yield against(f"Exact, {what}", new, COMMIT, old, times)


def _exactly(case: Case, options: str = "") -> tuple[str, str]:
    """The set-up and the timed call. The name loads its modules lazily, which takes longer than our sweep."""
    setup = f"network = s.read_network({case.write('net.edgelist')!r}); s.reliability"
    return setup, f"s.reliability(network, method='exact', {options}).unreliability"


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
