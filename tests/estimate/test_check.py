"""`check`: a fault of each kind, put into a right list, is found and nothing else is."""

import json
import random

import pytest

from streamcut import StreamcutWarning, check_cuts, count_mcs, save_mcs, stream_batches, stream_mcs
from streamcut.estimate.lists import check
from tests.helpers import refusal, rounds, run

BRIDGE = [("a1", "a2"), ("a4", "a5"), ("a1", "a3", "a5"), ("a2", "a3", "a4")]


def counts(result):
    return result.missing, result.duplicates, result.not_minimal, result.not_cuts


@pytest.mark.parametrize("seed", range(rounds(30)))
def test_each_planted_fault_is_found(seed):
    rng = random.Random(seed)
    network = "bench:grid-3x3"
    options = rng.choice(
        [{}, {"failing": "both"}, {"all_terminal": True}, {"directed": True}, {"max_hops": 4}]
    )
    right = [[*cut.arcs, *(f"[{node}]" for node in cut.nodes)] for cut in stream_mcs(network, **options)]
    rng.shuffle(right)
    assert check_cuts(network, cuts=right, **options).ok

    missing, repeated, larger, smaller = rng.sample(right, 4)
    spare = rng.choice([f"a{number}" for number in range(1, 13) if f"a{number}" not in larger])
    cuts = [cut for cut in right if cut is not missing] + [repeated[::-1], [*larger, spare], smaller[1:]]
    result = check_cuts(network, cuts=cuts, **options)
    assert (result.ok, counts(result), result.expected) == (False, (1, 1, 1, 1), len(right))
    lines = {
        "duplicate": len(cuts) - 2,
        "not minimal": len(cuts) - 1,
        "not a cut": len(cuts),
        "missing": None,
    }
    assert {fault.fault: fault.line for fault in result.faults} == lines
    assert set(map(str, result.faults[-1].cut)) == {name.strip("[]") for name in missing}


def test_a_repeat_does_not_pass_for_a_missing_cut():
    assert counts(check_cuts("bench:bridge", cuts=[BRIDGE[0]] * 4)) == (3, 3, 0, 0)


def test_the_reasons_can_be_verified():
    result = check_cuts("bench:bridge", cuts=[*BRIDGE[1:], ("a1", "a5"), ("a3", "a4", "a5"), ("a5", "a4")])
    assert [fault.reason for fault in result.faults] == [
        "a path is left: a2 a3 a4",
        "it is still a cut without a3",
        "it is at line 1 already",
        "it leaves only 1 on the source's side",
    ]


def test_cuts_as_records_batches_ends_and_numbers():
    edges = [cut.edges for cut in stream_mcs("bench:bridge")]
    numbers = [{1, 2}, {4, 5}, {1, 3, 5}, {2, 3, 4}]
    for cuts in (stream_mcs("bench:bridge"), stream_batches("bench:bridge"), edges, numbers):
        assert check_cuts("bench:bridge", cuts=cuts).ok


def test_a_node_and_an_arc_of_one_name_stay_apart(tmp_path):
    network = [("s", "x", {"name": "x"}), ("x", "t", {"name": "y"})]
    for ending in ("jsonl", "csv"):
        save_mcs(network, tmp_path / f"cuts.{ending}", failing="both")
        with pytest.warns(StreamcutWarning, match="'x' can each mean two"):
            assert check_cuts(network, cuts=tmp_path / f"cuts.{ending}", failing="both").ok


def test_max_order_expects_only_the_small_cuts():
    assert check_cuts("bench:bridge", cuts=BRIDGE[:2], max_order=2).ok
    result = check_cuts("bench:bridge", cuts=BRIDGE, max_order=2)
    assert result.ok and result.expected == 2 and "2 minimal cuts beyond" in result.notes[-1]


def test_too_many_missing_cuts_are_counted(monkeypatch):
    monkeypatch.setattr(check, "MOST_MISSING", 5)
    last = [("a105", "a112")]
    assert last[0] in [cut.arcs for cut in stream_mcs("bench:grid-8x8", max_order=2)]
    result = check_cuts("bench:grid-8x8", cuts=last)
    assert (result.missing, len(result.faults)) == (count_mcs("bench:grid-8x8") - 1, 5)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (dict(cuts=[("a1", "a9")]), "cuts, item 1: 'a9' is no component"),
        (dict(cuts=[(), ("a1", "[2]")]), "cuts, item 2: '[2]' cannot fail here"),
        (dict(cuts=["a1"]), "'a1' is no cut"),
        (dict(cuts=BRIDGE, demand=1, capacity=1), "check cannot be combined with --demand"),
        (dict(cuts=BRIDGE, time_limit=0), "before a verdict"),
    ],
)
def test_refusals(given, message):
    assert message in refusal(check_cuts, "bench:bridge", **given)


def test_the_command_takes_a_pipe_and_sets_its_status():
    listed = run("enum", "bench:fig1").stdout
    assert "the list is right" in run("check", "bench:fig1", "--cuts", "-", input=listed).stdout
    short = listed.split("\n", 1)[1]
    record = json.loads(run("check", "bench:fig1", "--cuts", "-", "--json", input=short, status=4).stdout)
    assert (record["ok"], record["missing"], record["faults"][0]["line"]) == (False, 1, None)
