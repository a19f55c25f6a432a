"""Plans to a goal, for services that miss and on ducts, against brute force over all subsets."""

import random
from itertools import combinations

import pytest

from streamcut import improve, reliability, services, supply
from tests.helpers import close, refusal, rounds

pytestmark = pytest.mark.filterwarnings("ignore::streamcut.StreamcutWarning")


def random_case(seed):
    """A ring with a duct, and works that add links, renew the duct, or take a link out of it."""
    rng = random.Random(seed)
    pairs = [(node, (node + 1) % 6) for node in range(6)] + [tuple(rng.sample(range(6), 2))]
    arcs = [(u, v, {"q": rng.choice([0.002, 0.01, 0.05]), "length": rng.randint(1, 9)}) for u, v in pairs]
    duct = {"q": 0.02, "arcs": rng.sample([f"a{number}" for number in range(1, 8)], 3)}
    works = [
        {"from": u, "to": v, "q": rng.choice([0.001, 0.3]), "length": rng.randint(1, 4)}
        for u, v in (rng.sample(range(6), 2) for _ in range(3))
    ]
    works += [{"group": "duct", "q": 0.002}, {"group": "duct", "arc": duct["arcs"][0]}]
    return (
        rng,
        arcs,
        duct,
        [work | {"name": f"w{at}", "cost": rng.randint(1, 9)} for at, work in enumerate(works)],
    )


def built(arcs, duct, works):
    """By hand, and not by the code under test."""
    arcs = [
        *arcs,
        *((w["from"], w["to"], {"q": w["q"], "length": w["length"]}) for w in works if "from" in w),
    ]
    leaving = {work.get("arc") for work in works}
    q = min([duct["q"], *(work["q"] for work in works if "group" in work and "q" in work)])
    return arcs, {"duct": {"q": q, "arcs": [arc for arc in duct["arcs"] if arc not in leaving]}}


PROTECTED = {"routing": "protected", "target": 0.998}
MEASURES = {
    "unreliability": ({"all_terminal": True}, lambda *a, **k: reliability(*a, **k).unreliability),
    "saidi": ({"source": 0}, lambda *a, **k: supply(*a, **k).saidi),
    "traffic": (PROTECTED, lambda *a, **k: services(*a, **k).lost_traffic),
    "missing": (PROTECTED, lambda *a, **k: services(*a, **k).missing),
}


@pytest.mark.parametrize("by", MEASURES)
def test_the_cheapest_plan_is_that_of_brute_force(by):
    options, measure = MEASURES[by]
    unreachable = worsened = 0
    for seed in range(rounds(12)):
        rng, arcs, duct, works = random_case(seed)
        figures = {}
        for plan in (plan for size in range(6) for plan in combinations(works, size)):
            network, groups = built(arcs, duct, plan)
            names = frozenset(work["name"] for work in plan)
            figures[names] = measure(network, groups=groups, **options), sum(work["cost"] for work in plan)
        worsened += any(figure > figures[frozenset()][0] * 1.001 for figure, _ in figures.values())
        goal = rng.choice(sorted(figures.values()))[0] * 1.0001 if seed % 4 else 0
        budget = 9 if seed % 3 == 0 else None
        result = improve(
            arcs, groups={"duct": duct}, candidates=works, by=by, goal=goal, budget=budget, **options
        )
        allowed = [(figure, cost) for figure, cost in figures.values() if cost <= (budget or 99)]
        costs = [cost for figure, cost in allowed if figure <= goal]
        assert result.reached == bool(costs) and result.optimal and result.budget == budget
        if costs:
            assert result.cost == result.least_cost == min(costs)
        else:
            unreachable += 1
            assert result.after == pytest.approx(min(allowed)[0]) and result.least_cost is None
            assert "all the works together" in result.notes[-1] and (
                result.left or by == "unreliability" or by == "traffic"
            )
        chosen = frozenset(step.name for step in result.chosen)
        before = result.before
        for step in result.chosen:
            assert step.if_dropped == pytest.approx(figures[chosen - {step.name}][0])
            assert step.gain == pytest.approx(before - step.after)
            before = step.after
    assert unreachable and (worsened or by in ("unreliability", "saidi"))


def test_an_option_of_services_means_traffic_and_says_how_many_miss():
    result = improve(
        "bench:bridge", p=0.99, routing="single", target=0.985, candidates=[{"from": 1, "to": 4}]
    )
    assert (result.by, result.reached, result.budget, result.is_default_budget) == ("traffic", None, 1, True)
    assert (result.missing_before, result.missing_after) == (1, 0)
    assert "needs a target" in refusal(improve, "bench:bridge", p=0.9, by="missing")


def test_a_step_that_others_need_says_so():
    arcs = [("S", "A"), ("A", "B"), ("B", "T")]
    devices = [
        {"arc": "a1", "node": "S", "kind": "breaker"},
        {"arc": "a2", "node": "A", "name": "switch"},
        {"arc": "a3", "node": "B", "tie": True, "name": "tie"},
    ]
    works = [
        {"device": "tie", "switching": 0.1, "name": "first"},
        {"device": "switch", "switching": 0.1, "name": "second"},
    ]
    question = {
        "devices": devices,
        "arc_data": {"a2": {"rate": 0}, "a3": {"rate": 0}},
        "rate": 1,
        "repair": 9,
    }
    result = improve(arcs, ["S", "T"], "B", by="saidi", candidates=works, budget=2, switching=2, **question)
    first, second = result.chosen
    assert first.gain == pytest.approx(0, abs=1e-9) and first.needed_by == (second.name,)
    assert close(first.if_dropped, result.before) and second.gain > 1 and not second.needed_by


CITIES = [
    ("Aue", "Bad-Ems", {"length": 10}),
    ("Bad-Ems", "Celle", {"length": 4}),
    ("Aue", "Celle", {"length": 5}),
]


def names_of(candidates, **options):
    result = improve(CITIES, "Aue", by="saidi", p=0.9, candidates=candidates, budget=1e6, **options)
    return {step.name: step.cost for step in result.chosen}


def test_patterns_and_a_cost_for_each_km():
    renewals = names_of([{"name": "renew", "arc": "a?", "p": 0.99, "cost_per_km": 2, "cost": 1}])
    assert renewals == {"renew: a1": 21, "renew: a2": 9, "renew: a3": 11}
    assert names_of([{"arc": "Celle - Bad-Ems", "p": 0.99, "Cost (EUR/km)": 3}]) == {"a2-renewed": 12}
    valves = names_of([{"arc": "*", "node": "*"}], devices=[{"arc": "a1", "node": "Aue"}])
    assert valves.keys() == {"a1@Bad-Ems", "a2@Bad-Ems", "a2@Celle", "a3@Aue", "a3@Celle"}
    assert "no length" in refusal(
        improve, "bench:bridge", p=0.9, candidates=[{"arc": "*", "p": 1, "cost_per_km": 1}]
    )


def test_a_real_name_outranks_a_pattern():
    arcs = [(1, 2, {"name": "a*"}), (2, 3, {"name": "ab"})]
    result = improve(arcs, 1, 3, p=0.9, candidates=[{"arc": "a*", "p": 0.99}], budget=5)
    assert [step.arc for step in result.chosen] == ["a*"]


def test_a_table_of_groups_may_have_a_row_for_each_member(tmp_path):
    path = tmp_path / "ducts.csv"
    path.write_text("duct,from,to,q\nriver,Aue,Bad-Ems,0.1\nriver,Celle,Aue,\n")
    by_names = reliability(CITIES, "Aue", "Celle", p=0.9, groups={"river": {"q": 0.1, "arcs": ["a1", "a3"]}})
    assert reliability(CITIES, "Aue", "Celle", p=0.9, groups=path) == by_names
    by_text = {"river": {"q": 0.1, "arcs": ["Aue - Bad-Ems", "Aue-Celle"]}}
    assert reliability(CITIES, "Aue", "Celle", p=0.9, groups=by_text) == by_names
    path.write_text("duct,from,to,q\nriver,Aue,Bad-Ems,0.1\nriver,Celle,Aue,0.2\n")
    assert "line 3: the group 'river' has another probability" in refusal(reliability, CITIES, groups=path)


def test_works_on_a_duct_are_saved(tmp_path):
    works = [{"group": "river", "arc": "a1"}, {"group": "river", "q": 0.01}]
    groups = {"river": {"q": 0.1, "arcs": ["a1", "a2", "a3"]}}
    result = improve(
        CITIES,
        "Aue",
        by="saidi",
        p=0.9,
        groups=groups,
        candidates=works,
        budget=2,
        save=tmp_path / "new.yaml",
    )
    assert {step.kind for step in result.chosen} == {"rerouting", "group renewal"}
    assert close(supply(tmp_path / "new.yaml").saidi, result.after)


def test_many_valves_in_a_mesh_are_ranked_as_greedy_would():
    rng = random.Random(1)
    arcs = [(rng.randrange(max(node - 4, 0), node), node) for node in range(1, 30)] + [(3, 20), (9, 27)]
    devices = [{"arc": f"a{number}", "node": arcs[number - 1][1]} for number in (1, 9, 17, 30)]
    question = {"devices": devices, "rate": 0.01, "repair": 5}
    sites = [{"arc": f"a{at}", "node": end} for at, arc in enumerate(arcs, 1) for end in arc]
    best = min(supply(arcs, 0, **question | {"devices": [*devices, site]}).saidi for site in sites)
    assert close(improve(arcs, 0, by="saidi", candidates=[{"arc": "*", "node": "*"}], **question).after, best)
