"""Judges a column that is not used, by its values as well as its heading.

It may pass in silence only if it cannot change the answer.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from streamcut.base.chance import parse_number
from streamcut.base.errors import listed, shown
from streamcut.base.spelling import column_flag
from streamcut.read import words
from streamcut.read.tables.headings import resembled
from streamcut.read.tables.units import words_of
from streamcut.read.values import BLANKS, rarer_state, serves

MOST_STATES = 8  # in a column of states. One with more values is judged by its first rows.
FIRST_ROWS = 200
_WORDING = {"rate": "a failure rate", "repair": "a repair time", "length": "a length", "load": "a load"}
_WORDING |= {
    "customers": "a count of customers",
    "storage": "storage, which must be in the loads' unit times hours",
}


_CUSTOMERS = frozenset("users clients consumers subscribers households accounts premises population".split())  # noqa: SIM905


def doubt_of(
    heading: str, cells: Sequence[Any], kind: str, is_of_the_network: bool
) -> tuple[str, str] | None:
    """The key that the column may stand for, and a warning.

    `kind` is what a row is: an arc, a node and so on.
    """
    key = resembled(heading)
    if not key and not _CUSTOMERS.isdisjoint(words_of(heading)) and _numbers_in(cells):
        key = "customers"
    looks = ""
    if key in _WORDING:
        looks = f"looks like {_WORDING[key]}"
    elif not words.is_harmless(heading):
        key, looks = _by_values(heading, cells, kind)
    if not (key and looks):
        return None
    advice = _advice(key, heading, cells, is_of_the_network)
    unused = f"If it is rightly unused, give {column_flag(ignore=heading)}."
    return key, f"{shown(heading)} {looks}, and was not used. {advice} {unused}"


def _advice(key: str, heading: str, cells: Sequence[Any], is_of_the_network: bool) -> str:
    give = f"give {column_flag(**{key: heading})}"
    if key == "rate" and len(words_of(heading)) == 1 and 0 < max(_numbers_in(cells), default=0) <= 1:
        return f"If it is a rate, {give}. If it is the chance to fail, give {column_flag(q=heading)}."
    if key in ("in_service", "out_of_service"):
        role = key.replace("_", " ")
        texts = _texts(cells)
        if not any(serves(text, role) is False for text in set(texts)):
            if is_of_the_network and (rarer := rarer_state(texts, role)):
                return f"To leave out those marked {shown(rarer)}, {give}."
            return f"To use it, write true or false in it, and {give}."
    return f"To use it, {give}."


def _numbers_in(cells: Sequence[Any]) -> list[float]:
    """Of the first rows. None at all if any of them holds a word."""
    numbers = [parse_number(text) for text in _texts(cells[:FIRST_ROWS]) if text not in BLANKS]
    return [] if None in numbers else [float(number or 0) for number in numbers]


def names_other_nodes(cells: Sequence[Any], tails: Sequence[Any], heads: Sequence[Any]) -> bool:
    """Whether a column holds nodes other than its rows' ends. Numbers could be anything, and do not count."""
    first_rows = zip(_texts(cells[:FIRST_ROWS]), tails, heads, strict=False)
    others = {text for text, u, v in first_rows if text not in BLANKS and text not in (u, v)}
    if len(cells) != len(tails) or not others or any(parse_number(text) is not None for text in others):
        return False
    return others <= {*tails, *heads}


def on_node_names(heading: str) -> str:
    return (
        f"{shown(heading)} holds the names of nodes, and was not used. If arcs lead to them, add rows. "
        f"If it is rightly unused, give {column_flag(ignore=heading)}."
    )


def _by_values(heading: str, cells: Sequence[Any], kind: str) -> tuple[str, str]:
    texts = _texts(cells[:FIRST_ROWS])
    counts = Counter(texts if len(set(texts)) > MOST_STATES else _texts(cells))
    blanks = sum(counts.pop(blank, 0) for blank in BLANKS)
    spelt = {text: words.plain(text) for text in counts}
    if devices := [text for text in counts if spelt[text] in words.DEVICES and kind != "node"]:
        if kind == "device":
            return "kind", f"holds kinds of device ({listed(map(shown, devices), 3)})"
        if len(counts) > 1:
            return (
                "in_service",
                f"marks some rows as devices ({listed(map(shown, devices), 3)}), which may be open",
            )
    is_status = words.names_status(heading)
    states = [text for text in counts if spelt[text] in words.STATES]
    are_flags = len(states) == len(counts) and len(counts) + bool(blanks) > 1
    idle = [text for text in states if spelt[text] in words.UNUSUAL_STATES]
    if counts and len(counts) <= MOST_STATES and (are_flags or (len(counts) > 1 and (is_status or idle))):
        rare = min(idle if idle and not are_flags else counts, key=counts.__getitem__)
        if kind == "device":
            key = "tie"
        else:
            key = "out_of_service" if spelt[rare] in words.YES else "in_service"
        return key, f"marks {counts[rare]:,} of {counts.total() + blanks:,} rows as {shown(rare)}"
    return _by_figures(heading, list(counts))


def _by_figures(heading: str, texts: list[str]) -> tuple[str, str]:
    if any(re.fullmatch(r"[\d.,e-]+ ?(/|per )(km ?/ ?)?(a|y|yr|year)", text) for text in texts[:9]):
        return "rate", "holds what look like failure rates"
    numbers = [parse_number(text) for text in texts]
    if not (known := [float(number) for number in numbers if number]) or None in numbers:
        return "", ""
    if 0.9 <= min(known) < 1 and max(known) <= 1:
        return "p", "holds what look like chances to work"
    if key := words.failure_key(words_of(heading)):
        return key, "holds what look like failure figures"
    return (
        ("q", "holds what look like chances to fail") if min(known) > 0 and max(known) <= 0.02 else ("", "")
    )


def _texts(cells: Iterable[Any]) -> list[str]:
    return [cell if type(cell) is str else _as_text(cell) for cell in cells]


def _as_text(cell: object) -> str:
    is_missing = cell is None or cell != cell  # NaN alone differs from itself
    return "" if is_missing else str(cell)


def joining_pairs(rows: Sequence[Sequence[str]], among: Iterable[int]) -> list[tuple[int, int]]:
    """The pairs of these columns whose values are largely the same names, as an arc's ends are.

    The best first.
    """
    cells = {at: [row[at] if at < len(row) else "" for row in rows[:1000]] for at in list(among)[:30]}
    names = {at: set(column) for at, column in cells.items() if BLANKS.isdisjoint(column)}
    shares = {
        (one, other): len(names[one] & names[other]) / len(names[one] | names[other])
        for one, other in combinations(names, 2)
        if len(names[one] | names[other]) > 2
        and 10 * sum(map(str.__eq__, cells[one], cells[other])) <= len(cells[one])
    }
    return sorted((pair for pair in shares if shares[pair] >= 0.2), key=shares.__getitem__, reverse=True)
