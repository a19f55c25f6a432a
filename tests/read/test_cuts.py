"""Lists of cuts: each layout, all that we write, and what must be refused."""

import gzip
import shutil
import subprocess
from pathlib import Path

import pytest

from streamcut import StreamcutWarning, read_cuts, read_network, save_mcs, stream_mcs
from tests.helpers import hostile_yaml, refusal

LISTS = Path(__file__).parent.parent / "data" / "lists"
PUMPS = [{"pumpA", "pumpB"}, {"pumpA", "valve"}, {"pumpB", "tank", "valve"}]
LAYOUTS = {
    "python.txt": PUMPS,
    "sum.txt": PUMPS,
    "raven.csv": PUMPS,
    "pfta.tsv": PUMPS,
    "openfta.txt": PUMPS,
    "braces.txt": ["12", "45", "135", "234"],
    "incidence.txt": ["12", "13", "14", "234"],
    "bits.txt": ["12", "13", "234"],
}


@pytest.fixture
def listed(tmp_path):
    def read(content):
        path = tmp_path / "cuts.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return list(read_cuts(path))

    return read


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_however_it_was_saved(name, listed):
    text = (LISTS / name).read_text()
    windows = text.replace("\n", "\r\n")
    for content in (
        text,
        windows.encode("utf-8-sig"),
        windows.encode("utf-16"),
        gzip.compress(text.encode(), mtime=0),
    ):
        assert list(map(set, listed(content))) == list(map(set, LAYOUTS[name]))


@pytest.mark.parametrize("ending", ["jsonl", "csv", "txt", "parquet", "xml", "jsonl.gz"])
def test_what_we_write_reads_back(ending, tmp_path):
    hostile = tmp_path / "net.yaml"
    hostile.write_text(hostile_yaml(), encoding="utf-8")
    for network in ("bench:fig1", hostile)[: 1 if ending == "xml" else 2]:  # a label spells controls out
        path = tmp_path / f"cuts.{ending}"
        save_mcs(network, path, failing="both", node_p=0.9)
        cuts = stream_mcs(network, failing="both", node_p=0.9)
        assert list(read_cuts(path)) == [(*cut.arcs, *map(str, cut.nodes)) for cut in cuts]


@pytest.mark.skipif(not shutil.which("scram"), reason="needs SCRAM")
def test_a_report_by_scram(tmp_path):
    save_mcs("bench:fig1", tmp_path / "tree.xml", p=0.9)
    subprocess.run(["scram", "--bdd", "tree.xml", "-o", "report.xml"], cwd=tmp_path, check=True)
    assert set(map(frozenset, read_cuts(tmp_path / "report.xml"))) == {
        frozenset(cut.arcs) for cut in stream_mcs("bench:fig1")
    }


def report(products):
    return (
        f"<report><results>\n<sum-of-products name='top'>\n{products}\n</sum-of-products></results></report>"
    )


@pytest.mark.parametrize(
    ("text", "cuts"),
    [
        ("", []),
        ("[]", []),
        ("[[]]", [()]),
        ("# a title\na, b\nc\n", [("a", "b"), ("c",)]),
        ('[\n [\n  "a",\n  "b c"\n ],\n ["d"]\n]', [("a", "b c"), ("d",)]),
        ('["a", "b"]\n["c"]\n', [("a", "b"), ("c",)]),
        ("[[(1, 2), (1, 3)], [(2, 4)]]", [(("1", "2"), ("1", "3")), (("2", "4"),)]),
        ("sep=,\nPlant 2\nID,Prob,MCS\n1,0.1,a,b\n", [("a", "b")]),
        ("{a,b}, {c}", [("a", "b"), ("c",)]),
        ("a*b +\nc*\nd\n+ e", [("a", "b"), ("c", "d"), ("e",)]),
        ("pump,valve,tank\n1,1,0\n0,1,1\n", [("pump", "valve"), ("valve", "tank")]),
        ("0 1\n1 2\n", [("0", "1"), ("1", "2")]),
        ("Order 2:\n 1) a\n    b\nProbabilities:\nOrder 2:\n 1) a b\n", [("a", "b")]),
        ("cut_set\ttime\na.b\t1\na.b\t2\nc\t1\n", [("a", "b"), ("c",)]),
        (report("<product><basic-event name='A'/><basic-event name='B'/></product>"), [("A", "B")]),
    ],
)
def test_other_ways_to_write_a_list(text, cuts, listed):
    assert listed(text) == cuts


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b\na /c\n", "line 2: '/c' is a negated event"),
        ("a*b +\n~a*c", "line 2: '~a' is a negated event"),
        (report("<product><not><basic-event name='A'/></not></product>"), "line 3: 'A' is a negated event"),
        (report("<product>"), "line 4: not valid XML"),
        ("<opsa-mef><define-fault-tree name='x'/></opsa-mef>", "line 1: this is a fault tree"),
        ("[[a, b],\n [c", "line 2: this [ is never closed"),
        ("[[a, b]]\n[[c]]", "line 2: more follows the end of the list"),
        ('{"arcs":["a1"]}\n{"arcs":["a', "line 2: this is not a whole JSON object"),
        ('{"order":2}', "line 1: this has no arcs, nodes or groups"),
        ('{"arcs":["a1"],"levels":[2]}', "line 1: this cut has levels"),
        ("cut_set,order\na.b,2\nTotal,2\n", "line 3: this row's order is not its number"),
        ("cut_set,order\na.b,2.0\n-,\n", "line 3: this row's order is not its number"),
        ("1 1 0\n1 1\n", "line 2: expected a 0 or a 1 for each of 3"),
        ('a "b\n', 'line 1: a " has no partner'),
        (b"a b\n\xe9 c\n", "line 2: this is not UTF-8"),
        (gzip.compress(b"a b\n" * 99, mtime=0)[:-9], "damaged gzip"),
    ],
)
def test_a_bad_list_is_refused_with_its_line(text, message, listed):
    assert message in refusal(listed, text)


def test_bits_that_could_be_names_get_a_warning(listed):
    with pytest.warns(StreamcutWarning, match="row of bits"):
        assert listed("10\n11\n") == [("1",), ("1", "2")]


def test_a_list_that_is_given_as_the_network_is_recognised(tmp_path):
    for ending in ("jsonl", "csv", "xml"):
        save_mcs("bench:fig1", tmp_path / f"cuts.{ending}")
        assert "reliability NET --cuts FILE" in refusal(read_network, tmp_path / f"cuts.{ending}")
    save_mcs("bench:fig1", tmp_path / "pairs.txt", max_order=2)
    with pytest.warns(StreamcutWarning, match="If it is a list of cuts"):
        read_network(tmp_path / "pairs.txt")


def test_reading_is_lazy(tmp_path):
    path = tmp_path / "cuts.txt"
    path.write_text("a b\n" * 1000 + "/c\n")
    assert next(read_cuts(path)) == ("a", "b")
