import json
import pickle

import jsonschema
import pytest
import yaml
from helpers import BRIDGE, ROOT, close, refusal, run, slow

from streamcut import IET, StreamcutWarning, importance, reliability, stream_mcs

DUCT = {"duct 7": {"q": 0.01, "arcs": ["a1", "a2"]}}
TABLE = "from,to,p,SRLG\n1,2,0.9,duct 7\n1,2,0.9,duct 7;bridge\n"
YAML = """p: 0.9
arcs: [[1, 2], [1, 2], [2, 3]]
groups:
  duct: {q: 1.0e-3, arcs: [a1, a2]}
  flood: {mtbf: 990, mttr: 10, nodes: [2]}
"""


def test_a_duct_is_a_cut_by_itself():
    (cut,) = stream_mcs(BRIDGE, groups=DUCT, p=0.9, max_order=1)
    assert (cut.groups, cut.order, cut.probability) == (("duct 7",), 1, 0.01)
    assert pickle.loads(pickle.dumps(cut)) == cut and "group duct 7" in repr(cut)
    assert importance(BRIDGE, groups=DUCT, p=0.9)[0].kind == "group"
    assert reliability(BRIDGE, groups=DUCT, p=0.9, without="duct 7").reliability == 0


def test_a_group_of_one_arc_is_a_second_arc_in_series():
    grouped = reliability(BRIDGE, 1, 4, p=0.9, groups={"g": {"p": 0.9, "arcs": "a3"}})
    assert close(
        grouped.unreliability,
        reliability([*BRIDGE[:2], (2, 5), (5, 3), *BRIDGE[3:]], 1, 4, p=0.9).unreliability,
    )


def test_a_column_with_its_probabilities(file):
    with pytest.warns(StreamcutWarning, match="was not used"):
        assert close(reliability(file(TABLE)).reliability, 0.99)
    table = file("SRLG;Availability (%)\nduct 7;99\nbridge;50", "groups.csv")
    document = file("groups:\n  duct 7: {p: 0.99}\n", "groups.yaml")
    for options in ({"groups": table}, {"groups": document, "group_p": 0.5}):
        assert close(reliability(file(TABLE), **options).reliability, 0.99 * (1 - 0.1 * 0.55))
    assert "arc a2: the group 'bridge' has no probability" in refusal(
        reliability, file(TABLE), groups=document
    )


@slow
def test_the_commands_keep_and_show_groups(file, tmp_path):
    path = file(YAML, "net.yaml")
    assert "duct: a1, a2" in run("info", path).stdout
    assert json.loads(run("enum", path, "--max-order", 1, "--limit", 2).stdout.splitlines()[1])["groups"]
    for name in ("copy.yaml", "copy.json"):
        assert "warning" not in run("convert", path, tmp_path / name).stderr
        assert close(reliability(tmp_path / name).reliability, 0.99 * 0.9 * 0.999 * 0.99)
    schema = json.loads((ROOT / "formats" / "network.schema.json").read_text())
    jsonschema.validate(yaml.safe_load((tmp_path / "copy.yaml").read_text()), schema)
    assert "single point of failure: duct, flood" in run("draw", path, "-o", tmp_path / "net.svg").stderr
    assert "group duct" in (tmp_path / "net.svg").read_text()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("a2]", "a22]", "line 4: the group 'duct' holds 'a22', which is no arc. Did you mean 'a2'?"),
        ("[2]", "[9]", "line 5: member '9' is not a node"),
        ("q: 1.0e-3, ", "", "line 4: the group 'duct' has no probability"),
        ("duct:", "a3:", "line 4: an arc is named 'a3' already"),
    ],
)
def test_errors_name_the_place(old, new, words, file):
    assert words in refusal(stream_mcs, file(YAML.replace(old, new), "net.yaml"))


def test_what_cannot_serve_groups_is_refused_by_name():
    for options in ({"jobs": 2}, {"shard": "1/2"}, {"algorithm": "bat"}, {"separators": True}):
        assert "groups" in refusal(stream_mcs, BRIDGE, groups=DUCT, **options)


def test_a_listed_cut_may_hold_a_group():
    iet = IET(BRIDGE, groups=DUCT, p=0.9)
    iet.extend(tuple(cut) for cut in stream_mcs(BRIDGE, groups=DUCT))
    assert iet.finish().unreliability == pytest.approx(reliability(BRIDGE, groups=DUCT, p=0.9).unreliability)
