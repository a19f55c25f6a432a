import shlex
import sys
from collections.abc import Iterator
from functools import reduce
from operator import add
from typing import Any

import relibmss

from benchmarks.harness import Row, Task, against, race, row, shell, within
from benchmarks.networks import real
from streamcut import read_network, reliability, stream_mcs

TITLE = "Capacity"
CHANCES = [0.05, 0.10, 0.25, 0.60]  # of the levels 0 to 3
OPTIONS: dict[str, Any] = {"capacity": dict(enumerate(CHANCES)), "demand": 3}
LOOP = "import streamcut\nfor cut in streamcut.stream_mcs('bench:grid-6x6', limit={}, **{}): cut.arcs"


def rows() -> Iterator[Row]:
    grid = "bench:grid-4x4"
    cuts = [cut.arcs for cut in stream_mcs(grid)]
    names = [arc.name for arc in read_network(grid).arcs]
    ours, theirs = race(
        Task(lambda: reliability(grid, **OPTIONS).reliability),
        Task(lambda: _diagram(names, cuts).prob(dict.fromkeys(names, CHANCES), [1])),
        rounds=2,
    )
    yield against("Exact, 4x4 grid", ours, "relibmss", theirs, 30)
    ours, theirs = race(
        Task(lambda: sum(1 for cut in stream_mcs(grid, **OPTIONS) if cut.arcs)),
        Task(lambda: _count_their_cuts(names, cuts)),
        rounds=2,
    )
    yield against(f"Its {ours.result:,} cuts", ours, "relibmss", theirs, 30)
    yield _timed("Exact, 5x5 grid", 5, "bench:grid-5x5", method="exact", **OPTIONS)
    yield _timed("6x6 grid, to 1e-3", 30, "bench:grid-6x6", tolerance=1e-3, **OPTIONS)
    long, short = (shell(shlex.join([sys.executable, "-c", LOOP.format(n, OPTIONS)])) for n in (10**6, 10**4))
    measured = f"{long}, {long.megabytes:.0f} MB; {short.megabytes:.0f} MB for 10,000"
    met = long.seconds <= 5 and long.megabytes <= short.megabytes + 5
    yield row("Python loop, a million cuts of the 6x6 grid", measured, "5 s, flat", met)
    germany = real("sndlib/germany50")
    arcs = [(u, v, {"capacity": (10, 40, 100)[at % 3]}) for at, (u, v, _) in enumerate(germany.arcs)]
    question = (arcs, germany.source, germany.sink)
    full = next(stream_mcs(*question, demand=10**4)).flow
    yield _timed(
        "germany50, half its full flow, to 1e-4", 10, *question, p=0.999, demand=full / 2, tolerance=1e-4
    )


def _timed(what: str, seconds: float, *question: Any, **options: Any) -> Row:
    (timing,) = race(Task(lambda: reliability(*question, time_limit=seconds, **options).stopped), rounds=2)
    return within(what, timing._replace(capped=timing.result or timing.capped), seconds)


def _diagram(names: list[str], cuts: list[tuple[str, ...]]) -> Any:
    """The demand is met if every minimal cut carries it. relibmss has to be given those."""
    system = relibmss.MSS()
    level = {name: system.defvar(name, len(CHANCES)) for name in names}
    system.set_varorder(names)
    met = system.And([reduce(add, (level[name] for name in cut)) >= OPTIONS["demand"] for cut in cuts])
    return system.getmdd(system.ifelse(met, 1, 0))


def _count_their_cuts(names: list[str], cuts: list[tuple[str, ...]]) -> int:
    diagram = _diagram(names, cuts)  # relibmss panics if these two are dropped before the iteration ends
    vectors = diagram.mincut()
    return sum(1 for _ in vectors.extract([0]))
