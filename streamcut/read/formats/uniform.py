"""Lifts a long run of arcs that are all written alike out of YAML or JSON, and reads it as columns.

The parser gets the text with a marker in place of the run. The run's first and last arcs stay, so it still
judges their syntax and their place. A reader that meets anything unusual goes back to reading the arcs one by
one, so every error keeps its words and its line.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from itertools import chain
from typing import Any, NamedTuple

from streamcut.read import limits
from streamcut.read.fields import Fields

FEWEST = 200  # arcs in a run
MOST_KEYS = 10  # of one of them
MARKER = "streamcut: a run of arcs was here"
_QUOTED = r'"[\w.:/+-][\w .:/+-]*+"'
YAML_SCALAR = rf"(?!(?:null|Null|NULL)\b)\w[\w.+-]*+|{_QUOTED}"
JSON_SCALAR = rf"(?:0|[1-9][0-9]{{0,17}}+)(?:\.[0-9]++(?:e-[0-9]++)?)?+|{_QUOTED}"
_KEYS = "arcs", "edges", "links"
_KEY = r"""[a-z]+["']?[ ]*:"""
_IN_A_BLOCK = re.compile(rf"{_KEY}[ ]*\n(([ ]*)- [^\n]*\n(?:\2[ ]+[^\s-][^\n]*\n){{0,{MOST_KEYS}}})")
_IN_BRACKETS = re.compile(rf"{_KEY}\s*\[\s*((?:\[[^][{{}}]*\]|\{{[^][{{}}]*\}})\s*,\s*)")
_TOKEN = re.compile(rf"({YAML_SCALAR})(\s*:)?")


class Run(NamedTuple):
    text: str  # the document without it
    keys: list[str]  # of an arc's values. They are empty if it is a list.
    columns: list[list[str]]  # as they are written, quotes and all
    lines: Sequence[int]  # of each arc


def uniform_run(text: str, scalar: str) -> Run | None:
    """The run at the start of the first list of arcs, if it is long."""
    found = _first_arc(text)
    if not found or MARKER in text or not (shape := _shape_of(found[1], scalar)):
        return None
    pattern, keys, fixed = shape
    start = found.end(1)
    parts = pattern.split(text[start:], limits.MOST_ARCS - 2)
    width = pattern.groups + 1
    gaps = parts[::width]
    count = next((at for at, gap in enumerate(gaps) if gap), len(gaps) - 1) - 1  # the last one stays
    if count < FEWEST:
        return None
    columns = [parts[column : count * width : width] for column in range(1, width)]
    end = start + count * fixed + sum(sum(map(len, column)) for column in columns)
    height = found[1].count("\n")
    is_a_block = found.re is _IN_A_BLOCK
    marker = f'{found[2]}- "{MARKER}"' if is_a_block else f'"{MARKER}",'
    margin = "" if is_a_block else found[1][len(found[1].rstrip(" ")) :]
    rest = text[:start] + marker + "\n" * (count * height) + margin + text[end:]
    first_line = text.count("\n", 0, start) + 1
    lines = range(first_line, first_line + count * height, height) if height else [first_line] * count
    return Run(rest, keys, columns, lines)


def _first_arc(text: str) -> re.Match[str] | None:
    for key in _KEYS:
        for place in re.finditer(key, text):
            if found := _IN_A_BLOCK.match(text, place.start()) or _IN_BRACKETS.match(text, place.start()):
                return found
    return None


def _shape_of(item: str, scalar: str) -> tuple[re.Pattern[str], list[str], int] | None:
    """A pattern for arcs that differ from this only in their values, its keys, and its own length."""
    if not re.fullmatch(r"[][{},\n -]*", _TOKEN.sub("", item)):
        return None
    keys = []
    between = []
    end = 0
    for token in _TOKEN.finditer(item):
        if token[2]:
            keys.append(token[1].strip('"'))
        else:
            between.append(item[end : token.start()])
            end = token.end()
    between.append(item[end:])
    if not 2 <= len(between) - 1 <= MOST_KEYS or len(keys) not in (0, len(between) - 1):
        return None
    return re.compile(f"({scalar})".join(map(re.escape, between))), keys, sum(map(len, between))


def ends_of(tails: list[str], heads: list[str], node_of: Callable[[str], Any]) -> tuple[list[Any], list[Any]]:
    """Each spelling is looked up once, in the order of the file."""
    ends = list(map(cache(node_of), chain.from_iterable(zip(tails, heads, strict=True))))
    return ends[::2], ends[1::2]


def described(
    columns: Iterable[list[str]], read: Callable[[tuple[str, ...]], Fields]
) -> dict[str, list[Any]]:
    """The arcs' chances and data, as columns of `Arcs`. `read` takes one arc's values."""
    fields = list(map(lru_cache(maxsize=1 << 16)(read), zip(*columns, strict=True)))
    return {"chances": [chance for chance, _ in fields], "data": [data for _, data in fields]}
