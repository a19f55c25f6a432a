"""Edge lists, figures, matrices and workbooks, as people save them."""

import networkx as nx
import openpyxl
import pandas as pd
import pytest
from helpers import BRIDGE, arcs_of, close, refusal

from streamcut import count_mcs, read_network, reliability

CLEAN = [("a", "b", 0.9), ("b", "c", 0.999)]


def notes(network):
    return " ".join(network.notes)


@pytest.mark.parametrize(
    "text",
    [
        "a b 0.9\nb c 0.999",
        "a b 0,9\nb c 0,999",
        "  a   b\t0.9  # spare\n\n# comment\nb c 99.9%",
        "a,b,0.9\nb, c ,0.999,",
        "From;To;Availability\na;b;0,9\n;;\nb;c;99,9 %",
        'sep=,\nsource,target,p\n"a","b","0,9"\nb,c,0.999',
        "TARGET\tSOURCE\tUnavailability\nb\ta\t0.1\nc\tb\t1e-3",
        "failure probability,to,from\n0.1,b,a\n0.001,c,b",
        "Links of the north\n\nfrom,to,Availability (%)\na,b,90\nb,c,99.9",
        "from,to,MTBF,MTTR\na,b,90,10\nb,c,999,1",
        "from,to,MTBF (days),MTTR (hours)\na,b,9,24\nb,c,999,24",
        ",source,target,p\n0,a,b,0.9\n1,b,c,0.999",
        "Unnamed: 0,source,target,km,p\n0,a,b,7,0.9\n1,b,c,3,0.999",
        "from,to,km,p\n,,km,-\na,b,7,0.9\nb,c,3,0.999\nTotal,,10,",
        "# from to p\na b 0.9\nb c 0.999",
        "a b {'p': 0.9}\nb c {'weight': 3, 'q': 0.001}",
    ],
)
def test_as_the_clean_file(text, file):
    assert arcs_of(read_network(file(text))) == CLEAN


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("rack#4 core #spare", [("rack#4", "core", None)]),
        ("rack #4,core\ncore,#5", [("rack #4", "core", None), ("core", "#5", None)]),
        ("a\tb\t0.9\nb\tc\t\n", [("a", "b", 0.9), ("b", "c", None)]),
        ("New York\tSan Jose\t0.5", [("New York", "San Jose", 0.5)]),
        ('"New York" Boston', [("New York", "Boston", None)]),
        ("007 7\n1e3 no\n-2 on", [("007", 7, None), ("1e3", "no", None), (-2, "on", None)]),
        ("1 2 1\n2 3 0", [(1, 2, 1), (2, 3, 0)]),
        ("source a\na sink", [("source", "a", None), ("a", "sink", None)]),
    ],
)
def test_names_and_cells(text, arcs, file):
    assert arcs_of(read_network(file(text))) == arcs


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", ["empty"]),
        ("1 2\n3\n", ["line 2", "two nodes"]),
        ("1 2 0.9\n2 3 high\n", ["line 2", "'high'"]),
        ("from,to,p\n1,2,0.9\n2,3,1.2\n", ["line 3", "'p'", "from 0 to 1"]),
        ("name,from,to\nx,1,2\ny,2,3\nx,3,4\n", ["line 4", "line 2", "Rename"]),
        ("from,to,p,availability\n1,2,0.9,0.8\n", ["line 1", "--p-column"]),
        ('from,to\n1,2\n"3,4\n5,6\n', ["line 3", "never closed"]),
    ],
)
def test_an_error_names_the_place_and_the_mend(text, words, file):
    message = refusal(read_network, file(text))
    assert all(word in message for word in ["net.txt", *words]), message


def test_a_missing_probability_names_its_line(file):
    path = file("1 2 0.9\n2 3\n")
    assert "line 2: no probability for arc a2" in refusal(reliability, path)
    assert close(reliability(path, default_p=0.5).reliability, 0.45)


def test_lengths_are_never_probabilities_in_part(file):
    path = file("1 2 0.4\n2 3 12.5\n")
    assert "ignored" in notes(read_network(path))
    assert arcs_of(read_network(path)) == [(1, 2, None), (2, 3, None)]
    assert close(reliability(path, p=0.9).reliability, 0.81)
    assert "column 3" in refusal(reliability, path)
    assert "column 3" in refusal(reliability, path, default_p=0.9)


def test_a_column_can_be_chosen(file):
    path = file("from,to,risk\n1,2,0.25\n")
    assert "'risk'" in refusal(reliability, path)
    assert reliability(path, q_column="Risk").reliability == 0.75
    assert reliability(path, p_column="risk").reliability == 0.25
    assert "Did you mean 'risk'" in refusal(read_network, path, p_column="rsik")


@pytest.mark.parametrize("name", ["net.txt", "net.csv", "net.edgelist", "net"])
def test_a_first_line_of_counts(name, file):
    path = file("4 5\n" + "".join(f"{u} {v}\n" for u, v in BRIDGE), name)
    assert len(read_network(path).arcs) == 5
    assert "input_format=" in notes(read_network(path))
    assert len(read_network(path, input_format="edgelist").arcs) == 6


def test_a_figure(file):
    network = read_network(file("3 2\n2 0\nx 0 1 0.5\ny 1 2 0.5\n", "net.figure"))
    assert (network.sources, network.sinks, network.arcs[1].name) == ((2,), (0,), "y")
    assert "line 1: this says 3 arcs" in refusal(read_network, file("3 3\n1 2\n2 3\n", "net.figure"))
    assert "line 3: node 9" in refusal(read_network, file("3 2\n1 3\n2 9\n", "net.figure"))


def test_links_listed_both_ways(file):
    path = file("".join(f"{u} {v}\n{v} {u}\n" for u, v in BRIDGE))
    assert "merge_opposite=True" in notes(read_network(path))
    assert count_mcs(path, by_order=True) == {4: 2, 6: 2}
    assert count_mcs(path, by_order=True, merge_opposite=True) == {2: 2, 3: 2}
    assert arcs_of(read_network(path, merge_opposite=True)) == [(u, v, None) for u, v in BRIDGE]
    assert not read_network(path, directed=True).notes


@pytest.mark.parametrize("slip", ["MILL", "Mill.", "\uff2dill"])
def test_names_that_differ_by_a_slip(slip, file):
    network = read_network(file(f"Works Mill\n{slip} Park\n"))
    assert len(network.nodes) == 4
    assert f"'Mill' and '{slip}'" in notes(network)


@pytest.mark.parametrize("options", [{}, {"data": ["p"]}, {"delimiter": ","}])
def test_what_networkx_writes(options, tmp_path):
    graph = nx.Graph([(u, v, {"p": p}) for u, v, p in CLEAN])
    nx.write_edgelist(graph, tmp_path / "net", **options)
    assert arcs_of(read_network(tmp_path / "net")) == CLEAN


def test_matrices(file):
    named = read_network(file(",a,b,c\na,0,0.9,0\nb,0.9,0,0.999\nc,0,0.999,0\n", "net.csv"))
    assert (arcs_of(named), named.directed) == (CLEAN, False)
    one_way = read_network(file("0 1 0\n0 0 1\n0 0 0\n"))
    assert (arcs_of(one_way), one_way.directed) == ([(1, 2, None), (2, 3, None)], True)
    assert "line 2" in refusal(read_network, file("0 1 0\n0 0\n0 0 0\n", "net.adj"))


def test_workbooks(tmp_path):
    path = tmp_path / "net.xlsx"
    pd.DataFrame(CLEAN, columns=["From", "To", "Availability"]).to_excel(path, sheet_name="Links", startrow=2)
    book = openpyxl.load_workbook(path)
    book.create_sheet("About", 0).append(["Survey of the north"])
    book.create_sheet("Plan").append([1.0, 2, 0.5])
    book.save(path)
    assert arcs_of(read_network(path)) == CLEAN
    assert "sheet=" in notes(read_network(path))
    assert arcs_of(read_network(path, sheet="Plan")) == [(1, 2, 0.5)]
    assert "Did you mean 'Plan'" in refusal(read_network, path, sheet="plans")


@pytest.mark.parametrize("header", ["", "from,to,p\n"])
@pytest.mark.parametrize("at", [0, 600])
@pytest.mark.parametrize(
    ("cells", "arc"),
    [
        ("0,7,0.99999999999999999999", (0, 7, 1, 1e-20)),
        ("007,-3,0.", ("007", -3, 0, 1)),
        ("1_0,\u0663,0.5e-1", ("1_0", "\u0663", 0.05, 0.95)),
        ("+1,2,0." + "9" * 40, ("+1", 2, 1, 1e-40)),
        ("1,2,0.999999999999999999", (1, 2, 1, 1e-18)),
        ("1,2,0.9007199254740993", (1, 2, 0.9007199254740993, 0.0992800745259007)),
        ("1," + "9" * 19 + ",1", (1, 10**19 - 1, 1, 0)),
        ("1,2,", (1, 2, None, None)),
    ],
)
def test_one_odd_row_in_a_long_plain_table(header, at, cells, arc, file):
    rows = [f"{n},{n + 1},0.{n:03}" for n in range(1, 601)]
    expected = [(n, n + 1, n / 1000, (1000 - n) / 1000) for n in range(1, 601)]
    rows.insert(at, cells)
    expected.insert(at, arc)
    network = read_network(file(header + "\n".join(rows)))
    assert [(arc.u, arc.v, arc.p, arc.q) for arc in network.arcs] == expected


@pytest.mark.parametrize(
    ("twin", "other", "named"), [("2.0", "2", "2 and '2.0'"), ("Mill", "mill", "'Mill' and 'mill'")]
)
def test_two_spellings_of_a_node_get_a_warning(twin, other, named, file):
    network = read_network(file(f"from,to\n1,{twin}\n{other},3\n"))
    assert f"these are different nodes: {named}" in notes(network)


def test_a_row_of_units_may_hold_dashes(file):
    assert arcs_of(read_network(file("from,to,p\n-,-,-\na,b,0.9\nb,c,0.999"))) == CLEAN
