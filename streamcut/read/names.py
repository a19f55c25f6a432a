"""Doubts on the nodes' names. Where arcs bring their own nodes, anything in their place becomes one."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

from streamcut.base.errors import listed, shown
from streamcut.base.spelling import column_flag, flag
from streamcut.model.network import Node

_SYNTAX = re.compile(r"[-=<>~:;|→←↔{}\[\]()]+|.*(->|<-|→).*")
_KEY = re.compile(r"[^\W\d]\w*(:|=.*)")  # as in `prob: 0.8`
_AS_A_FLOAT = re.compile(r"(-?\d+)[.,]0+")  # as pandas writes a column of whole numbers with a gap
_PHASES = re.compile(r"(.*[^\d.].*?)((?:\.[0-4])+)")


def doubts_on_names(nodes: Sequence[Node], columns: Mapping[str, str]) -> Iterator[str]:
    """`columns` has each heading's role, if the network is a table."""
    if not (texts := [node for node in nodes if isinstance(node, str)]):
        return
    if twins := _near_twins(texts, nodes):
        yield f"these are different nodes: {listed(twins, 4)}. If not, spell them alike."
    odd = [text for text in texts if not text.isalnum()] if "from" in columns.values() else []
    is_headless = "column 1" in columns
    if is_headless and all(re.fullmatch(r"a\d+", str(node)) for node in nodes):
        yield f"its nodes have names that we give to arcs. If it is a list of cuts, give it with {flag.cuts}."
    if is_headless and (opened := [text for text in odd if text[0] in "([" and text[-1] not in ")]"]):
        yield f"the bracket of {shown(opened[0])} was read as part of its name. Write each arc as in: 1 2"
    if syntax := [
        shown(text) for text in odd if is_headless and (_SYNTAX.fullmatch(text) or _KEY.fullmatch(text))
    ]:
        yield (
            f"{listed(syntax, 4)} looks like syntax, and was read as a node. Start its line with # to "
            f"skip it. "
            f"If it is a node, give {column_flag(**{'from': 1, 'to': 2})}."
        )
    parted = [match for text in odd if text[-2:-1] == "." and (match := _PHASES.fullmatch(text))]
    of_buses = any("bus" in heading.casefold() for heading, role in columns.items() if role == "from")
    if parted and (of_buses or any(len(match[2]) > 2 for match in parted)):
        spellings = dict(zip(map(str.casefold, texts), texts, strict=True))  # by bus, the first that was seen
        same = []
        for match in parted:
            node, bus = match[0], match[1]
            if spellings.setdefault(bus.casefold(), node) != node:
                same.append(node)
        if same:
            yield (
                f"{listed(map(shown, same), 4)} looks like some phases of a bus, and was read as a "
                f"node apart "
                "from it. Remove the phases, or read the OpenDSS model itself."
            )


def _near_twins(texts: list[str], nodes: Sequence[Node]) -> list[str]:
    spellings: dict[str, Node] = {str(node): node for node in nodes if isinstance(node, int)}
    twins = []
    for node, folded in zip(texts, map(_folded, texts), strict=True):
        if spellings.setdefault(folded, node) != node:
            twins.append(f"{shown(spellings[folded])} and {shown(node)}")
    return twins


def _folded(text: str) -> str:
    if text.isascii() and text.isidentifier():  # most are, and have nothing to fold but their case
        return text.lower()
    folded = " ".join(unicodedata.normalize("NFKC", text).casefold().rstrip(".").split())
    whole = _AS_A_FLOAT.fullmatch(folded)
    return whole[1] if whole else folded


def joins(rows: Sequence[Sequence[Any]], nodes: Collection[Node]) -> bool:
    """Whether two of a table's columns hold different nodes in each row. Its first row may be a header."""
    names = set(map(str, nodes))
    for body in filter(None, (rows[:200], rows[1:200])):
        columns = [list(map(str, column)) for column in zip(*body, strict=False)][:30]
        of_nodes = [column for column in columns if names.issuperset(column)]
        if any(all(map(str.__ne__, one, other)) for one, other in combinations(of_nodes, 2)):
            return True
    return False
