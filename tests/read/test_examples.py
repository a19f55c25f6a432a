"""Every example in formats/, saved in many ways and then damaged at random."""

import gzip
import json
import random

import jsonschema
import pytest
import yaml
from helpers import EXAMPLES, ROOT, close, rounds, run

from streamcut import Network, StreamcutError, count_mcs, read_network, reliability
from streamcut.read.detect import FORMATS

BRIDGES = sorted(EXAMPLES.glob("bridge.*"))
TEXTS = [path for path in BRIDGES if path.suffix != ".xlsx"]
SAVINGS = {
    "marked UTF-8": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "unmarked UTF-16": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "stray spaces": lambda text: text.replace("\n", "  \n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}
JUNK = [b"\0", b"\xff", b'"', b"[", b"]", b"{", b"}", b"#", b",", b";", b"\t", b"\n", b"-", b"1e999",
        b"9" * 30, b"<", b"&a ", b"*a", b":", b"nan", b"null", b"(", b")", b"%", b"0", b"\xc2\xb2", b"[]",
        b"{}", b"\\ud800"]  # fmt: skip


def named(path):
    return path.name


def schema(name):
    return json.loads((ROOT / "formats" / f"{name}.schema.json").read_text())


def test_every_format_has_an_example_and_a_page():
    assert {read_network(path).format for path in BRIDGES} == set(FORMATS) - {
        "gis",
        "pandapower",
        "power-grid-model",
        "opendss",
    }  # their tests make them
    assert {page.stem for page in (ROOT / "formats").glob("*.md")} >= set(FORMATS)


@pytest.mark.parametrize("path", BRIDGES, ids=named)
def test_each_example_is_the_bridge(path, file):
    assert count_mcs(path, by_order=True) == {2: 2, 3: 2}
    assert close(reliability(path, default_p=0.9).reliability, 0.97848)
    by_content = read_network(file(path.read_bytes(), "unnamed.gz"))
    assert (by_content, by_content.format) == (read_network(path), read_network(path).format)


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("path", TEXTS, ids=named)
def test_however_it_was_saved(path, saving, file):
    data = SAVINGS[saving](path.read_text())
    assert read_network(file(data, path.name)) == read_network(file(data, "unnamed")) == read_network(path)


@pytest.mark.parametrize("path", [path for path in TEXTS if "north" in path.read_text()], ids=named)
def test_a_windows_code_page(path, file):
    text = path.read_text().replace("north", "Mühle")
    assert "Mühle" in read_network(file(text.encode("cp1252"), path.name)).nodes
    cyrillic = file(text.replace("Mühle", "Север").encode("cp1251"), path.name)
    assert "Север" in read_network(cyrillic, encoding="cp1251").nodes


@pytest.mark.parametrize("path", BRIDGES, ids=named)
def test_any_bytes_give_a_network_or_an_error(path, file):
    rng = random.Random(path.name)
    for _ in range(rounds(60 if path.suffix == ".xlsx" else 400)):
        data = bytearray(path.read_bytes())
        for _ in range(rng.randint(1, 4)):
            at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
            patch = rng.choice(
                [b"", rng.choice(JUNK), rng.choice(JUNK), data[other : other + 20], rng.randbytes(2)]
            )
            data[at : at + rng.choice([0, 1, 3, 12, 200])] = patch
        try:
            assert isinstance(read_network(file(bytes(data), rng.choice([path.name, "unnamed"]))), Network)
        except StreamcutError as error:
            assert "unnamed" in str(error) or path.name in str(error)


def test_the_schemas_fit_what_is_read_and_written(tmp_path):
    run("convert", EXAMPLES / "bridge.inp", tmp_path / "out.yaml", "--p", 0.9, "--node-p", 0.99)
    for path in (EXAMPLES / "bridge.yaml", tmp_path / "out.yaml"):
        jsonschema.validate(yaml.safe_load(path.read_text()), schema("network"))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"arcs": [[1, 2, 1.5]]}, schema("network"))
    for name, arguments in (
        ("cut", ["enum", "--fields", "order,arcs,edges,nodes,probability,source_side,sink_side"]),
        ("estimate", ["reliability", "--json"]),
        ("importance", ["importance", "--format", "jsonl"]),
    ):
        lines = run(*arguments, tmp_path / "out.yaml").stdout.splitlines()
        assert lines
        for line in lines:
            jsonschema.validate(json.loads(line), schema(name))


def test_a_converted_file_keeps_devices_and_the_unit_of_its_loads(tmp_path):
    tables = ["--node-data", EXAMPLES / "feeder-nodes.csv", "--devices", EXAMPLES / "feeder-devices.csv"]
    run("convert", EXAMPLES / "feeder.csv", tmp_path / "net.yaml", *tables, "--p", 0.9)
    jsonschema.validate(yaml.safe_load((tmp_path / "net.yaml").read_text()), schema("network"))
    assert "load (kW)" in run("supply", tmp_path / "net.yaml").stdout
