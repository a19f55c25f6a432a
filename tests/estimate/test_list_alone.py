"""A list of cuts with no network, which is then the system."""

import json
import math
from fractions import Fraction
from pathlib import Path

import pytest

from streamcut import IET, Bounds, StreamcutWarning, count_mcs, importance, reliability, save_mcs, stream_mcs
from streamcut.estimate.prove import union
from tests.estimate.test_union import brute_force, random_family
from tests.helpers import close, holds, refusal, rounds, run

LISTS = Path(__file__).parents[1] / "data" / "lists"
EVENTS = LISTS / "events.csv"


def family(seed):
    rng, cuts, failures = random_family(seed)
    return rng, cuts, failures, {member: float(q) for member, q in enumerate(failures)}


@pytest.mark.parametrize("name", ["python.txt", "sum.txt", "raven.csv", "pfta.tsv", "openfta.txt"])
def test_the_layouts_with_a_table_of_events(name):
    listed = reliability(cuts=LISTS / name, arc_data=EVENTS).listed
    assert listed.exact and listed.complete is None
    assert close(listed.probability, 0.0656) and close(listed.rare_event, 0.074)
    assert close(listed.mcub, 0.0722144, 6)


@pytest.mark.parametrize(("name", "truth"), [("braces", 0.02152), ("incidence", 0.028), ("bits", 0.0199)])
def test_the_layouts_with_one_probability(name, truth):
    result = run("reliability", "--cuts", LISTS / f"{name}.txt", "--q", 0.1, "--json")
    assert close(json.loads(result.stdout)["unreliability"], truth)


@pytest.mark.parametrize("seed", range(rounds(100)))
def test_any_family_against_brute_force(seed):
    _, cuts, failures, q = family(seed)
    truth = brute_force(cuts, failures)
    for kind in (IET, Bounds):
        estimator = kind(q=q)
        for cut in cuts:
            estimator.add(cut)
        assert estimator.finish().exact and close(estimator.finish().unreliability, truth)
    sets = list(dict.fromkeys(frozenset(map(str, cut)) for cut in cuts))
    minimal = [cut for cut in sets if not any(other < cut for other in sets)]
    assert [frozenset(cut) for cut in stream_mcs(cuts=cuts)] == minimal
    assert count_mcs(cuts=cuts, max_order=3) == sum(len(cut) <= 3 for cut in minimal)


@pytest.mark.filterwarnings("ignore:.*the bounds are wide")
@pytest.mark.parametrize("seed", range(rounds(100)))
def test_importance_against_brute_force(seed):
    rng, cuts, failures, q = family(seed)
    memory = 1024 if seed % 2 else union.NODE_BYTES * rng.randint(10, 120) / 2**20
    rows = importance(cuts=cuts, q=q, memory_limit=memory)
    assert {row.component for row in rows} == {str(member) for cut in cuts for member in cut}
    for row in rows:
        at = int(row.component)
        failed, working = (
            brute_force(cuts, [*failures[:at], Fraction(state), *failures[at + 1 :]]) for state in (1, 0)
        )
        assert row.birnbaum_lower * (1 - 1e-6) <= failed - working <= row.birnbaum_upper * (1 + 1e-6)
        assert row.edge is None
        if row.exact and working:
            assert close(row.rrw, brute_force(cuts, failures) / working)


def test_rates_give_the_outages_of_the_network_that_the_list_came_from():
    rates = {"rate": 2, "repair": 100}
    alone = reliability(cuts=stream_mcs("bench:bridge"), **rates)
    assert close(alone.frequency, reliability("bench:bridge", **rates).frequency)


def test_bounds_keeps_few_cuts_while_members_keep_coming():
    bounds = Bounds(q=0.01)
    for number in range(500):
        bounds.add((f"left{number}", f"right{number}"))
    assert holds(bounds.estimate(), -math.expm1(500 * math.log1p(-1e-4)))
    assert bounds.estimate().listed.cuts is None


def test_enum_writes_it_without_repeats_and_supersets():
    text = "pump valve\ntank\nvalve pump\ntank pump\n"
    assert run("enum", "--cuts", "-", "--format", "text", input=text).stdout == "pump valve\ntank\n"
    first = run("enum", "--cuts", "-", "--q", 0.1, "--sort", "order", input=text).stdout.splitlines()[0]
    assert json.loads(first) == {"order": 1, "arcs": ["tank"], "probability": 0.1}


def test_a_member_with_no_probability_is_named_with_its_line(tmp_path):
    path = tmp_path / "cuts.txt"
    path.write_text("pumpA valve\n\npumpB fan\n")
    assert "line 3: no probability for 'fan'" in refusal(reliability, cuts=path, arc_data=EVENTS)
    iet = IET(q={"pump": 0.1, "valve": 0.2})
    iet.add(["pump", "valve"])
    assert "item 2: no probability for 'fan'" in refusal(iet.add, ["fan"])
    assert close(iet.estimate().unreliability, 0.02)


def test_what_needs_a_network_is_refused(tmp_path):
    cuts = [("pump", "valve")]
    assert "there is no network" in refusal(reliability, p=0.9)
    assert "--node-p needs a network" in refusal(reliability, cuts=cuts, p=0.9, node_p=0.9)
    assert "needs a network" in refusal(importance, cuts=cuts, p=0.9, by="saidi")
    assert "needs a network" in refusal(save_mcs, None, tmp_path / "out.csv", cuts=cuts, fields="edges")
    assert "in place of a network" in refusal(count_mcs, "bench:bridge", cuts=cuts)
    assert "no cut in it" in refusal(reliability, cuts=[], p=0.9)


@pytest.mark.parametrize("ending", ["parquet", "xml"])
def test_a_file_that_was_cut_short_says_so(ending, tmp_path):
    path = tmp_path / f"cuts.{ending}"
    save_mcs("bench:bridge", path, max_order=2, limit=5)
    with pytest.warns(StreamcutWarning, match="written with --max-order 2 --limit 5, so it may lack cuts"):
        assert close(reliability(cuts=path, q=0.1).unreliability, 0.0199)
