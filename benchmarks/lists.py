import random
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, Task, race, row, within
from benchmarks.networks import real
from streamcut import check_cuts, reliability, stream_mcs

TITLE = "Lists of cuts"
GRID = "bench:grid-6x6"


def rows() -> Iterator[Row]:
    cuts = [cut.arcs for cut in stream_mcs(GRID)]
    random.Random(1).shuffle(cuts)
    Path("cuts.txt").write_text("".join(" ".join(cut) + "\n" for cut in cuts))
    (run,) = race(Task(lambda: check_cuts(GRID, cuts="cuts.txt").ok), rounds=1)
    assert run.result
    yield within("`check` of the 6x6 grid's 592,912 cuts, shuffled, from a file", run, 10)
    (run,) = race(Task(lambda: reliability(GRID, p=0.9, cuts=cuts).exact), rounds=1)
    assert run.result
    yield Row("Their exact union, with a test of each against the network", str(run), "", "")

    germany = real("sndlib/germany50")
    likeliest = [cut.arcs for cut in stream_mcs(*germany, sort="probability", limit=100_000)]

    def width() -> float:
        listed = reliability(*germany, cuts=likeliest, tolerance=1e-4).listed
        assert listed
        return listed.probability_upper / listed.probability_lower - 1

    (run,) = race(Task(width), rounds=1)
    met = run.result <= 1e-4 and run.seconds <= 5
    yield row(
        "The 100,000 likeliest cuts of germany50", f"within {run.result:.1g} in {run}", "1e-4 in 5 s", met
    )
