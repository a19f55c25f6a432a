import gzip

import pytest
from helpers import EXAMPLES, refusal

from streamcut import read_network
from streamcut.read import limits

ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(30))
ENTITIES = '<!DOCTYPE g [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><graphml><graph>&b;</graph></graphml>'


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("net.yaml", ALIASES, "aliases expand"),
        ("net.graphml", ENTITIES, "entities are not read"),
        ("net.yaml", "arcs: " + "[" * 5000, "100 levels"),
        ("net.json", "[" * 5000, "100 levels"),
        ("net.gml", "graph [ " * 5000, "100 levels"),
        ("net.graphml", "<graphml>" + "<a>" * 5000, "100 levels"),
        ("net.max", "p max 99999999999 1\na 1 2 1", "10,000,000 nodes"),
        ("net.figure", "3 99999999999\n1 2\n", "5,000,000 arcs"),
    ],
    ids=lambda value: value[:16],
)
def test_what_would_blow_up_is_refused(name, text, words, file):
    assert words in refusal(read_network, file(text, name))


@pytest.mark.parametrize("name", ["complete-100000", "grid-99999x99999"])
def test_built_in_sizes_have_the_limit_too(name):
    assert "5,000,000" in refusal(read_network, f"bench:{name}")


def test_gzip_data_are_measured_as_they_unpack(file, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1 << 20)
    assert "once unpacked" in refusal(read_network, file(b"1 2\n" * (1 << 20), "net.gz"))
    assert "damaged gzip" in refusal(read_network, file(gzip.compress(b"1 2\n" * 99)[:-9]))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("bridge.*")), ids=lambda path: path.name)
def test_every_reader_keeps_to_the_limit_on_arcs(path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ARCS", 4)
    assert "more than 4 arcs" in refusal(read_network, path)


@pytest.mark.parametrize(
    ("name", "top", "arc"),
    [
        ("net.json", '{"arcs": [', "[1, 2], "),
        ("net.json", '{"links": [', '{"source": 1, "target": 2}, '),
        ("net.yaml", "arcs:\n", "  - from: 1\n    to: 2\n"),
        ("net.graphml", "<graphml><graph>", '<edge source="1" target="2"/>'),
        ("net.gml", "graph [", "edge [ source 1 target 2 ]"),
        ("net.inp", "[PIPES]\n", "P 1 2 ; a pipe\n"),
        ("net.m", "mpc.branch = [\n", "1 2 0;\n"),
        ("net.sndlib", "LINKS (\n", "L ( 1 2 )\n"),
        ("net.csv", "from,to\n", "1,2\n"),
    ],
)
def test_arcs_are_counted_before_the_file_is_parsed(name, top, arc, file, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ARCS", 100)
    assert "more than 100 arcs" in refusal(read_network, file(top + arc * 200 + "\0x", name))


@pytest.mark.parametrize("top", ["", "from,to\n", "A title\n\n# a comment\nfrom,to\n"])
def test_one_arc_too_many_is_refused_before_the_parsing(top, file, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ARCS", 100)
    rows = [f"{node},{node + 1}\n" for node in range(101)]
    assert len(read_network(file(top + "".join(rows[:100]) + ",,\n", "net.csv")).arcs) == 100
    monkeypatch.setattr("streamcut.read.formats.edgelist.read_rows", None)
    assert "more than 100 arcs" in refusal(read_network, file(top + "".join(rows), "net.csv"))
