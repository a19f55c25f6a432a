"""With ratings, every command has the figures that `outages` adds up to."""

import random

import pytest

from streamcut import StreamcutWarning, importance, improve, outages, segments, simulate, supply
from tests.helpers import EXAMPLES, close, refusal, rounds, run


def random_grid(seed):
    """Two feeders with a tie between their ends, and ratings that the tie's load may pass."""
    rng = random.Random(seed)
    pairs = [("S", 1), (1, 2), (2, 3), ("T", 4), (4, 5), (3, 5)]
    arcs = [
        (u, v, {"capacity": rng.choice([6, 7, 30]), "rate": 0.01, "repair": rng.randint(2, 9)})
        for u, v in pairs
    ]
    nodes = {node: {"load": rng.randint(1, 2), "customers": rng.randint(1, 50)} for node in range(1, 6)}
    devices = [
        {"arc": "a1", "node": "S", "kind": "breaker"},
        {"arc": "a4", "node": "T", "kind": "breaker"},
        {"arc": "a2", "node": 1},
        {"arc": "a6", "node": 5, "tie": True, "p": rng.choice([1, 0.8])},
    ]
    isolation = {"devices": devices, "switching": 1} if seed % 2 else {}
    return {"network": arcs, "source": ["S", "T"], "node_data": nodes, **isolation}


def test_supply_importance_and_improve_add_what_outages_shows():
    shed = 0
    for seed in range(rounds(40)):
        grid = random_grid(seed)
        plain, rated = (supply(**grid, ratings=ratings) for ratings in (False, True))
        before, after = (outages(**grid, ratings=ratings).totals for ratings in (False, True))
        shed += after.saidi > before.saidi * 1.01
        for index in ("saidi", "saifi", "ens"):
            added = getattr(after, index) - getattr(before, index)
            assert getattr(rated, index) == pytest.approx(getattr(plain, index) + added, rel=1e-9)
        assert plain.exact and not rated.exact and "one fault at a time" in " ".join(rated.notes)
        spare = [{"arc": "a1", "repair": 1.5}]
        plan = improve(**grid, ratings=True, by="saidi", candidates=spare)
        renewed = supply(**grid, ratings=True, arc_data={"a1": {"repair": 1.5}})
        assert close(plan.before, rated.saidi) and close(plan.after, renewed.saidi) and not plan.exact
        perfect = supply(**grid, ratings=True, arc_data={"a1": {"rate": 0}})
        (row,) = (row for row in importance(**grid, ratings=True, by="saidi") if row.component == "a1")
        assert close(row.benefit, rated.saidi - perfect.saidi, 6)
        assert close(improve(**grid, ratings=True, by="saifi", budget=0).before, rated.saifi, 6)
    assert shed > 5


def test_each_says_whether_it_has_used_the_ratings():
    grid = random_grid(1) | {"arc_data": {"a4": {"capacity": 5}}}
    for result in (supply(**grid), importance(**grid, by="saidi"), improve(**grid, by="ens", budget=0)):
        assert any("any path carries any load" in note for note in result.notes)
    assert any("no more than their ratings" in note for note in simulate(**grid, ratings=True, years=9).notes)
    ample = [(u, v, data | {"capacity": 100}) for u, v, data in grid["network"]]
    assert not any("any load" in note for note in supply(**random_grid(1) | {"network": ample}).notes)
    assert "--ratings needs --by saidi" in refusal(importance, "bench:fig1", ratings=True)


def test_a_tank_is_endless_or_runs_dry_and_an_empty_one_is_warned_of():
    town = {"network": EXAMPLES / "town.yaml", "scenario": "with a tank"}
    assert any("never run dry" in note for note in (*supply(**town).notes[-2:], *importance(**town).notes))
    assert any("can run dry" in note for note in simulate(**town, years=9).notes)
    empty = [EXAMPLES / "water-nodes.csv", {"Park": {"supply": True, "storage": 0}}]
    for function in (supply, simulate):
        with pytest.warns(StreamcutWarning, match="Park starts at its minimum level"):
            function(EXAMPLES / "town.yaml", node_data=empty)


def test_outages_shows_who_is_off_before_switching():
    row = next(row for row in outages(EXAMPLES / "feeder.yaml") if row.arcs == ("main 3",))
    assert row.customers_at_first == 990 > row.customers and "Village" in row.unsupplied_at_first
    text = run("outages", EXAMPLES / "feeder.yaml").stdout
    assert "customers_at_first" in text and "Total  SAIDI 5.2" in text
    assert any("each node is one customer" in note for note in outages("bench:fig1", 1).notes)


@pytest.mark.parametrize("by", ["saifi", "saidi", "ens"])
@pytest.mark.parametrize("function", [outages, segments])
def test_by_ranks_by_a_column_that_adds_up_to_the_total(function, by):
    figures = [getattr(row, by) for row in function(EXAMPLES / "town.yaml", by=by)]
    assert figures == pytest.approx(sorted(figures, reverse=True))
    assert close(sum(figures), getattr(outages(EXAMPLES / "town.yaml").totals, by))
    assert "--by saifi needs rates" in refusal(outages, "bench:fig1", 1, by="saifi")
