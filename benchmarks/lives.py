from collections.abc import Iterator
from itertools import islice

import numpy as np

from benchmarks import peers
from benchmarks.harness import Row, Task, race, row
from benchmarks.networks import real
from streamcut import reliability, reliability_function, stream_mcs, stream_mps

TITLE = "Many probabilities"


def rows() -> Iterator[Row]:
    case = real("sndlib/germany50")
    question = case.arcs, case.source, case.sink
    q = np.random.default_rng(0).lognormal(-7, 1, (100_000, len(case.arcs)))
    (curve,) = race(Task(lambda: len(reliability_function(*question).unreliability(q[:200]))))
    (peer,) = race(peers.repyability_reliability(case))
    ratio = peer.seconds / curve.seconds
    yield row(
        "germany50, 200 rows, with the building",
        f"{curve}; RePyability's building and one row {peer}: **{ratio:.1f}x**",
        "3x",
        ratio >= 3,
    )
    (many,), (one,) = (
        race(Task(lambda: len(reliability_function(*question).unreliability(q)))),
        race(Task(lambda: reliability(*question).exact)),
    )
    ratio = one.seconds * len(q) / many.seconds
    yield row(
        "The same, 100,000 rows",
        f"{many}; a loop of `reliability`, scaled from one call: **{ratio:,.0f}x**",
        "50x",
        ratio >= 50,
    )
    levels = {0: 0.05, 1: 0.1, 2: 0.25, 3: 0.6}
    paths, cuts = (
        race(
            Task(
                lambda stream=stream: sum(
                    1 for _ in islice(stream("bench:grid-4x4", capacity=levels, demand=3), 10**6)
                )
            )
        )[0]
        for stream in (stream_mps, stream_mcs)
    )
    ratio = paths.seconds / paths.result / (cuts.seconds / cuts.result)
    yield row(
        f"{paths.result:,} d-MPs of the 4x4 grid",
        f"{paths}: {ratio:.1f} times as long each as a d-MC",
        "3",
        ratio <= 3,
    )
