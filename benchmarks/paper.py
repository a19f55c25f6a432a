"""Table 11 of Yeh's paper, run again."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from benchmarks import peers
from benchmarks.harness import check, race
from benchmarks.networks import built_in
from streamcut.api.problem import load_problem
from streamcut.base.bulk import exhaust
from streamcut.model.problem import Problem
from streamcut.read import builtin
from streamcut.stream.listing import listing_of

TITLE = "The paper's Table 11"
ALGORITHMS = "bat", "rbat", "grow", "diagram"


class Row(NamedTuple):
    row: str
    nodes: int
    arcs: int
    cuts: str
    bat: str
    rbat: str
    grow: str
    diagram: str


def rows() -> Iterator[Row]:
    for number in range(1, 21):
        name = f"row{number:02}"
        case = built_in(name)
        problem = load_problem(*case)
        timings = race(*(peers.our_cuts(case, algorithm=algorithm) for algorithm in ALGORITHMS), rounds=3)
        for timing in timings:
            check(timing.result, timings[0].result)
        tried = (_tried(problem, algorithm) for algorithm in ALGORITHMS)
        yield Row(
            f"{number}{' (stand-in)' * builtin.figures()[name].stem.endswith('standin')}",
            len(problem.network.nodes),
            problem.arc_count,
            f"{timings[0].result[0]:,}",
            *(f"{vectors:,} in {timing}" for vectors, timing in zip(tried, timings, strict=True)),
        )


def _tried(problem: Problem, algorithm: Any) -> int | None:
    listing = listing_of(problem, algorithm=algorithm)
    exhaust(listing.batches())
    return listing.tried
