import random
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, Task, Timing, against, race, row, within
from benchmarks.networks import real
from benchmarks.released import COMMIT, both
from benchmarks.released import ours as alone_of
from streamcut import check_cuts, reliability, save_mcs, stream_mcs
from streamcut.api.problem import load_problem

TITLE = "Lists of cuts"
GRID = "bench:grid-6x6"
BY_IET = f"s.reliability('{GRID}', p=0.9, method='iet', time_limit=100).unreliability"
SHUFFLED = f"import random; cuts = [c.arcs for c in s.stream_mcs('{GRID}')]; random.Random(1).shuffle(cuts)"


def _against_scram() -> Iterator[Row]:
    """Each reads the same Open-PSA file. SCRAM prints six digits."""
    if not shutil.which("scram"):
        return
    for name in ("grid-4x5", "dodecahedron", "grid-5x6"):
        count = save_mcs(f"bench:{name}", "tree.xml", p=0.9)

        def by_scram() -> str:
            command = ["scram", "--bdd", "--probability", "true", "--limit-order", "1", "tree.xml"]
            report = subprocess.run(command, capture_output=True, text=True, check=True, timeout=55).stdout
            return f"{float(re.findall(r'<sum-of-products[^>]* probability=.([-+.e0-9]+)', report)[0]):.4g}"

        ours, theirs = race(
            Task(lambda: f"{reliability(cuts='tree.xml', p=0.9).unreliability:.4g}"), Task(by_scram), rounds=2
        )
        yield against(f"The exact probability of {count:,} cuts ({name})", ours, "SCRAM", theirs, 10)


def _over_a_million() -> Row:
    rungs = range(333_334)
    ladder = [
        arc
        for at in rungs
        for arc in ((2 * at, 2 * at + 2), (2 * at + 1, 2 * at + 3), (2 * at + 2, 2 * at + 3))
    ]
    question = [*ladder, (0, 1)], 0, 2 * len(rungs)
    cuts = [(f"a{3 * at + 1}", f"a{3 * at + 2}") for at in random.Random(1).sample(rungs, 1000)]
    reading, whole = race(
        Task(lambda: load_problem(*question, q=1e-4).arc_count),
        Task(lambda: reliability(*question, q=1e-4, cuts=cuts).listed.exact),
        rounds=1,
    )
    assert whole.result
    return within("1,000 cuts of a million arcs, beyond reading", Timing(whole.seconds - reading.seconds), 2)


def rows() -> Iterator[Row]:
    ours, theirs = both("s.reliability('bench:bridge', p=0.9, method='iet')", BY_IET, rounds=1)
    yield against("`--method iet`, 6x6 grid (592,912 cuts)", ours, COMMIT, theirs, 50)
    alone = alone_of(SHUFFLED, "s.reliability(cuts=cuts, p=0.9).exact", rounds=1)
    met = alone.result and alone.seconds <= 5 and alone.megabytes <= 300
    measured = f"{alone}, {alone.megabytes:.0f} MB with the tuples"
    yield row("The same cuts as shuffled tuples, with no network", measured, "5 s, 300 MB", met)
    yield from _against_scram()
    yield _over_a_million()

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
