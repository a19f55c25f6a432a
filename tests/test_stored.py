"""What users stored with the first release. Its own code wrote every file in data/v1."""

import json
import pickle
import shutil

import pytest
from helpers import ROOT, close, run

from streamcut import Bounds, StreamcutError, importance, read_network, reliability, stream_mcs

V1 = ROOT / "tests" / "data" / "v1"
TOWN = V1 / "town.yaml"


def stored(name):
    """Also pickled once more, as today's release does it."""
    return pickle.loads(pickle.dumps(pickle.loads((V1 / f"{name}.pickle").read_bytes())))


def test_a_network_and_an_arc():
    network = stored("Network")
    assert network == read_network(TOWN) and stored("Arc") == network.arcs[0]
    assert (network.labels, network.positions["hub"]) == ({"well": "The well"}, (1, 1))
    assert close(reliability(network).unreliability, 0.0219462733)


def test_cuts():
    def attributes(cut):
        return cut.arcs, cut.nodes, cut.edges, cut.order, cut.probability, cut.source_side, cut.sink_side

    cuts = stored("MinimalCut")
    assert list(map(attributes, cuts)) == list(map(attributes, stream_mcs(TOWN)))
    bounds = Bounds(TOWN)
    for cut in cuts:
        bounds.add(cut)
    assert close(bounds.finish().unreliability, 0.0219462733)


def test_results_and_errors():
    estimate, rows = stored("Estimate"), stored("Importance")
    assert estimate.exact and estimate.sink == "town" and "0.9780537267" in repr(estimate)
    assert [row.component for row in rows] == [row.component for row in importance(TOWN)]
    assert close(rows[0].birnbaum, 0.197898723) and rows[1].kind == "node" and "hub" in repr(rows[1])
    assert isinstance(stored("StreamcutError"), StreamcutError)


@pytest.mark.parametrize("path", sorted(V1.glob("converted.*")), ids=lambda path: path.suffix)
def test_a_converted_network(path):
    keeps_nodes = path.suffix in (".yaml", ".json", ".graphml")
    assert close(reliability(path).unreliability, 0.0219462733 if keeps_nodes else 0.02013967)


def test_a_half_finished_dask_folder(tmp_path):
    folder = shutil.copytree(V1 / "dask", tmp_path / "dask")
    before = (folder / "part-00001.txt").stat().st_mtime_ns
    cuts = ["enum", "bench:grid-4x4", "--format", "text"]
    run(*cuts, "--scheduler", "local", "--jobs", 2, "-o", folder, "--resume")
    lines = [line for part in folder.glob("part-*") for line in part.read_text().splitlines()]
    assert sorted(lines) == sorted(run(*cuts).stdout.splitlines())
    assert json.loads((folder / "_manifest.json").read_text())["cuts"] == 348
    assert (folder / "part-00001.txt").stat().st_mtime_ns == before
