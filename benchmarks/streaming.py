import shlex
import sys
from collections.abc import Iterator

from benchmarks import peers
from benchmarks.harness import STREAMCUT, Row, Task, against, check, race, row, shell, shell_race, within
from benchmarks.networks import built_in, real
from streamcut import IET, stream_mcs

TITLE = "Streaming"
COUNT_CUTS = """
import sys, streamcut
print(sum(1 for cut in streamcut.stream_mcs(sys.argv[1]) if cut.arcs))
"""


def rows() -> Iterator[Row]:
    grid = built_in("grid-6x6")
    ours, igraph, graphillion = race(
        peers.our_cuts(grid), peers.igraph_cuts(grid), peers.graphillion_iteration(grid)
    )
    yield against("Python loop, 6x6 grid (592,912 cuts)", ours, "igraph", igraph, 200)
    yield against("The same", ours, "Graphillion", graphillion, 10)
    for name, case in (
        ("2x100 grid", built_in("grid-2x100")),
        ("K18", built_in("complete-18")),
        ("cost266", real("sndlib/cost266")),
    ):
        ours, theirs = race(peers.our_cuts(case), peers.igraph_cuts(case))
        yield against(f"Python loop, {name} ({ours.result[0]:,} cuts)", ours, "igraph", theirs, 200)
    yield from _command_line(igraph.seconds / igraph.result[0])
    yield within("`IET`, dodecahedron (7,376 cuts)", race(Task(_inclusion_exclusion), rounds=9)[0], 0.1)
    germany = real("sndlib/germany50").write("germany50.edgelist")
    whole = shell(shlex.join([sys.executable, "-c", COUNT_CUTS, germany]))
    check(int(whole.result), 213_174_280)
    measured = f"{whole}, {whole.megabytes:.0f} MB"
    yield row("Python loop, germany50 (213,174,280 cuts)", measured, "80 MB", whole.megabytes < 80)


def _command_line(igraph_seconds_a_cut: float) -> Iterator[Row]:
    line = f"{STREAMCUT} enum bench:grid-7x7 --limit {{}} > /dev/null"
    long, short = shell_race(line.format(10**7), line.format(10**5), rounds=3)
    ratio = igraph_seconds_a_cut * 10**7 / long.seconds
    measured = f"{long}: **{ratio:.0f}x** igraph's rate on the 6x6 grid"
    yield row("`enum` to JSON Lines, 10 million cuts of the 7x7 grid", measured, "30x", ratio >= 30)
    measured = f"{long.megabytes:.1f} MB; {short.megabytes:.1f} MB for 100,000 cuts"
    yield row(
        "Its peak memory", measured, "80 MB, within 5 MB", long.megabytes < min(80, short.megabytes + 5)
    )
    head, typer = shell_race(
        f"{STREAMCUT} enum bench:grid-30x30 | head",
        shlex.join([sys.executable, "-c", "import typer"]),
        rounds=15,
    )
    ratio = head.seconds / typer.seconds
    yield row(
        "`enum bench:grid-30x30 \\| head`", f"{head}: {ratio:.1f} times `import typer`", "3 times", ratio <= 3
    )
    paths = [built_in(f"grid-{rows}x400").write(f"{rows}.edgelist") for rows in (250, 500)]
    first, double = shell_race(*(f"{STREAMCUT} enum {path} --limit 1" for path in paths), rounds=3)
    measured = f"{first}, {first.megabytes:.0f} MB; twice the nodes: {double}, {double.megabytes:.0f} MB"
    yield row("First cut of a file of 100,000 nodes", measured, "about 2 s", first.seconds < 2.5)


def _inclusion_exclusion() -> None:
    iet = IET("bench:dodecahedron", p=0.9)
    for cut in stream_mcs("bench:dodecahedron"):
        iet.add(cut)
    check(iet.finish().reliability, 0.9971203987466)
