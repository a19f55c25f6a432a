"""MATPOWER's case files, parsed as text and never run. Buses are nodes, and branches in service are arcs."""

import re
from collections.abc import Iterator

from streamcut.base.chance import parse_number
from streamcut.base.errors import listed, shown
from streamcut.base.spelling import flag
from streamcut.read.builder import Builder
from streamcut.read.fields import read_fields, with_capacity
from streamcut.read.source import Source

BUS_TYPE, PD, RATE_A, BR_STATUS, GEN_STATUS, PMAX, PMIN = 1, 2, 5, 10, 7, 8, 9  # columns count from 0
SLACK, ISOLATED = 3, 4  # types of bus
_NO_ARCS = {"bus", "branch", "gen", "gencost", "dclinecost", "areas", "bus_name", "gentype", "genfuel"}
_OPENING = re.compile(r"\s*(?:\w+\.)?(\w+)\s*=\s*[\[{](.*)")
_TABLE = re.compile(r"(?<![\w.])(?:\w+\.)?(bus|branch|gen)\b\s*(\(?)")
_ASSIGNS = re.compile(r"\s*[-+*/.]{0,2}=(?!=)")
_RUNS_CODE = re.compile(r"(?:^|[;,])\s*(?:(?:eval|evalin|load|run)\b|\[[^\]=]*\bmpc\b[^\]=]*\]\s*=(?!=))")
_REPLACES_CASE = re.compile(r"(?:^|[;,])\s*mpc\s*(?:\.\s*\([^=]*)?=(?!=)(?!\s*struct\b)")
_TOPOLOGY = {
    "bus": {"BUS_I", "BUS_TYPE", "1", "2"},
    "branch": {"F_BUS", "T_BUS", "BR_STATUS", "1", "2", "11"},
}
_OTHER_COLUMN = re.compile(
    r"\d+|[PQ]D|[GB]S|BUS_AREA|V[MA]|BASE_KV|ZONE|VM(AX|IN)|BR_[RXB]|RATE_[ABC]|TAP|SHIFT|ANGM(IN|AX)|[PQ][FT]"
)

Table = list[tuple[list[str], int]]


def read(source: Source, builder: Builder) -> None:
    tables = _tables(source, builder)
    if not tables.get("bus") or "branch" not in tables:
        raise builder.error(
            None, "there is no 'mpc.bus = [...]' and 'mpc.branch = [...]'. Save it with savecase."
        )
    isolated = set()
    slack = set()
    for cells, line in tables["bus"]:
        bus = _integer(cells, 0, line, builder)
        builder.add_node(bus, line)
        if _integer(cells, BUS_TYPE, line, builder) == ISOLATED:
            isolated.add(bus)
        elif _integer(cells, BUS_TYPE, line, builder) == SLACK:
            slack.add(bus)
        if len(cells) > PD:
            builder.describe_node(bus, *read_fields({"load": cells[PD]}, {}))
    builder.idle_nodes = [bus for bus in builder.nodes if bus in isolated]
    builder.units = {"load": "mw", "capacity": "mva"}
    for cells, line in tables.get("gen", ()):
        bus = _integer(cells, 0, line, builder)
        if not _is_positive(cells, GEN_STATUS) or bus not in builder.nodes or bus in isolated:
            continue
        if len(cells) > PMAX and parse_number(cells[PMAX]):
            text = "the generators' Pmax was not used, so a source gives any load."
            builder.doubt(
                "capacity: Pmax", None, f"{text} Give each source a capacity with {flag.node_data}."
            )
        if _is_positive(cells, PMAX) or bus in slack:  # a power flow ignores the slack's limits
            builder.node_data[bus] = {**builder.node_data.get(bus, {}), "supply": True}
        elif len(cells) > PMIN and (parse_number(cells[PMIN]) or 0) < 0:
            builder.doubt(
                "load",
                line,
                "this generator is a dispatchable load, and is not counted. Add it to its bus's Pd.",
            )
    if len(tables.get("bus_name", ())) == len(builder.nodes):
        builder.labels = {
            bus: cells[0] for bus, (cells, _) in zip(builder.nodes, tables["bus_name"], strict=True)
        }
    left_out = builder.left_out
    for row, (cells, line) in enumerate(tables["branch"], 1):
        u, v, status = (_integer(cells, column, line, builder) for column in (0, 1, BR_STATUS))
        if status and u not in isolated and v not in isolated:
            rating = "unlimited" if parse_number(cells[RATE_A]) == 0 else cells[RATE_A]
            builder.add_arc(u, v, line, f"a{row}", data=with_capacity(rating))
        else:
            left_out.append(f"a{row}")
    builder.check_ends_declared()
    if left_out:
        builder.note(None, f"left out the branches that are out of service: {listed(left_out)}.")
    for name in tables.keys() - _NO_ARCS:
        for start in (0, 1):  # the ends come first, or after a number of the row's own
            ends = [cells[start : start + 2] for cells, _ in tables[name]]
            builder.unread.append(
                (f"its table {shown(name)}", ends, "To count its rows, add them as branches.")
            )


def _is_positive(cells: list[str], column: int) -> bool:
    """A column that is missing, or is Inf, sets no limit."""
    number = parse_number(cells[column]) if column < len(cells) else None
    return number is None or number > 0


def _integer(cells: list[str], column: int, line: int, builder: Builder) -> int:
    number = parse_number(cells[column]) if column < len(cells) else None
    if number is None or abs(number) > 1e15 or number != int(number):
        found = shown(cells[column]) if column < len(cells) else "missing"
        raise builder.error(line, f"column {column + 1} is {found}. Write a whole number there.")
    return int(number)


def _statements(source: Source) -> Iterator[tuple[int, str]]:
    """Lines without their comments, and joined where they end in `...`."""
    pending: list[str] = []
    in_block = False
    for number, line in source.lines():
        if line.strip() in ("%{", "%}"):
            in_block = line.strip() == "%{"
        elif not in_block:
            code, continued, _ = re.split("[%#]", line, maxsplit=1)[0].partition("...")
            pending.append(line if line.lstrip().startswith("'") else code)
            if not continued:
                yield number - len(pending) + 1, " ".join(pending)
                pending = []


def _tables(source: Source, builder: Builder) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    name, opened = None, 0
    for number, code in _statements(source):
        if name is None:
            if title := re.match(r"\s*function\b[^=]*=\s*(\w+)", code):
                builder.name = title[1]
            opening = _OPENING.match(code)
            if not opening:
                _check_edits(code, number, builder)
                continue
            if opening[1] in ("bus", "branch", "gen") and opening[1] in tables:
                _check_edits(f"{opening[1]} = ", number, builder)
            name = opening[1]
            opened = number
            code = opening[2]
            tables[name] = []
        if name == "bus_name":
            tables[name] += [([text.strip()], number) for text in re.findall(r"'([^']*)'", code)]
        body, *closed = re.split(r"[\]}]", re.sub(r"'[^']*'", "", code), maxsplit=1)
        if name in ("bus", "branch", "gen") or name not in _NO_ARCS:
            tables[name] += [
                (cells, number) for row in body.split(";") if (cells := row.replace(",", " ").split())
            ]
        if closed:
            transformed = name in _TOPOLOGY and closed[0].strip()[:1] not in ("", ";", ",")
            _check_edits(f"{name} = " if transformed else closed[0], number, builder)
            name = None
    if name is not None:
        raise builder.error(opened, f"the table {shown(name)} is never closed. Add ]; or get the whole file.")
    return tables


def _edits(code: str) -> Iterator[tuple[str, str]]:
    """Each table that the code assigns to, with the index in its brackets, which may hold any expression."""
    for match in _TABLE.finditer(code):
        end = match.end()
        depth = len(match[2])
        while depth and end < len(code):
            depth += (code[end] == "(") - (code[end] == ")")
            end += 1
        if _ASSIGNS.match(code, end):
            yield match[1], code[match.end() : end - 1]


def _check_edits(code: str, number: int, builder: Builder) -> None:
    """Code may set only columns that it names outright, and that bear on no end or status."""
    changed = ["case"] if _REPLACES_CASE.search(code) or _RUNS_CODE.search(code) else []
    for table, index in _edits(code[:10_000]):
        columns = re.fullmatch(r".*?,\s*(\w+|\[[\w\s,]+\])\s*", index)
        names = set(re.findall(r"\w+", columns[1])) if columns else {":"}
        if table == "gen":
            if names & {":", "GEN_BUS", "GEN_STATUS", "PMAX", "1", "8", "9"} or any(map(str.islower, names)):
                builder.warn(
                    number,
                    f"this code changes the generators, and is not run. Name the sources with {flag.source}.",
                )
        elif names & _TOPOLOGY[table] or not all(map(_OTHER_COLUMN.fullmatch, names)):
            changed.append(f"{table} table")
        if table == "branch" and names & {"RATE_A", "6"}:
            builder.doubt(
                "capacity", number, "this code changes the ratings, and is not run. Savecase the case."
            )
        if table == "bus" and names & {"PD", "3"}:
            builder.doubt(
                "load", number, "this code changes the loads, and is not run. They are as the table has them."
            )
    if changed:
        raise builder.error(
            number, f"this code changes the {changed[0]}, and code is not run. Load the case and savecase it."
        )
