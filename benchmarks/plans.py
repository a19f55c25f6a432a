"""Plans to a goal, with ratings, and among many sites. The networks are public, and the data invented."""

import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import topohub

from benchmarks.devices import valve_layer
from benchmarks.harness import Row, Task, race, row
from benchmarks.networks import utility_files
from benchmarks.released import COMMIT, ours, released
from streamcut import improve
from streamcut.base.earth import great_circle

TITLE = "Plans"


def rows() -> Iterator[Row]:
    yield _backbone()
    yield _grid()
    yield _valves()


def backbone_question() -> dict[str, Any]:
    """Four cities whose two links share a duct, and the three shortest new links from each."""
    graph = topohub.get("sndlib/germany50")
    Path("germany50.json").write_text(json.dumps(graph))
    places = {node["id"]: node["pos"] for node in graph["nodes"]}
    links = defaultdict(list)
    for number, link in enumerate(graph["edges"], 1):
        for end in (link["source"], link["target"]):
            links[end].append(f"a{number}")
    exposed = [city for city in places if len(links[city]) == 2][:4]
    ducts = {f"exit {city}": {"rate": 0.02, "repair": 24, "arcs": links[city]} for city in exposed}
    candidates = []
    for city in exposed:
        others = (other for other in places if set(links[city]).isdisjoint(links[other]))
        nearest = sorted((round(great_circle(*places[city], *places[other])), other) for other in others)
        candidates += [
            {"from": city, "to": other, "length (km)": km, "cost": km} for km, other in nearest[:3]
        ]
    rates = {"rate_per_km": 0.002, "repair": 12, "routing": "protected", "target": 0.99999}
    return {"network": "germany50.json", "groups": ducts, "candidates": candidates, **rates}


def _backbone() -> Row:
    question = backbone_question()
    (run,) = race(Task(lambda: improve(**question, by="missing", goal=0)), rounds=1)
    result = run.result
    measured = f"{run}: from {result.before:g} to {result.after:g} for {result.cost:g}, {result.verdict()}"
    what = "germany50 with ducts and 12 links: `--by missing --goal 0`"
    return row(what, measured, "proven in 60 s", result.reached and result.optimal and run.seconds <= 60)


def grid_question() -> dict[str, Any]:
    import pandapower.networks

    grid = pandapower.networks.mv_oberrhein()
    data = {}
    for index, line in grid.line.iterrows():
        is_a_cable = line["type"] == "cs"
        data[f"line {index}"] = {
            "rate_per_km": 0.03 if is_a_cable else 0.12,
            "repair": 12 if is_a_cable else 5,
        }
    data |= {f"trafo {index}": {"rate": 0.02, "repair": 72} for index in grid.trafo.index}
    loads = (grid.load.p_mw * grid.load.scaling).groupby(grid.load.bus).sum()
    customers = {int(bus): {"customers": round(400 * load)} for bus, load in loads.items()}
    return {"network": grid, "own_devices": True, "switching": 1, "arc_data": data, "node_data": customers}


def _grid() -> Row:
    question = grid_question()
    works = [
        {"name": "spare", "arc": "trafo 142", "repair": 12, "cost": 1},
        {"name": "automate", "device": "*", "switching": 2 / 60, "cost": 1},
    ]
    (run,) = race(
        Task(lambda: improve(**question, by="saidi", ratings=True, candidates=works, budget=4)), rounds=1
    )
    result = run.result
    spare = next(step.gain for step in result.chosen if step.name == "spare")
    measured = (
        f"{run}: SAIDI from {result.before:.4g} to {result.after:.4g}, of which the spare gains {spare:.2g}"
    )
    return row(
        "mv_oberrhein with `--ratings`: a spare, or any switch automated", measured, "10 s", run.seconds <= 10
    )


def _valves() -> Row:
    graph, valves = valve_layer("ky4")
    valves.to_csv("valves.csv", index=False)
    there = set(zip(valves.link, valves.node, strict=True))
    sites = [
        (pipe, end) for u, v, pipe in graph.edges(keys=True) for end in (u, v) if (pipe, end) not in there
    ]
    Path("sites.csv").write_text("arc,node\n" + "".join(f"{pipe},{end}\n" for pipe, end in sites))
    call = (
        f"s.improve({utility_files()['ky4']!r}, devices='valves.csv', candidates='sites.csv', "
        "by='load', budget=10, rate_per_km=0.1, rate=0.5, repair=12).after"
    )
    new = ours("", call, rounds=1)
    old = released("", call)
    ratio = old.seconds / new.seconds
    measured = f"{new}, to {new.result:.5g}; {COMMIT} {old}, to {old.result:.5g}: **{ratio:.1f}x**"
    is_met = new.result <= old.result * (1 + 1e-9) and old.seconds >= 4 * new.seconds
    return row(f"Ten valves among the {len(sites):,} free pipe ends of ky4", measured, "4x, as good", is_met)
