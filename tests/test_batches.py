"""Each view of a batch agrees with its records, under every model."""

import random
import struct
import subprocess
import sys
from collections import Counter

import duckdb
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from helpers import BRIDGE, EXAMPLES, ROOT
from oracle import EXTREMES, components, mixed_model

from streamcut import count_mcs, save_mcs, stream_batches, stream_mcs
from streamcut.kernels.probabilities import probabilities_of
from streamcut.kernels.weight import HEAVIEST, probability_of, weight_of

DEVICES = ROOT / "tests" / "data" / "devices"


def columns_of(cut):
    if cut.levels:
        return {*zip(cut.arcs, cut.levels, strict=True), *cut.nodes}
    return {*cut.segments, *cut.groups} if cut.segments else components(cut)


def records_of(batches):
    """Checks the views on the way."""
    cuts = []
    for batch in batches:
        own, dense = list(batch), batch.to_numpy()
        assert len(own) == len(batch) > 0 and (batch[0], batch[-1], batch[1:3]) == (own[0], own[-1], own[1:3])
        assert [{batch.components[at] for at in np.flatnonzero(row)} for row in dense] == list(
            map(columns_of, own)
        )
        assert batch.bits.dtype == np.uint8
        assert batch.bits[:, : (dense.shape[1] + 7) // 8].tolist() == np.packbits(dense, 1, "little").tolist()
        assert (batch.to_sparse().toarray() == dense).all()
        assert batch.order.tolist() == [cut.order for cut in own]
        chances = [None] * len(own) if batch.probability is None else batch.probability.tolist()
        assert chances == [cut.probability for cut in own]
        assert batch.to_arrow()["arcs"].to_pylist() == [list(cut.arcs) for cut in own]
        cuts += own
    return cuts


def test_every_model_matches_the_brute_force():
    for seed in range(150):
        model = mixed_model(seed, *[EXTREMES] * (seed % 2))
        cuts = records_of(list(stream_batches(model.network, **model.options)))
        assert Counter(map(components, cuts)) == Counter(model.cuts), model


@pytest.mark.parametrize(
    ("network", "options"),
    [
        ("bench:grid-5x5", {"p": 0.9, "jobs": 2}),
        ("bench:grid-7x7", {"p": 0.99, "limit": 700, "shard": "2/3", "algorithm": "diagram"}),
        ("bench:grid-30x30", {"node_p": 0.8, "p": 0.9, "limit": 100, "algorithm": "grow"}),
        ("bench:grid-4x4", {"separators": True}),
        ("bench:fig1", {"sort": "probability"}),
        (EXAMPLES / "levels.yaml", {"demand": 3}),
        (
            DEVICES / "water.csv",
            {"source": "R", "sink": "J6", "devices": DEVICES / "water-devices-sparse.csv"},
        ),
    ],
)
def test_batches_hold_the_stream_and_arrow_holds_what_parquet_does(network, options, tmp_path):
    options = {"algorithm": "auto"} | options
    assert records_of(list(stream_batches(network, **options))) == list(stream_mcs(network, **options))
    save_mcs(network, tmp_path / "cuts.parquet", **options)
    written, streamed = pq.read_table(tmp_path / "cuts.parquet"), pa.table(stream_batches(network, **options))
    assert streamed.to_pylist() == written.to_pylist()
    assert [str(kind).replace(" not null", "") for kind in streamed.schema.types] == [
        str(kind).replace(" not null", "") for kind in written.schema.types
    ]


@pytest.mark.parametrize("options", [{}, {"shard": "1/3", "jobs": 2}, {"node_p": 0.97}])
def test_orders_and_probabilities_from_the_diagram_s_tables_are_those_of_the_rows(options):
    rng = random.Random(1)
    chances = {f"a{number}": rng.choice([rng.random(), 1, 1 - 1e-15]) for number in range(1, 61)}
    batches = list(stream_batches("bench:grid-6x6", p=chances, limit=70_000, **options))
    assert len(batches) == 3 and batches[0]._shared.sums
    for batch in reversed(batches):
        assert (batch.order == batch.to_numpy().sum(axis=1)).all()
        assert batch.probability.tolist() == [cut.probability for cut in batch]


def test_duckdb_and_polars_take_the_stream():
    cuts = stream_batches("bench:grid-5x5", p=0.9)
    by_order = count_mcs("bench:grid-5x5", by_order=True)
    assert dict(duckdb.sql('select "order", count(*) from cuts group by 1').fetchall()) == by_order
    assert Counter(pl.DataFrame(cuts)["order"]) == by_order


def test_a_batch_of_a_large_network_is_small():
    batch = next(stream_batches([(node, node + 1) for node in range(100_000)], 0, 100_000))
    assert len(batch.components) == 100_000 and batch.bits.nbytes < 2 << 20


def test_probabilities_have_the_digits_of_the_records():
    rng = random.Random(1)
    weights = [rng.randrange(1 << rng.randint(1, 61)) % HEAVIEST for _ in range(50_000)]
    weights += [0, HEAVIEST, *(order * weight_of(q) for order in range(300) for q in (0.1, 0.5, 0.05))]
    found = probabilities_of(struct.pack(f"{len(weights)}q", *weights))
    assert np.frombuffer(found).tolist() == list(map(probability_of, weights))


def test_the_command_and_the_plain_loop_load_no_numpy():
    code = (
        f"import sys, streamcut, streamcut.cli.commands; list(streamcut.stream_mcs({BRIDGE}, "
        f"algorithm='auto'));"
        "assert 'numpy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-P", "-c", code]).returncode == 0
