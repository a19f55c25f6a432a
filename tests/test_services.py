"""Services and limits on paths, against brute force and NetworkX."""

import itertools
import math
import random
from collections import Counter

import networkx as nx
import pandas as pd
import pytest
import topohub
from helpers import refusal, rounds, run

from streamcut import (
    StreamcutWarning,
    count_mcs,
    count_mps,
    importance,
    improve,
    outages,
    read_network,
    reliability,
    report,
    services,
    stream_mcs,
    stream_mps,
    supply,
    write_network,
)
from streamcut.base import tuning

GERMANY = dict(rate_per_km=0.002, repair=12)


def near(value, rel=1e-8):
    return pytest.approx(value, rel=rel, abs=1e-14)


class Drawn:
    """A small network, with parallel and one-way arcs, a duct and failing nodes."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.nodes = list("abcde")
        pairs = [*itertools.pairwise(self.nodes), *(rng.sample(self.nodes, 2) for _ in range(3))]
        one_way = rng.choice([0, 0, 0.2])
        self.arcs = {
            f"L{at}": (u, v, rng.randint(1, 9), rng.random() < one_way) for at, (u, v) in enumerate(pairs)
        }
        self.rates = {name: rng.choice([5, 90]) for name in self.arcs}
        self.options = dict(
            network=[
                (
                    u,
                    v,
                    {"name": name, "length (km)": km, "directed": way, "rate": self.rates[name], "repair": 9},
                )
                for name, (u, v, km, way) in self.arcs.items()
            ]
        )
        self.duct, self.spares_ends = rng.sample(sorted(self.arcs), 2) * (seed % 2), seed % 3 == 1
        if self.duct:
            self.rates["duct"] = 7
            self.options["groups"] = {"duct": {"arcs": self.duct, "rate": 7, "repair": 9}}
        if self.spares_ends:
            self.rates |= dict.fromkeys(self.nodes, 3)
            self.options |= dict(node_rate=3, node_repair=9)
        elif seed % 3:
            self.rates["c"] = 3
            self.options["node_data"] = {"c": {"rate": 3, "repair": 9}}
        self.q = {name: 9 / (9 + 8760 / rate) for name, rate in self.rates.items()}

    def paths(self, node, sink, seen=()):
        if node == sink:
            yield ()
        for name, (u, v, _, one_way) in self.arcs.items() if node != sink else ():
            for tail, head in [(u, v), (v, u)][: 2 - one_way]:
                if tail == node and head not in seen:
                    yield from ((name, *rest) for rest in self.paths(head, sink, (*seen, node)))

    def length(self, path):
        return sum(self.arcs[arc][2] for arc in path)

    def short(self, source, sink, max_hops=99, max_length=999, max_stretch=99):
        paths = list(self.paths(source, sink))
        most = min(max_length, max_stretch * min(map(self.length, paths), default=0))
        return [path for path in paths if len(path) <= max_hops and self.length(path) <= most]

    def needs(self, path, *ends):
        parts = {
            *path,
            *(end for arc in path for end in self.arcs[arc][:2]),
            *["duct"] * bool(set(path) & set(self.duct)),
        }
        return frozenset(parts & self.q.keys()) - set(ends * self.spares_ends)

    def down(self, needs, **fixed):
        """By inclusion and exclusion over the paths."""
        q, subsets = (
            self.q | fixed,
            (some for size in range(len(needs) + 1) for some in itertools.combinations(needs, size)),
        )
        return math.fsum(
            (-1) ** len(some) * math.prod(1 - q[one] for one in set().union(*some)) for some in subsets
        )

    def birnbaum(self, needs, name):
        return self.down(needs, **{name: 1}) - self.down(needs, **{name: 0})

    def cuts(self, needs, most):
        sets = [
            set(some)
            for size in range(most + 1)
            for some in itertools.combinations(self.q, size)
            if all(one & set(some) for one in needs)
        ]
        return {frozenset(one) for one in sets if not any(other < one for other in sets)}


@pytest.mark.parametrize(
    "question",
    [
        {},
        {"routing": "single"},
        {"routing": "protected"},
        {"max_hops": 2},
        {"max_stretch": 1.5},
        {"max_hops": 3, "max_length": 12},
        {"routing": "protected", "max_hops": 2},
    ],
    ids=str,
)
def test_every_figure_matches_the_brute_force(question):
    limits = {key: value for key, value in question.items() if key != "routing"}
    for seed in range(rounds(18)):
        drawn = Drawn(seed)
        asked, birnbaums, cuts = (
            drawn.options | {"routing": "free"} | question,
            dict.fromkeys(drawn.q, 0.0),
            {},
        )
        for row in services(**asked).services:
            short = drawn.short(row.source, row.sink, **limits)
            assert row.routes is None or (
                set(row.routes) <= set(short) and bool(row.routes) == bool(short)
            ), seed
            needs = [
                drawn.needs(path, row.source, row.sink)
                for path in (short if row.routes is None else row.routes)
            ]
            own = {name: drawn.birnbaum(needs, name) for name in drawn.q}
            assert row.unreliability == near(drawn.down(needs), 2e-6 if limits else 1e-7), seed
            assert row.frequency == pytest.approx(
                sum(own[name] * rate * (1 - drawn.q[name]) for name, rate in drawn.rates.items()),
                rel=1e-4,
                abs=1e-9,
            )
            birnbaums = {name: birnbaums[name] + own[name] for name in own}
            minimal = drawn.cuts(needs, 4)
            assert math.prod(map(drawn.q.get, row.worst)) == near(
                max(math.prod(map(drawn.q.get, cut)) for cut in minimal)
            )
            assert frozenset(row.worst) in minimal and (
                len(row.routes or ()) < 2 or set(row.shared) == needs[0] & needs[1]
            )
            for cut in (cut for cut in minimal if 0 < len(cut) < 3):
                cuts.setdefault(cut, set()).add(row.name)
        assert {row.component: row.birnbaum for row in importance(**asked, by="traffic")} == pytest.approx(
            birnbaums, rel=1e-5, abs=1e-6
        ), seed
        assert {
            frozenset(row.arcs + row.nodes + row.groups): set(row.services)
            for row in outages(**asked, max_order=2)
        } == cuts, seed


def test_routes_are_the_shortest_and_share_the_least():
    for seed in range(0, 120, 6):
        drawn = Drawn(seed)

        def cost(pair, drawn=drawn):
            parts = [{*path, *(end for arc in path for end in drawn.arcs[arc][:2])} for path in pair]
            return len(parts[0] & parts[-1]) * (len(pair) - 1), sum(map(drawn.length, pair))

        for routing, count in (("single", 1), ("protected", 2)):
            for row in services(**drawn.options, routing=routing).services:
                if paths := drawn.short(row.source, row.sink):
                    assert cost(row.routes) == min(map(cost, itertools.product(paths, repeat=count))), seed


@pytest.mark.parametrize(
    "limits", [{"max_hops": 3}, {"max_length": 14}, {"max_stretch": 1.4, "max_hops": 3}], ids=str
)
def test_a_limit_is_a_criterion_like_any_other(limits):
    for seed in range(30):
        drawn = Drawn(seed)
        short, asked = drawn.short("a", "e", **limits), drawn.options | limits | {"source": "a", "sink": "e"}
        needs = [drawn.needs(path, "a", "e") for path in short]
        found = [frozenset(cut.arcs + cut.nodes + cut.groups) for cut in stream_mcs(**asked)]
        assert set(found) == drawn.cuts(needs, 6) and count_mcs(**asked) == len(set(found)) == len(found), (
            seed
        )
        chances = [cut.probability for cut in stream_mcs(**asked, sort="probability", max_order=2)]
        assert chances == near(sorted(chances, reverse=True)) and len(chances) == sum(
            len(cut) < 3 for cut in found
        )
        assert (
            reliability(**asked).unreliability == near(drawn.down(needs))
            and reliability(**asked, method="exact").exact
        )
        assert all(row.birnbaum == near(drawn.birnbaum(needs, row.component)) for row in importance(**asked))
        if not drawn.duct:
            assert sorted(path.arcs for path in stream_mps(**asked)) == sorted(short) and count_mps(
                **asked
            ) == len(short)


@pytest.fixture(scope="module")
def germany():
    return read_network(nx.node_link_graph(topohub.get("sndlib/germany50"), edges="edges"))


@pytest.mark.parametrize(
    ("question", "berlin", "lost", "missing"),
    [
        ({}, 1.195587877e-14, 3.15852084e-5, 0),
        ({"routing": "single"}, 1.462767996e-3, 1.607962702, 662),
        ({"routing": "protected", "target": 0.999999}, 2.773227990e-6, 2.132309911e-3, 315),
        ({"max_stretch": 1.25}, None, 0.5613784, 406),
        ({"max_length": 700}, 1.725920241e-7, None, None),
        ({"max_hops": 5}, 6.68443420e-8, None, None),
    ],
)
def test_the_reference_values(germany, question, berlin, lost, missing):
    if berlin:
        (row,) = services(germany, **GERMANY, **question, traffic=[("Berlin", "Muenchen")]).services
        assert row.unreliability == pytest.approx(berlin, rel=1e-6, abs=0)
    if lost:
        result = services(germany, **GERMANY, **{"target": 0.99999} | question)
        assert (result.lost_traffic, result.missing, len(result.services)) == (near(lost, 1e-6), missing, 662)


RING = [
    (u, v, {"name": u + v, "length (km)": km, "p": 0.99}) for u, v, km in ("ab1", "bd1", "ac2", "cd2", "ad9")
]


def test_protection_avoids_a_duct_and_given_routes_stay():
    groups = {"duct": {"arcs": ["ab", "cd"], "p": 0.9}}
    traffic = [
        {"from": "a", "to": "d", "name": "ours"},
        {"from": "a", "to": "d", "route": "a;b;d", "backup": ["cd", "ac"]},
    ]
    given, ours = services(RING, groups=groups, traffic=traffic, routing="protected").services
    assert (ours.routes, ours.shared, given.shared, given.worst) == (
        (("ab", "bd"), ("ad",)),
        (),
        ("duct",),
        ("duct",),
    )
    assert services(RING, traffic=traffic[1:], without="ab").services[0].routes == (("ac", "cd"),)
    result = improve(
        RING,
        by="traffic",
        traffic=traffic,
        routing="single",
        candidates=[{"from": "a", "to": "d", "length (km)": 1, "p": 0.999}],
    )
    assert result.before - result.after == near(0.0199 - 0.001) and result.optimal


def test_a_matrix_and_a_table_say_the_same(tmp_path):
    (tmp_path / "matrix.csv").write_text(",a,b,d\na,0,5,7\nb,0,0,\nd,2,0,0\n")
    (tmp_path / "table.csv").write_text("Source,Target,Traffic (Gbps)\na,b,5\na,d,7\nd,a,2\n")
    tables = (
        tmp_path / "matrix.csv",
        tmp_path / "table.csv",
        pd.read_csv(tmp_path / "matrix.csv", index_col=0),
    )
    for table in tables:
        assert {row.name: row.volume for row in services(RING, traffic=table).services} == {
            "a-b": 5,
            "a-d": 7,
            "d-a": 2,
        }


@pytest.mark.parametrize("ending", ["yaml", "json"])
def test_convert_keeps_the_demands(germany, tmp_path, ending):
    write_network(germany, tmp_path / f"net.{ending}")
    assert read_network(tmp_path / f"net.{ending}").demands == germany.demands


@pytest.mark.parametrize(
    ("row", "words"), [("a,x,1,", "no node"), ("a,d,1,a;b;c", "does not lead"), ("a,d,-1,", "from 0 up")]
)
def test_a_bad_service_is_named_by_its_row(tmp_path, row, words):
    (tmp_path / "t.csv").write_text(f"from,to,volume,route\na,b,1,\n{row}\n")
    message = refusal(services, RING, traffic=tmp_path / "t.csv")
    assert "t.csv, line 3" in message and words in message


def test_what_cannot_be_answered_is_said():
    assert "has no length" in refusal(services, "bench:bridge", p=0.9, max_length=5)
    assert "the limit is 250,000" in refusal(services, "bench:grid-30x30", p=0.9)
    assert "needs --by traffic" in refusal(importance, RING, "a", "d", routing="single", by="unreliability")
    with pytest.warns(StreamcutWarning, match="a-d has no route at all"):
        assert services(RING, traffic=[("a", "d")], without="d").services[0].nines == 0
    text = run("services", "bench:bridge", "--rate", "1", "--repair", "9").stdout
    assert "nines" in text and "minutes a year" in text and "best case" in text and "SAIDI" not in text


def _mesh(seed):
    """Two parts and a lone node, with perfect links, overlapping ducts and both kinds of end."""
    rng = random.Random(seed)
    pairs = [*nx.gnm_random_graph(11, 19, seed).edges, (3, 3), (0, 1), (0, 1), (11, 12), (12, 13), (13, 11)]
    arcs = [
        (u, v, {"name": f"L{at}", "rate": rng.choice([0, 1e-3, 2, 2, 300]), "repair": 9})
        for at, (u, v) in enumerate([*pairs, (0, 14)])
    ]
    options = dict(network=arcs, without=f"L{len(pairs)}")
    if seed % 2:
        options |= dict(node_rate=0.5, node_repair=4, node_data={1: {"rate": 3, "repair": 9}})
    if seed % 3 == 0:
        options["groups"] = {
            f"G{at}": {"arcs": [f"L{one}" for one in rng.sample(range(19), 3)], "rate": 1, "repair": 20}
            | ({"nodes": [0]} if at == 0 else {})
            for at in range(3)
        }
    return options


@pytest.mark.filterwarnings("ignore::streamcut.StreamcutWarning")
@pytest.mark.parametrize("seed", range(rounds(8)))
def test_one_sweep_and_the_rounds_agree(seed, monkeypatch):
    swept = {row.name: row for row in services(**_mesh(seed)).services}
    assert all(row.exact for row in swept.values())
    monkeypatch.setattr(tuning, "SOURCE_SECONDS", 0)
    monkeypatch.setattr(tuning, "SOURCE_LINK_SECONDS", 0)
    result = services(**_mesh(seed))
    assert result.stopped is None and len(result.services) == len(swept)
    for row in result.services:
        assert swept[row.name].unreliability == pytest.approx(row.unreliability, rel=2e-6, abs=0), row.name
        assert swept[row.name].frequency == pytest.approx(row.frequency, rel=1e-4, abs=0), row.name


@pytest.mark.filterwarnings("ignore::streamcut.StreamcutWarning")
@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_the_worst_cut_of_a_pair_is_the_likeliest_of_its_stream(seed):
    options = _mesh(seed)
    for row in services(**options).services[::3]:
        ends = {end: {"rate": 0, "repair": 1} for end in (row.source, row.sink) if seed % 2 and end != 1}
        asked = options | ({"node_data": options["node_data"] | ends} if ends else {})
        cuts = stream_mcs(**asked, source=row.source, sink=row.sink)
        chances = {None: 0} | {cut.arcs + cut.nodes: cut.probability for cut in cuts}
        assert chances[row.worst] == pytest.approx(max(chances.values()), abs=0), row.name


def test_an_end_that_is_spared_may_be_certain_to_fail(monkeypatch):
    for seconds in (1, 0):
        monkeypatch.setattr(tuning, "SOURCE_SECONDS", seconds)
        monkeypatch.setattr(tuning, "SOURCE_LINK_SECONDS", 0)
        rows = services(RING, node_p=0, traffic=[("a", "b"), ("a", "d")]).services
        assert [row.unreliability for row in rows] == near([0.01, 0.01])


def test_a_network_too_wide_for_one_sweep_has_bounds_for_every_service():
    network = read_network(nx.node_link_graph(topohub.get("gabriel/200/0"), edges="edges"))
    traffic = [(source, sink) for source in network.nodes[:2] for sink in network.nodes[100:120]]
    result = services(network, **GERMANY, traffic=traffic, tolerance=1e-2)
    assert result.stopped is None and not result.exact
    assert all(0 < row.unreliability_upper <= 1.01 * row.unreliability_lower for row in result.services)
    result = services(network, **GERMANY, traffic=traffic, time_limit=0)
    summary = dict(result.summary())
    assert result.stopped == "time" and summary["Lost traffic"].startswith("0 to 40 of 40")
    assert "Worst" not in summary and summary["Unsure"].startswith("40 have wide bounds")
    assert "cuts of 40 services are unknown: the time limit" in result.notes[-1].text


def test_the_double_failures_that_split_germany50(germany):
    pairs = list(itertools.combinations(germany.nodes, 2))
    rows = list(outages(germany, **GERMANY, node_rate=0.1, node_repair=4, traffic=pairs, max_order=2))
    assert Counter(len(row.nodes) for row in rows) == {0: 11, 2: 12, 1: 23}


def test_tuples_say_what_mappings_say():
    traffic = [("a", "d"), ("a", "d", 2), ("b", "c", 0.5)]
    spelt = [dict(zip(("from", "to", "volume"), one, strict=False)) for one in traffic]
    assert services(RING, traffic=iter(traffic)) == services(RING, traffic=spelt)
    for bad in (("a", "a"), ("a", "x"), ("a", "d", -1), ("a", "d", True), ("a", "d", math.nan), ("a",)):
        assert "item 4" in refusal(services, RING, traffic=[*traffic, bad])


@pytest.mark.parametrize("seed", range(rounds(6)))
def test_opposite_arcs_count_as_one_link_only_where_they_fail_alike(seed):
    rng, arcs = random.Random(seed), []
    for u, v in [*nx.cycle_graph(6).edges, (0, 3), (0, 3), (1, 4)]:
        rate = rng.choice([0, 5, 90])
        other = rng.choice([(rate, 9), (2 * rate, 4.5), (7, 9)] if seed % 3 == 2 else [(rate, 9)])
        for ends, (often, hours) in (((u, v), (rate, 9)), ((v, u), other)):
            arcs.append((*ends, {"name": f"L{len(arcs)}", "directed": True, "rate": often, "repair": hours}))
    duct = {"arcs": ["L0", "L1", "L6", "L7"][: 4 - (seed % 3 == 1)], "rate": 3, "repair": 9}
    options = dict(network=arcs, groups={"duct": duct}, node_data={2: {"rate": 3, "repair": 9}})
    rows = {row.sink: row for row in services(**options).services if row.source == 0}
    for node in supply(**options, source=0).nodes:
        truth = reliability(**options, source=0, sink=node.node)
        for row in (node, rows[node.node]):
            assert (row.unreliability, row.frequency) == near((truth.unreliability, truth.frequency)), seed


def test_a_backbone_of_one_way_arcs_is_exact(germany):
    arcs = [(*ends, {"directed": True}) for arc in germany.arcs for ends in ((arc.u, arc.v), (arc.v, arc.u))]
    one_way, two_way = (
        services(network, p=0.999, traffic=[(0, sink) for sink in range(1, 50)])
        for network in (arcs, germany)
    )
    assert one_way.exact and one_way.lost_traffic == near(two_way.lost_traffic)
    assert supply(arcs, 0, p=0.999).exact


def test_the_report_gives_no_midpoint_of_wide_bounds(tmp_path):
    report("bench:bridge", tmp_path / "page.html", by="traffic", rate=1, repair=9, time_limit=0)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "≥ 0" in page and "≤ 525,600" in page and "for the worst service" not in page
