"""A cut's fields, which a kernel computes, and what a record offers besides."""

import gc
import json
import math
import operator
import pickle
import random
import warnings

import attrs
import pytest

from streamcut import (
    StreamcutWarning,
    count_mcs,
    read_network,
    save_mcs,
    stream_batches,
    stream_mcs,
    stream_mps,
)
from tests.helpers import EXAMPLES, close, rounds, run
from tests.oracle import any_model

OPERATORS = operator.le, operator.lt, operator.ge, operator.gt, operator.and_, operator.or_, operator.sub


@pytest.mark.parametrize("stream", [stream_mcs, stream_mps])
def test_the_operators_are_those_of_a_frozenset(stream):
    records = list(stream("bench:bridge", failing="both"))
    others = [*records, {"a1"}, frozenset(["a1", "a2", "a4", 2]), set()]
    for operation in OPERATORS:
        for record in records:
            for other in others:
                assert operation(record, other) == operation(frozenset(record), frozenset(other))
                assert operation(other, record) == operation(frozenset(other), frozenset(record))
            with pytest.raises(TypeError):
                operation(record, ["a1"])
    assert all(edge in record for record in records for edge in record.edges)


def test_an_arc_is_in_a_cut_by_its_ends():
    cut = next(stream_mcs("bench:bridge"))
    assert (1, 2) in cut and (2, 1) in cut and (2, 4) not in cut and (1, 2, 0) not in cut
    assert (2, 1) not in next(stream_mcs("bench:bridge", directed=True))


def test_equal_cuts_hash_alike_whatever_the_order_of_the_input():
    for seed in range(rounds(100)):
        model = any_model(seed)
        arcs = model.network.arcs
        shuffled = attrs.evolve(model.network, arcs=random.Random(seed).sample(arcs, len(arcs)))
        cuts = list(stream_mcs(model.network, **model.options))
        assert len(set(cuts)) == len(cuts)
        assert (
            set(cuts) == set(stream_mcs(shuffled, **model.options)) == set(pickle.loads(pickle.dumps(cuts)))
        )


def test_a_kept_cut_outlives_its_stream_however_long_it_is():
    arcs = [(end, "middle", 0.5) for end in ("source", "sink") for _ in range(70)]
    cuts = list(stream_mcs(arcs, "source", "sink"))
    gc.collect()
    assert [len(cut.arcs) for cut in cuts] == [70, 70] and cuts[1].arcs[-1] == "a140"
    assert cuts[0].edges == (("source", "middle"),) * 70 and close(cuts[0].probability, 0.5**70, 12)
    assert [cut.source_side for cut in cuts] == [{"source"}, {"source", "middle"}]


def test_a_cut_that_is_dropped_may_be_refilled_and_one_that_is_kept_never_is():
    """The cuts have from 1 to 70 arcs, so a record's room must grow."""
    rng = random.Random(1)
    arcs = [(node, node + 1, 0.5) for node in range(60) for _ in range(rng.randint(1, 70))]
    expected = [(cut.arcs, cut.nodes) for cut in list(stream_mcs(arcs, 0, 60, node_p=0.9))]
    kept = {}
    for number, cut in enumerate(stream_mcs(arcs, 0, 60, node_p=0.9)):
        if rng.random() < 0.7:
            assert (cut.arcs, cut.nodes) == expected[number]
        if rng.random() < 0.3:
            kept[number] = cut
    assert len(kept) > 20
    assert [(cut.arcs, cut.nodes) for cut in kept.values()] == [expected[number] for number in kept]


@pytest.mark.parametrize("q", [0.1, 0.37, 1e-40, 0, 1])
def test_a_batch_of_like_arcs_has_the_probabilities_of_its_cuts(q):
    for batch in stream_batches("bench:grid-4x4", q=q):
        assert batch.probability.tolist() == [cut.probability for cut in batch]
        assert all(
            math.isclose(cut.probability, q**cut.order, rel_tol=1e-11, abs_tol=1e-300) for cut in batch
        )


@pytest.mark.parametrize("options", [{"p": 0.9}, {"failing": "both"}, {"demand": 2, "capacity": 2}])
def test_as_dict_is_its_line(options, tmp_path):
    save_mcs("bench:bridge", tmp_path / "cuts.jsonl", **options)
    lines = list(map(json.loads, (tmp_path / "cuts.jsonl").read_text().splitlines()))
    assert [cut.as_dict() for cut in stream_mcs("bench:bridge", **options)] == lines


def test_to_pandas():
    frame = stream_batches("bench:bridge", p=0.9, algorithm="grow").to_pandas()
    assert list(frame.columns) == ["order", "arcs", "edges", "probability"] and len(frame) == 4
    assert frame.iloc[0].tolist() == [2, ["a1", "a2"], [(1, 2), (1, 3)], 0.01]


def test_to_networkx_reads_back():
    networks = [any_model(seed).network for seed in range(rounds(150))]
    with warnings.catch_warnings(action="ignore"):
        networks += [
            read_network(path) for path in sorted(EXAMPLES.glob("*.yaml")) if "arcs:" in path.read_text()
        ]
        for network in networks:
            again = read_network(network.to_networkx())
            assert again == read_network(again.to_networkx())
            assert attrs.evolve(again, arcs=()) == attrs.evolve(network, arcs=())
            for arc, old in zip(again.arcs, network.arcs, strict=True):  # a hand-made arc may lack its q
                assert attrs.evolve(arc, p=old.p and arc.p, q=old.q and arc.q) == old
            assert (again.groups.keys(), again.devices) == (network.groups.keys(), network.devices)
            assert (again.arc_data, again.node_data, again.labels) == (
                network.arc_data,
                network.node_data,
                network.labels,
            )


def test_count_gives_what_each_algorithm_has_tried():
    def tried(algorithm):
        record = json.loads(run("count", "bench:fig1", "--algorithm", algorithm, "--json").stdout)
        assert record["cuts"] == count_mcs("bench:fig1", algorithm=algorithm) == 16
        return record["tried"]

    assert 16 <= tried("grow") <= tried("rbat") <= tried("bat") == 2**5
    assert tried("diagram") > 0 and "tried" not in run("count", "bench:fig1", "--json").stdout


def test_an_unknown_ending_gets_a_warning(tmp_path):
    with pytest.warns(
        StreamcutWarning, match="'.tex' is no ending that streamcut knows, so this holds jsonl"
    ):
        save_mcs("bench:bridge", tmp_path / "cuts.tex")
    assert "no ending" in run("importance", "bench:fig1", "-o", tmp_path / "table.tex").stderr
    assert "warning" not in run("enum", "bench:fig1", "-o", tmp_path / "cuts.tex", "--format", "text").stderr
