import filecmp
from collections.abc import Iterator

from benchmarks.harness import STREAMCUT, Row, against, check, row, shell_race, within
from benchmarks.networks import far_apart, utility, utility_files
from benchmarks.released import ours

TITLE = "Other networks and outputs"
LOOP = """
def loop(*question, limit):
    count = 0
    for cut in s.stream_mcs(*question, limit=limit):
        if cut.{attribute}:
            count += 1
    return count
network = s.read_network({path!r})
"""
ENUM = f"{STREAMCUT} enum bench:grid-7x7 --limit 2000000"


def rows() -> Iterator[Row]:
    cases = {f"{size} grid": (f"bench:grid-{size}", ()) for size in ("7x7", "9x9")}
    cases |= {name: (utility_files()[name], far_apart(utility(name))) for name in ("case118", "ky4")}
    for name, (path, ends) in cases.items():
        setup = LOOP.format(attribute="arcs", path=path)
        timing = ours(setup, f"loop(network, *{ends!r}, limit=10**6)")
        yield within(f"Python loop, a million cuts of {name}", timing, 1)
    setup = LOOP.format(attribute="source_side", path="bench:grid-7x7")
    yield within(
        "`cut.source_side`, 50,000 cuts of the 7x7 grid", ours(setup, "loop(network, limit=50_000)"), 1
    )
    yield from _writers()
    line = f"{STREAMCUT} enum bench:grid-{{0}}x{{0}} --p 0.9 --sort probability --limit 20"
    small, large = shell_race(line.format(100), line.format(300), rounds=3)
    measured, met = f"{large}; 100x100 {small}", large.seconds <= 9 * small.seconds
    yield row("The 20 likeliest cuts, 300x300 grid", measured, "9 times", met)


def _writers() -> Iterator[Row]:
    others = ("--fields source_side", "--fields sink_side", "--format parquet")
    default, *timings = shell_race(*(f"{ENUM} {more} > /dev/null" for more in ("", *others)))
    for more, timing in zip(others, timings, strict=True):
        ratio = timing.seconds / default.seconds
        measured = f"{timing}: {ratio:.1f} times the default's {default}"
        yield row(f"`enum {more}`, 2 million cuts of the 7x7 grid", measured, "2 times", ratio <= 2)
    two, one = shell_race(*(f"{ENUM} --jobs {jobs} -o {jobs}.jsonl.gz" for jobs in (2, 1)))
    check(filecmp.cmp("1.jsonl.gz", "2.jsonl.gz", shallow=False), True)
    yield against("The same as `.gz`, with `--jobs 2`", two, "one job", one, 1.6)
