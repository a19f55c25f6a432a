import logging
import random
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import Row, Task, race, row, within
from streamcut import read_network, stream_mcs

TITLE = "A utility's own model"
PANDAPOWER = (
    "mv_oberrhein", "example_simple", "example_multivoltage", "create_cigre_network_hv",
    "create_cigre_network_mv", "create_cigre_network_lv", "case33bw", "case118", "case300",
    "simple_mv_open_ring_net", "create_dickert_lv_network",
)  # fmt: skip
SIMBENCH = ("1-LV-rural1--0-sw", "1-MV-urban--0-sw", "1-MV-rural--1-sw", "1-HV-mixed--0-sw")


def streets(lines: int) -> str:
    """A GeoPackage of a town's mains. Each end is up to 3 cm off, and many end on another line's side."""

    import geopandas
    import shapely

    rng, side = random.Random(1), round((lines / 1.5) ** 0.5)

    def drawn(*corners: tuple[float, float]) -> Any:
        return shapely.LineString(
            [
                (5e5 + 50 * x + rng.uniform(-0.02, 0.02), 53e5 + 50 * y + rng.uniform(-0.02, 0.02))
                for x, y in corners
            ]
        )

    shapes = [drawn((x, y), (x + 0.7, y), (x + 2, y)) for y in range(side + 1) for x in range(0, side, 2)]
    shapes += [drawn((x, y), (x, y + 0.5), (x, y + 1)) for y in range(side) for x in range(side + 1)]
    columns = {"name": [f"P{number}" for number in range(len(shapes))]}
    geopandas.GeoDataFrame(columns, geometry=shapes, crs="EPSG:32632").to_file(path := f"streets{lines}.gpkg")
    return path


def disagreements(net: Any) -> tuple[int, int]:
    """Of all single outages, how many leave other buses dark than pandapower says, and how many there are."""
    from pandapower.topology import unsupplied_buses

    network = read_network(net)
    spare = network.star_points.union(network.reading.idle_nodes)
    sinks = sorted(set(network.nodes) - spare - unsupplied_buses(net) - set(network.sources))
    dark = {
        (cut.arcs + cut.nodes)[0]: cut.unsupplied - spare
        for cut in stream_mcs(network, sink=sinks, all_sinks=True, max_order=1)
    }
    wrong, outages, before = 0, 0, unsupplied_buses(net)
    for table in ("line", "trafo", "trafo3w", "impedance", "dcline"):
        for index in net[table].index[net[table].in_service]:
            net[table].loc[index, "in_service"] = "parallel" in net[table] and net[table].parallel[index] > 1
            wrong, outages = (
                wrong + (dark.get(f"{table} {index}", before) != unsupplied_buses(net)),
                outages + 1,
            )
            net[table].loc[index, "in_service"] = True
    return wrong, outages


def rows() -> Iterator[Row]:
    yield _opendss()

    def reading(path: str) -> Task:
        return Task(lambda: read_network(path, snap=0.1), lambda network: len(network.reading.islands))

    small, large = race(reading(streets(10_000)), reading(streets(100_000)), rounds=2)
    assert large.result == 0
    yield within("Reading 100,000 drawn lines, with snapping", large, 15)
    growth = large.seconds / small.seconds
    yield row("The same, against 10,000 lines", f"{growth:.1f} times as long", "15", growth <= 15)

    import pandapower.networks
    import simbench

    logging.getLogger("pandapower").setLevel(logging.ERROR)
    with warnings.catch_warnings(action="ignore"):
        nets = [
            *(getattr(pandapower.networks, name)() for name in PANDAPOWER),
            *map(simbench.get_simbench_net, SIMBENCH),
        ]
        wrong, outages = map(sum, zip(*map(disagreements, nets), strict=True))
    what = (
        f"Who is dark after each single outage, against `unsupplied_buses`, on {len(nets)} networks of "
        f"pandapower and SimBench"
    )
    yield row(what, f"{wrong} of {outages:,} differ", "none", not wrong)


def _opendss() -> Row:
    from dss import DSS

    lines = ["Clear", "New Circuit.c bus1=b0 basekv=11", "New Linecode.oh r1=0.01 x1=0.01"]
    for at in range(1, 5000):
        lines += [
            f"New Line.l{at} b{at // 2} b{at} linecode=oh length=0.1 units=km faultrate=0.2",
            f"New Load.c{at} bus1=b{at} kv=11 kw=1",
        ]
    path = Path("feeder.dss").absolute()
    path.write_text("\n".join([*lines, "Solve"]))
    (ours,), (theirs,) = (
        race(Task(lambda: len(read_network(path).nodes))),
        race(Task(lambda: DSS.Text.Commands(f'Redirect "{path}"'))),
    )
    most = 2 * theirs.seconds + 1
    return row(
        "Reading an OpenDSS feeder of 5,000 buses",
        f"{ours}; OpenDSS compiles it in {theirs}",
        f"{most:.2f} s",
        ours.seconds <= most,
    )
