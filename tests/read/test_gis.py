"""Drawn lines and points in, and layers, workbooks and Parquet out."""

import json
import random
import re
import warnings

import networkx as nx
import pytest
from helpers import close, refusal, run, some_of

from streamcut import StreamcutWarning, count_mcs, read_network, reliability, segments, supply

geopandas = pytest.importorskip("geopandas")
shapely = pytest.importorskip("shapely")
UTM, X, Y = "EPSG:32632", 500_000, 5_300_000


def layer(shapes, crs=UTM, **columns):
    """From metres off a place on UTM's central meridian, where a unit is 1 / 0.9996 m."""
    shapes = [
        shapely.Point(one)
        if isinstance(one, tuple)
        else shapely.LineString(one)
        if isinstance(one, list)
        else one
        for one in shapes
    ]
    drawn = geopandas.GeoDataFrame(columns, geometry=shapes, crs=UTM)
    return drawn.set_geometry(drawn.translate(X, Y)).to_crs(crs)


def mains(crs=UTM):
    """A main with a branch from its middle, and a line that only crosses."""
    return layer(
        [[(0, 0), (600, 0), (1000, 0)], [(400, 0), (400, 300)], [(700, -50), (700, 50)]],
        crs,
        name=["M", "=B", "X"],
    )


def meters(crs=UTM):
    return layer(
        [(0, 0), (400, 300), (900, 0), (900, 0)], crs, name=["R", "A", "C", "D"], customers=[0, 5, 7, 3]
    )


@pytest.mark.parametrize(
    "crs", [UTM, "EPSG:4326", "EPSG:3857", "+proj=tmerc +lon_0=9 +ellps=WGS84 +units=us-ft"]
)
def test_lengths_and_snapping_are_in_metres_in_any_system(crs):
    lines = layer([[(0, 0), (1000, 0)], [(1000.2, 0), (1000, 800)], [(0, 0.2), (0, 300)]], crs)
    with pytest.warns(StreamcutWarning, match=r"by 0\.2 m.*snap=0\.21"):
        network = read_network(lines)
    assert len(network.nodes) == 6
    assert [one["length"] for one in network.arc_data.values()] == pytest.approx(
        [1.0004, 0.80032, 0.29992], rel=1e-5
    )
    assert read_network(lines, snap=0.21).nodes == ("n1", "n2", "n3", "n4")
    assert len(read_network(lines, snap=0.19).nodes) == 6


def test_ends_split_lines_and_crossings_do_not():
    network = read_network(mains(), node_data=meters("EPSG:4326"))
    assert [(arc.name, *arc.edge) for arc in network.arcs] == [
        ("M/1", "R", "n1"), ("M/2", "n1", "C"), ("M/3", "C", "n2"), ("=B", "n1", "A"), ("X", "n3", "n4")
    ]  # fmt: skip
    assert network.node_data["C"]["customers"] == 10
    assert network.arc_data["M/2"]["length"] == pytest.approx(0.5002, rel=1e-5)
    with pytest.warns(
        StreamcutWarning, match=r"no source reaches.*2 nodes at \(500700, 5\d+\), which snap=51 would"
    ):
        supply(network, "R", p=0.9)
    assert not read_network(mains(), snap=51).reading.islands


def test_the_pieces_of_a_line_fail_as_the_whole_does():
    for data in ({"p": 0.9}, {"failure_rate": 3.0, "repair_time": 0.01}):
        whole = reliability(mains().assign(**data)[:1], "n1", "n2").unreliability
        split = reliability(mains().assign(**data), "n1", "n3").unreliability
        joined = reliability(mains(), "n1", "n3", arc_data={"M": data}, default_p=1).unreliability
        assert whole == pytest.approx(split, rel=1e-5) and close(split, joined)
    assert reliability(mains(), "n1", "n2", p=0.9, without="M").reliability == 0


def test_multi_part_lines_and_loops():
    joined = shapely.MultiLineString([[(0, 0), (10, 0)], [(20, 0), (10, 0)]])
    apart = shapely.MultiLineString([[(0, 90), (10, 90)], [(50, 90), (60, 90)]])
    assert [arc.name for arc in read_network(layer([joined, apart])).arcs] == ["a1", "a2/1", "a2/2"]
    lollipop = layer([[(0, 0), (100, 0), (100, 50), (50, 50), (50, 0)], [(100, 50), (200, 50)]])
    assert count_mcs(lollipop, "n1", "n4") == 3


@pytest.mark.parametrize("seed", range(5))
def test_a_shaken_drawing_gives_its_graph(seed):
    rng = random.Random(seed)
    graph = nx.grid_2d_graph(5, 5)
    graph.remove_edges_from(rng.sample([edge for edge in graph.edges if edge[0][0] == edge[1][0]], 8))
    lines = [[(0, y), (4, y)] for y in range(5)] + [
        list(edge) for edge in graph.edges if edge[0][0] == edge[1][0]
    ]
    shaken = [
        [(100 * x + rng.uniform(-0.1, 0.1), 100 * y + rng.uniform(-0.1, 0.1)) for x, y in line]
        for line in lines
    ]
    points = layer([(100 * x, 100 * y) for x, y in graph], name=[f"{x}.{y}" for x, y in graph])
    network = read_network(layer(shaken, "EPSG:4326"), snap=0.5, node_data=points)
    assert sorted(sorted(arc.edge) for arc in network.arcs) == sorted(
        sorted(f"{x}.{y}" for x, y in edge) for edge in graph.edges
    )


def test_valves_are_points():
    valves = layer([(100, 0), (400, 10)], name=["V1", "V2"])
    (row,) = segments(mains()[:2], "R", node_data=meters(), devices=valves, arc="=B/2")
    assert (row.devices, row.customers) == (("V2",), 5)
    with pytest.warns(StreamcutWarning, match="three arcs or more"):
        assert read_network(mains(), devices=layer([(400, 0)])).devices[0].arc == "=B"
    assert read_network(mains(), devices=layer([(400, 0)], arc=["=B"])).devices[0].arc == "=B"
    assert re.search(
        r"row 1.*3 m from the nearest line.*snap 3\.1",
        refusal(read_network, mains(), devices=layer([(50, 3)])),
    )


def test_a_layer_with_no_coordinate_system_is_said_so():
    with pytest.warns(StreamcutWarning, match="no coordinate system.*metres"):
        assert read_network(mains().set_crs(None, allow_override=True)).arc_data["X"]["length"] == 0.1
    bare = mains("EPSG:4326").set_crs(None, allow_override=True)[:1]
    assert "no coordinate system" in refusal(reliability, bare, "n1", "n2", rate_per_km=1, repair=1)


def test_a_length_with_no_unit_is_judged_by_the_drawing():
    assert read_network(mains().assign(length=[3300, 1000, 330])).arc_data["X"]["length"] == pytest.approx(
        0.100584
    )
    with pytest.warns(StreamcutWarning, match="does not fit the drawing"):
        reliability(mains()[:1].assign(length=77), "n1", "n2", rate_per_km=1, repair=1)


@pytest.mark.parametrize("ending", some_of(["gpkg", "geojson", "shp"]))
def test_files_in_and_layers_out(ending, tmp_path):
    paths = [tmp_path / f"{name}.{ending}" for name in ("mains", "meters")]
    for frame, path in zip((mains()[:2], meters()), paths, strict=True):
        frame.to_file(path)
    given = [paths[0], "--node-data", paths[1], "-s", "R", "--rate-per-km", 0.1, "--repair", 12]
    out = tmp_path / f"out.{ending.replace('shp', 'gpkg')}"
    run("supply", *given, "-o", out)
    nodes = geopandas.read_file(out).set_index("node")
    assert nodes.crs == UTM and nodes.geometry["A"] == meters().geometry[1] and nodes.customers["C"] == 10
    run("importance", *given, "--all-sinks", "-o", out)
    arcs = geopandas.read_file(out).set_index("component")
    assert arcs.geometry["=B"] == mains().geometry[1] and len(arcs.geometry["M/2"].coords) == 3


def test_layers_of_one_file(tmp_path):
    path = tmp_path / "all.gpkg"
    for name, frame in (("meters", meters()), ("pipes", mains()[:1]), ("more", mains()[1:2])):
        frame.to_file(path, layer=name)
    with pytest.warns(StreamcutWarning, match="'pipes', and not more"):
        assert len(read_network(path).arcs) == 1
    with warnings.catch_warnings(action="error"):
        assert len(read_network(path, layer="pipes,more", node_data=f"{path}#meters").arcs) == 4
    assert "Did you mean 'pipes'" in refusal(read_network, path, layer="pipe")
    assert "holds no lines" in refusal(read_network, path, layer="meters")
    assert "drawn lines" in refusal(read_network, "bench:fig1", snap=0)


def test_only_the_three_formats_are_opened(file):
    assert "no GeoJSON" in refusal(read_network, file("<OGRVRTDataSource/>", "a.geojson"))
    assert "not a readable layer" in refusal(
        read_network, file('{"type": "FeatureCollection", "features": [', "a.geojson")
    )


@pytest.mark.parametrize(
    "spoil",
    [
        lambda feature: feature | {"type": "Featur"},
        lambda feature: feature | {"type": "feature"},
        lambda feature: {"geometry": feature["geometry"]},
        lambda feature: feature["geometry"],
        lambda feature: {"type": "FeatureCollection", "features": [feature]},
    ],
)
def test_a_line_that_is_no_feature_is_warned_of(spoil, file):
    document = json.loads(mains("EPSG:4326").to_json())
    assert not [
        note for note in read_network(file(json.dumps(document), "a.geojson")).notes if "left" in note
    ]
    document["features"][2] = spoil(document["features"][2])
    with pytest.warns(StreamcutWarning, match="entries of 'features' were left out: 3"):
        network = read_network(file(json.dumps(document), "b.geojson"))
    assert "X" not in [arc.name for arc in network.arcs]


def test_workbooks_and_parquet_keep_text_as_text(file, tmp_path):
    openpyxl, parquet = pytest.importorskip("openpyxl"), pytest.importorskip("pyarrow.parquet")
    net = file(json.dumps({"arcs": [["s", "=1+1"], ["=1+1", 7], [7, "#N/A"]]}), "net.yaml")
    for ending in ("xlsx", "parquet"):
        run("supply", net, "-s", "s", "--p", 0.9, "-o", tmp_path / f"out.{ending}")
    column = openpyxl.load_workbook(tmp_path / "out.xlsx")["supply"]["A"]
    assert [(cell.value, cell.data_type) for cell in column[1:]] == [("#N/A", "s"), (7, "n"), ("=1+1", "s")]
    table = parquet.read_table(tmp_path / "out.parquet").to_pydict()
    assert table["node"] == ["#N/A", "7", "=1+1"] and table["frequency"] == [None] * 3
    assert (
        "no coordinates"
        in run("supply", net, "-s", "s", "--p", 0.9, "-o", tmp_path / "out.gpkg", status=2).stderr
    )
