"""What reading a cut's fields costs, against the loop that reads its arcs and against the release."""

import json
import random
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from benchmarks.harness import Row, Task, against, race, row
from benchmarks.networks import real
from benchmarks.released import COMMIT, both
from streamcut import Bounds, stream_mcs

TITLE = "Records"
CUTS = 2_000_000
TARGETS = {
    "cut.probability": 1.5,
    "cut.edges": 2,
    "hash(cut)": 2.5,
    "cut.source_side": 6,
    "bounds.add(cut)": 3,
}
ARCS = "sum(1 for cut in s.stream_mcs('bench:grid-7x7', limit=5_000_000) if cut.arcs)"
BATCHES = "sum(len(b.order) + len(b.probability) for b in s.stream_batches('bench:grid-7x7', p={}))"
UNEVEN = "import numpy; p = {f'a{at}': 0.9 + at / 1000 for at in range(1, 85)}"


def rows() -> Iterator[Row]:
    arcs, source, sink = real("sndlib/germany50").uneven()
    named = [(f"city {u}", f"city {v}", p) for u, v, p in arcs], f"city {source}", f"city {sink}"
    duct = {"duct": {"q": 0.001, "arcs": ["a1", "a2", "a3"]}}
    yield from _fields("7x7 grid", ("bench:grid-7x7",), {"p": 0.9}, CUTS)
    yield from _fields("germany50", named, {}, CUTS)
    yield from _fields("germany50, failing nodes", named, {"node_p": 0.99}, CUTS // 20)
    yield from _fields("4x5 grid, a group", ("bench:grid-4x5",), {"p": 0.9, "groups": duct}, 500)
    yield _against_the_release("The loop that reads `arcs`", "", ARCS, 1)
    yield _against_the_release(
        "Batches with `order` and `probability`", "import numpy", BATCHES.format(0.9), 3
    )
    yield _against_the_release("The same with differing probabilities", UNEVEN, BATCHES.format("p"), 3)
    for name in _large_files():
        size = "250,000" if name.startswith("rates") else "A million"
        reading = f"len(s.read_network({name!r}).arcs)"
        yield _against_the_release(f"{size} arcs, `{name}`", "", reading, 5, rounds=2)


def _against_the_release(what: str, setup: str, expression: str, times: float, rounds: int = 7) -> Row:
    ours, theirs = both(setup, expression, rounds)
    return against(what, ours, COMMIT, theirs, times)


def _fields(name: str, question: tuple[Any, ...], options: dict[str, Any], cuts: int) -> Iterator[Row]:
    def loop_of(statement: str) -> Callable[[], None]:
        """The statement stands in the loop itself, so that no call adds to its time."""
        names: dict[str, Any] = {}
        exec(f"def loop(cuts, bounds):\n    for cut in cuts:\n        {statement}", names)
        return lambda: names["loop"](
            islice(stream_mcs(*question, **options), cuts), Bounds(*question, **options)
        )

    plain, *others = race(*(Task(loop_of(statement)) for statement in ("cut.arcs", *TARGETS)), rounds=3)
    for (statement, target), timing in zip(TARGETS.items(), others, strict=True):
        ratio = timing.seconds / plain.seconds
        measured = f"{timing.seconds / cuts * 1e9:,.0f} ns a cut: **{ratio:.1f}** times `arcs`"
        yield row(f"`{statement}`, {name}", measured, f"{target:g} times", ratio <= target)


def _in_yaml(link: dict[str, Any]) -> str:
    return "{" + ", ".join(f"{key}: {value}" for key, value in link.items()) + "}"


def _large_files() -> list[str]:
    rng = random.Random(1)
    side = 708
    pairs = [(at, at + step) for at in range(side * side) for step in (1, side)][:1_000_000]
    arcs = [(u, v, round(rng.uniform(0.9, 0.999), 6)) for u, v in pairs]
    nodes = [{"id": node} for node in range(pairs[-1][1] + 1)]
    lines = [
        {
            "source": u,
            "target": v,
            "length": round(rng.uniform(0.1, 9), 2),
            "rate": round(rng.uniform(0.01, 1), 3),
            "repair": rng.choice([2, 4, 8]),
        }
        for u, v in pairs[:250_000]  # with a million, the release would pass its time limit
    ]
    texts = {
        "lists.yaml": "arcs:\n" + "".join(f"  - [{u}, {v}, {p}]\n" for u, v, p in arcs),
        "maps.yaml": "arcs:\n" + "".join(f"  - {{from: n{u}, to: n{v}, p: {p}}}\n" for u, v, p in arcs),
        "rates.yaml": "arcs:\n" + "".join(f"  - {_in_yaml(link)}\n" for link in lines),
        "rates.json": json.dumps({"nodes": nodes[: lines[-1]["target"] + 1], "edges": lines}),
        "lists.json": json.dumps({"arcs": arcs}),
        "nodelink.json": json.dumps(
            {"nodes": nodes, "edges": [{"source": u, "target": v, "p": p} for u, v, p in arcs]}
        ),
    }
    for name, text in texts.items():
        Path(name).write_text(text)
    return list(texts)
