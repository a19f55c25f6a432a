from collections.abc import Iterator
from itertools import islice

import numpy as np

from benchmarks import peers
from benchmarks.harness import Row, Task, against, race, row
from benchmarks.networks import real
from streamcut import reliability, reliability_function, stream_mcs, stream_mps

TITLE = "Many probabilities"


def rows() -> Iterator[Row]:
    case = real("sndlib/germany50")
    question = case.arcs, case.source, case.sink
    scales = np.random.default_rng(0).lognormal(7, 1, len(case.arcs))
    for count, wanted in ((200, 3), (100_000, 5)):
        times = np.linspace(1, 100, count)
        q = -np.expm1(-times[:, None] / scales)
        ours, peer = race(
            Task(lambda q=q: float(reliability_function(*question).unreliability(q).mean())),
            peers.repyability_curve(case, scales, times),
        )
        yield against(f"germany50, {count:,} rows, with the building", ours, "RePyability", peer, wanted)
    (many,), (one,) = (
        race(Task(lambda: len(reliability_function(*question).unreliability(q)))),
        race(Task(lambda: reliability(*question).exact)),
    )
    ratio = one.seconds * len(q) / many.seconds
    yield row(
        "The same",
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
