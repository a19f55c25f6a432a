import random
from collections.abc import Iterator
from typing import Any

from benchmarks.devices import feeder
from benchmarks.harness import Row, Task, race, row, within
from streamcut import improve, outages, read_network, supply

TITLE = "Protection and outages"
RATES: dict[str, Any] = {"rate": 0.1, "repair": 4, "switching": 1}


def protected(sections: int) -> Any:
    """The feeders, with switches and ties of three times, and fuses that stick."""
    (arcs, devices), rng = feeder(sections), random.Random(1)
    for device in devices:
        device |= {"p": 0.9} if device["kind"] == "fuse" else {"switching": rng.choice([0.05, 0.5, 1])}
    return read_network(arcs, devices=devices)


def _supply(network: Any) -> Task:
    return Task(lambda: supply(network, "bus", **RATES).exact)


def _outages(network: Any) -> Task:
    return Task(lambda: sum(1 for _ in outages(network, "bus", **RATES)))


def rows() -> Iterator[Row]:
    import pandapower.networks

    (arcs, devices), timed = feeder(10_000), protected(10_000)
    (plain,), (real,) = race(_supply(read_network(arcs, devices=devices))), race(_supply(timed))
    ratio, how = real.seconds / plain.seconds, "exact" if real.result else "proven"
    what = "`supply`, 10,000 sections with three times and fuses that stick"
    yield row(what, f"{how} in {real}: {ratio:.1f} times as long as without", "3", ratio <= 3)
    (small,), (large,) = race(_outages(timed)), race(_outages(protected(100_000)))
    yield within("`outages`, the same", small, 3)
    growth = large.seconds / small.seconds
    yield row("The same, ten times the sections", f"{growth:.1f} times as long", "15", growth <= 15)
    grid = read_network(pandapower.networks.mv_oberrhein(), own_devices=True)
    (rated,) = race(Task(lambda: len(list(outages(grid, ratings=True, rate_per_km=0.05, **RATES)))))
    yield within("`outages --ratings`, mv_oberrhein", rated, 2)
    rng = random.Random(1)
    tree = [(rng.randrange(max(at - 12, 0), at) or 1 if at > 1 else 0, at) for at in range(1, 2502)]
    sites = [{"arc": f"a{v}", "node": u, "kind": "recloser"} for u, v in tree[1:]]
    options = {
        "devices": [{"arc": "a1", "node": 0, "kind": "breaker"}],
        "rate": 0.001,
        "repair": 4,
        "switching": 1,
    }
    (chosen,) = race(Task(lambda: improve(tree, 0, candidates=sites, budget=3, by="saidi", **options).after))
    yield within("`improve`, three reclosers among 2,500 sites", chosen, 10)
