"""Every task under every combination of models agrees with the brute force, or is refused by name."""

import itertools
import json
import re
from collections import Counter
from dataclasses import replace

import attrs
import grimp
import networkx as nx
import pytest
from helpers import BRIDGE, ROOT, close, holds, refusal
from oracle import Model, components

from streamcut import (
    StreamcutError,
    check_cuts,
    count_mcs,
    importance,
    improve,
    outages,
    reliability,
    reliability_function,
    reliability_polynomial,
    services,
    stream_mcs,
    stream_mps,
    supply,
)
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.estimate.measures.importance import rank
from streamcut.estimate.reliability.methods import refine
from streamcut.model.criteria import (
    AllSinks,
    AnySink,
    AsListed,
    Criterion,
    MeetsDemand,
    NoSeparator,
    ShortPath,
    Terminals,
    Traffic,
)
from streamcut.model.cut import Records
from streamcut.pose import engines
from streamcut.pose.engines import Trait
from streamcut.stream.listing import listing_of
from streamcut.sweep.count import count_sweep
from streamcut.sweep.sweeps import Sweeps
from streamcut.write.fields import FIELDS

ARCS = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 4), (3, 4)]


class Unparted(Model):
    def works(self, failed):
        left = set(self.nodes) - set(failed)
        return not left or self.reached(failed, [min(left)]) == left


class WithinThreeHops(Model):
    def works(self, failed):
        for name in self.groups.keys() & failed:
            failed = {*failed, *self.groups[name]["arcs"]}
        graph = nx.DiGraph()
        graph.add_nodes_from(self.nodes)
        for number, (u, v, one_way, _) in enumerate(self.arcs, 1):
            if not {f"a{number}", u, v} & set(failed):
                graph.add_edges_from([(u, v)] if one_way else [(u, v), (v, u)])
        near = nx.multi_source_dijkstra_path_length(graph, set(self.sources), cutoff=3)
        return bool(near.keys() & set(self.sinks))


def drawn(kind, traits):
    """The oracle's model, and streamcut's options for it."""
    arcs = [(u, v, Trait.ONE_WAY in traits and u == 1, 0.9 - u / 10) for u, v in ARCS]
    sources, sinks = (
        [0, 1][: 1 + (Trait.SEVERAL_SOURCES in traits)],
        [4, 3][: 1 + (Trait.SEVERAL_SINKS in traits)],
    )
    model = Model(list(range(5)), arcs, sources, sinks, all_sinks=kind is AllSinks)
    model.node_p = {2: 0.8} if Trait.FAILING_NODES in traits else {}
    model.groups = {"g": {"p": 0.9, "arcs": ["a1", "a5"], "nodes": []}} if Trait.GROUPS in traits else {}
    model.terminals = [0, 3, 4] if kind is Terminals else []
    if kind is NoSeparator:
        model = Unparted(**vars(model) | {"node_p": dict.fromkeys(range(5), 0.8), "failing": "nodes"})
        return model, {"separators": True, "groups": model.groups or None}
    if kind is ShortPath:
        return WithinThreeHops(**vars(model)), model.options | {"max_hops": 3}
    return model, model.options | ({"demand": 1, "capacity": 1} if kind is MeetsDemand else {})


def lists_cuts(**own):
    def check(model, options):
        assert Counter(map(components, stream_mcs(model.network, **options, **own))) == Counter(model.cuts)

    return check


def sums(method):
    def check(model, options):
        assert holds(reliability(model.network, method=method, **options), model.unreliability())

    return check


def counts(model, options):
    assert count_mcs(model.network, **options) == len(model.cuts)


def ranks(model, options):
    for row in importance(model.network, **options):
        failed, working = (model.unreliability(component=row.component, p=p) for p in (0, 1))
        assert row.birnbaum == pytest.approx(failed - working, abs=1e-12)


def has_sides(model, options):
    for cut in stream_mcs(model.network, **options):
        assert cut.source_side == model.reached(
            components(cut), [min(cut.source_side)] * ("separators" in options)
        )


def supplies(model, options):
    for row in supply(model.network, **options).nodes:
        assert close(row.unreliability, replace(model, sinks=[row.node]).unreliability())


def lists_paths(model, options):
    names = list(model.components)
    sets = (set(some) for size in range(len(names) + 1) for some in itertools.combinations(names, size))
    enough = [some for some in sets if all(some & cut for cut in model.cuts)]
    least = [frozenset(some) for some in enough if not any(other < some for other in enough)]
    found = (frozenset((*path.arcs, *path.nodes)) for path in stream_mps(model.network, **options))
    assert Counter(found) == Counter(least)


def counts_states(model, options):
    working = 2 ** len(model.components) - len(model.failures)
    assert sum(reliability_polynomial(model.network, **options).counts) == working


def samples(model, options):
    sampled = reliability(model.network, method="sample", samples=20_000, **options).sampled
    assert abs(sampled.unreliability - model.unreliability()) < sampled.upper - sampled.lower


def improves(model, options):
    result = improve(model.network, budget=1, **options)
    gains = (
        (model.unreliability(component=name, p=0) - model.unreliability(component=name, p=1)) * p * (1 - p)
        for name, p in model.components.items()
        if str(name).startswith("a")
    )
    assert close(result.before, model.unreliability()) and result.optimal
    assert close(result.after, model.unreliability() - max(gains))


def keeps(model, options):
    function = reliability_function(model.network, **options)
    chances = [float(1 - model.components[name]) for name in function.components]
    assert close(function.unreliability(chances), model.unreliability())


def lists_outages(model, options):
    singles = {
        name for row in outages(model.network, **options) for name in (*row.arcs, *row.nodes, *row.groups)
    }
    assert singles == {name for cut in model.cuts if len(cut) == 1 for name in cut}


def checks_a_list(model, options):
    cuts = [list(cut) for cut in model.cuts]
    assert check_cuts(model.network, cuts=stream_mcs(model.network, **options), **options).ok
    assert check_cuts(model.network, cuts=[], **options).missing == len(cuts)


def sums_a_list(model, options):
    cuts = list(stream_mcs(model.network, **options))
    whole = reliability(model.network, cuts=cuts[::-1], **options)
    assert whole.exact and whole.listed.complete and close(whole.unreliability, model.unreliability())
    part = reliability(model.network, cuts=cuts[1:], **options)
    assert part.listed.complete is False and holds(part, model.unreliability())


CHECKS = {
    engines.BY_A_LIST: [sums_a_list, sums("iet")],
    engines.CHECKING: [checks_a_list],
    engines.FAULTS: [lists_outages],
    engines.KEEPING: [keeps],
    engines.IMPROVING: [improves],
    engines.PATHS: [lists_paths],
    engines.POLYNOMIAL: [counts_states],
    engines.BY_SAMPLES: [samples],
    engines.LISTING: [lists_cuts(), lists_cuts(algorithm="auto"), counts],
    engines.SORTING: [lists_cuts(sort="probability")],
    engines.SPLITTING: [lists_cuts(jobs=2), lists_cuts(shard="1/1")],
    engines.BY_DIAGRAM: [lists_cuts(algorithm="diagram")],
    engines.BY_THE_PAPER: [lists_cuts(algorithm="bat"), lists_cuts(algorithm="rbat")],
    engines.SIDES: [has_sides],
    engines.SUMMING: [sums("auto"), sums("exact"), ranks],
    engines.BY_BOUNDS: [sums("bounds")],
    engines.SUPPLY: [supplies],
}
OF_SUPPLY = (engines.SUPPLY, engines.FAULTS)
TASKS = {task for task in vars(engines).values() if isinstance(task, engines.Task)}
FEATURES = {one for task in TASKS for engine in task.engines for case in engine.cases for one in case}
# Services are asked for in their own way, and have a test of their own below.
# test_list_alone.py has the oracle of a list with no network.
KINDS = sorted(FEATURES - {*Trait, Traffic, AsListed}, key=lambda kind: kind.__name__)
# test_devices.py has the oracle of devices.
DRAWN = (Trait.ONE_WAY, Trait.FAILING_NODES, Trait.GROUPS, Trait.SEVERAL_SOURCES, Trait.SEVERAL_SINKS)
NAMES = "|".join(
    [
        *(trait.value for trait in Trait),
        "--(terminals|all-sinks|separators|demand|max-hops)",
        "a limit on hops",
    ]
)


@pytest.mark.parametrize("kind", KINDS)
def test_every_combination_agrees_with_brute_force_or_is_refused_by_name(kind):
    assert CHECKS.keys() == set(engines.TASKS) == TASKS
    for size in range(len(DRAWN) + 1):
        for traits in itertools.combinations(DRAWN, size):
            model, options = drawn(kind, traits)
            try:
                problem = load_problem(model.network, **options)
            except StreamcutError:
                assert re.search(NAMES, refusal(load_problem, model.network, **options))
                continue
            for task, checks in CHECKS.items():
                for check in checks:
                    if task.serves(problem):
                        check(model, options)
                    elif task is engines.FAULTS and kind is ShortPath:
                        continue  # there a limit asks about services
                    elif task in OF_SUPPLY and kind is AnySink:  # they ask for every sink themselves
                        check(replace(model, all_sinks=True), options)
                    else:
                        assert re.search(NAMES, refusal(check, model, options)), (task.title, traits)


@pytest.mark.parametrize("kind", KINDS)
def test_devices_at_every_end_change_nothing_or_are_refused_by_name(kind):
    for traits in ((), (Trait.ONE_WAY,), (Trait.SEVERAL_SOURCES, Trait.SEVERAL_SINKS)):
        model, options = drawn(kind, traits if kind in (AnySink, AllSinks) else ())
        options["devices"] = [
            {"arc": arc.name, "node": end} for arc in model.network.arcs for end in arc.edge
        ]
        if kind not in (AnySink, AllSinks):
            assert re.search(f"{NAMES}|--devices", refusal(load_problem, model.network, **options))
            continue
        problem = load_problem(model.network, **options)
        for task, checks in CHECKS.items():
            for check in checks:
                if task.serves(problem):
                    check(model, options)
                elif task in OF_SUPPLY:
                    check(replace(model, all_sinks=True), options)
                else:
                    assert re.search(f"{NAMES}|--devices", refusal(check, model, options))


def test_every_combination_of_a_service_agrees_with_brute_force():
    def serves(model, options):
        del options["by"]
        assert close(services(model.network, **options).lost_traffic, model.unreliability())

    def fails(model, options):
        del options["by"]
        lists_outages(model, options)

    checks = {engines.SUMMING: [ranks, serves], engines.IMPROVING: [improves], engines.FAULTS: [fails]}
    for size in range(4):
        for traits in itertools.combinations((Trait.ONE_WAY, Trait.FAILING_NODES, Trait.GROUPS), size):
            model, _ = drawn(Traffic, traits)
            problem = load_problem(model.network, **model.options)
            problem = attrs.evolve(
                problem, criterion=Traffic(services=(), spared=frozenset(), by_length=False)
            )
            assert {task for task in TASKS if task.serves(problem)} == checks.keys()
            for check in itertools.chain(*checks.values()):
                check(model, {"by": "traffic", "traffic": [(0, 4)], "groups": model.groups or None})


def test_only_the_engines_that_declare_ratings_serve_them():
    problem = load_problem(BRIDGE, p=0.9, all_sinks=True, capacity=1, ratings=True)
    serving = {task.title.split("`")[1] for task in TASKS if task.serves(problem)}
    assert serving == {"outages", "supply", "improve", "reliability"}
    assert "services cannot be combined with --ratings" in refusal(
        outages, BRIDGE, routing="free", ratings=True
    )


def test_an_engine_refuses_what_it_has_not_declared():
    problem = load_problem(BRIDGE, p=0.9, demand=1, capacity=1)
    assert "cannot be combined with --demand" in refusal(Sweeps, problem, Budget.of())
    assert count_sweep(problem, 1e9) is None


def test_a_new_criterion_is_one_class_and_its_row(monkeypatch):
    class TwoSinks(Criterion):
        @staticmethod
        def wording():
            return "two sinks of several"

        def structure(self, components):
            return lambda failed: (
                len(set(components.graph.reach(self.sources, failed, False)) & set(self.sinks)) > 1
            )

    class Oracle(Model):
        def works(self, failed):
            return len(self.reached(failed) & set(self.sinks)) > 1

    model = Oracle(**vars(drawn(AnySink, [Trait.FAILING_NODES, Trait.GROUPS])[0]) | {"sinks": [2, 3, 4]})
    problem = attrs.evolve(load_problem(model.network, **model.options), criterion=TwoSinks((0,), (2, 3, 4)))
    assert "two sinks of several" in refusal(listing_of, problem)
    monkeypatch.setattr(engines.STRUCTURE, "cases", (engines.STRUCTURE.cases[0] | {TwoSinks},))
    assert Counter(map(components, Records(listing_of(problem).batches(), problem))) == Counter(model.cuts)
    for method in ("auto", "exact"):
        assert close(
            list(refine(problem, method, None, Budget.of()))[-1].unreliability, model.unreliability()
        )
    for row in rank(problem, None, Budget.of()).rows:
        assert close(row.raw * model.unreliability(), model.unreliability(component=row.component, p=0))
    assert "two sinks of several" in refusal(listing_of, problem, jobs=2)


def table():
    """What docs/methods.md must show."""
    columns = {
        "Source and sink": {AnySink},
        "`--terminals`, `--all-terminal`": {Terminals, Trait.SEVERAL_SINKS},
        "`--all-sinks`": {AllSinks, Trait.SEVERAL_SINKS},
        "`--separators`": {NoSeparator},
        "`--demand`": {MeetsDemand},
    }
    traits = [trait for trait in Trait if not trait.name.startswith("SEVERAL")]
    lines = [["", *columns, *(trait.value.capitalize() for trait in traits)]]
    for task in engines.TASKS:
        cases = [case for engine in task.engines for case in engine.cases]
        served = [
            any(case >= features for case in cases)
            for features in (*columns.values(), *({one} for one in traits))
        ]
        lines.append([task.title, *("yes" if one else "no" for one in served)])
    rows = [f"| {' | '.join(line)} |" for line in lines]
    return "\n".join([rows[0], "|---" * len(lines[0]) + "|", *rows[1:]])


def test_the_docs_show_the_table():
    assert table() in (ROOT / "docs" / "methods.md").read_text("utf-8"), table()


def test_the_schema_has_every_field():
    properties = json.loads((ROOT / "formats" / "cut.schema.json").read_text())["properties"]
    assert {
        name: "array" if one.get("type") == "array" or "$ref" in one else ""
        for name, one in properties.items()
    } == {name: "array" * field.is_list for name, field in FIELDS.items()}


def test_no_file_is_in_a_cycle_of_imports():
    imports = grimp.build_graph("streamcut", cache_dir=None)
    graph = nx.DiGraph(
        (one, other) for one in imports.modules for other in imports.find_modules_directly_imported_by(one)
    )
    graph.remove_node("streamcut")  # it names the public functions for type checkers, and imports none
    graph.remove_edge("streamcut.model.network", "streamcut.write.networks")  # to_networkx, once it is called
    assert not list(itertools.islice(nx.simple_cycles(graph), 3))
