"""Tells a list's layout, and reads those that people type or print: words, sums, brackets and bits."""

import json
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from streamcut.base.errors import shown
from streamcut.model.lists import ListedCut, NodeName
from streamcut.read.cuts import fault_trees, records
from streamcut.read.cuts.lines import NEGATIONS, Cuts, LineError, Lines, negated, plain_cut, with_controls

Layout = Callable[[Lines], Cuts]
_QUOTED = r'''"(?:[^"\\]|\\.)*"'''
_WORD = re.compile(rf"""\[({_QUOTED}|[^\s"\[\]]+)\]|({_QUOTED}|[^\s"\[\]]+)|(\S)""")
_TOKEN = re.compile(rf"""{_QUOTED}|'[^']*'|[][(){{}}]|[^][(){{}},;\s]+""")
_CELL = re.compile(r"""[^,;\s"]+""")
_MARKS = re.compile(rf"""[]["\\{"".join(NEGATIONS)}]""")  # without which a line is only bare names
_CLOSING = {"[": "]", "(": ")", "{": "}"}


def _table_under(header: str) -> Layout | None:
    headings, _ = records.headings_of(header)
    if not {*records.MEMBERS, "edges"}.isdisjoint(headings):
        return records.table
    if "mcs" in headings:
        return fault_trees.raven
    return fault_trees.pfta if "cut_set" in headings else None


def title_rows(head: list[str]) -> int:
    """How many lines stand above a table's header."""
    if head[0][0] in _CLOSING:
        return 0
    headers = (at for at, line in enumerate(head[:10]) if _table_under(line) and re.search("[,;\t]", line))
    names_its_delimiter = bool(re.fullmatch(r'"?sep=.?"?', head[0])) and len(head) > 1  # for Excel
    return next(headers, int(names_its_delimiter))


def layout_of(head: list[str]) -> tuple[Layout, str]:
    """From the first lines. With a warning, if they can be read in another way too."""
    first = head[0]

    bare = re.sub(_QUOTED, "name", "\n".join(head))
    if re.match(r'\{\s*"[^"]*"\s*:', first):
        return records.json_lines, ""
    if re.match(r'\[\s*\{\s*"[^"]*"\s*:', "".join(head[:3])):
        return records.json_array, ""
    if table := _table_under(first):
        return table, ""
    if re.search(r"^Order \d+:$", bare, re.M):
        return fault_trees.openfta, ""
    starts_with_a_node = re.match(r"\[[^][(){}]+\](\s|$)", bare) and "," not in bare
    if first[0] in _CLOSING and not starts_with_a_node:
        return _brackets, ""
    if re.search(r"\*| \+ ", bare):
        return _sum_of_products, ""
    rows = [_CELL.findall(line) for line in head]
    if _is_incidence(rows):
        return partial(_incidence, split=_CELL.findall), ""
    if all(re.fullmatch(r"[01]{2,}", line) and len(line) == len(first) for line in head):
        could_be_names = all(line[0] == "1" for line in head) and len(first) < 4
        doubt = "each line was read as a row of bits. If it is one name, put it in braces, as in {10}."
        return partial(_incidence, split=list), doubt if could_be_names else ""
    if not re.search("[,;]", bare):
        return _words, ""
    may_be_a_title = " " in first and not re.search("[,;]", first)
    doubt = f"{shown(first)} was read as a cut of one member. If it is a title, start its line with #."
    return _cells, doubt if may_be_a_title else ""


def _is_incidence(rows: list[list[str]]) -> bool:
    """Rows of 0 and 1, perhaps under a header. A cut of the names 0 and 1 would repeat neither."""
    body = rows if set(rows[0]) <= {"0", "1"} else rows[1:]
    are_bits = all(set(row) <= {"0", "1"} for row in body)
    return are_bits and any(len(set(row)) < len(row) for row in body)


def _incidence(lines: Lines, split: Callable[[str], list[str]]) -> Cuts:
    """Without a header, the columns are named 1, 2 and so on."""
    names: list[str] = []
    for line, text in lines:
        cells = split(text)
        are_bits = set(cells) <= {"0", "1"}
        if not names and not are_bits:
            names = cells
            continue
        names = names or [str(number) for number in range(1, len(cells) + 1)]
        if not are_bits or len(cells) != len(names):
            raise LineError(line, f"expected a 0 or a 1 for each of {len(names):,} components. Correct it.")
        yield ListedCut(line, tuple(name for name, cell in zip(names, cells, strict=True) if cell == "1"))


def _unquoted(line: int, token: str) -> str:
    if token[0] == "'" == token[-1] and len(token) > 1:
        return token[1:-1]
    if token[0] != '"':
        if token.startswith(NEGATIONS):
            raise negated(line, token)
        return with_controls(token)
    try:
        return json.loads(token, strict=False)
    except ValueError:
        raise LineError(line, f"{shown(token)} is not a name in quotes. Correct it.") from None


def _words(lines: Lines) -> Cuts:
    """As our text has them: a node in brackets, and quotes round a name that holds a space."""
    for line, text in lines:
        if not _MARKS.search(text):
            yield ListedCut(line, tuple(text.split()))
            continue
        members: list[str] = []
        for node, name, stray in _WORD.findall(text):
            if stray:
                raise LineError(line, f"a {stray} has no partner. Add it, or remove this one.")
            members.append(NodeName(_unquoted(line, node)) if node else _unquoted(line, name))
        yield ListedCut(line, tuple(members))


def _cells(lines: Lines) -> Cuts:
    for line, text in lines:
        cut = plain_cut(line, (cell.strip(' "') for cell in re.split("[,;]", text)))
        if cut.members:
            yield cut


def _sum_of_products(lines: Lines) -> Cuts:
    """A product ends at a plus or with its line, unless a star joins it to the next."""
    open_product = ""
    for line, text in lines:
        if text.startswith("*"):
            raise LineError(line, "a line starts with *. Move that to the end of the line before.")
        *products, open_product = (open_product + text).split("+")
        if not open_product.endswith("*"):
            products.append(open_product)
            open_product = ""
        for product in filter(str.strip, products):
            yield plain_cut(line, product.split("*"))
    if open_product:
        raise LineError(line, "the last product ends in *. If the file was cut off, write it again.")


def _brackets(lines: Lines) -> Cuts:
    """Sets one after another, or one list of them. Brackets inside a cut hold an arc's two ends."""
    opened: list[tuple[str, int, list[Any]]] = []  # each with its line, and what it holds so far
    depth = 0  # of a cut's own brackets, once that is known
    has_ended = False
    for line, text in lines:
        for token in _TOKEN.findall(text):
            if has_ended:
                raise LineError(line, "more follows the end of the list. Put all the cuts in one list.")
            if token in _CLOSING:
                opened.append((token, line, []))
            elif token in _CLOSING.values():
                if not opened or _CLOSING[opened[-1][0]] != token:
                    raise LineError(line, f"this {token} closes nothing. Check the brackets.")
                if not depth and len(opened) == 1 and token == "]":  # an empty list
                    has_ended = True
                depth = depth or min(len(opened), 2)
                _, start, members = opened.pop()
                if len(opened) >= depth:
                    opened[-1][2].append(tuple(members))
                elif len(opened) == depth - 1 and not has_ended:
                    yield ListedCut(start, tuple(members))
                else:
                    has_ended = True
            else:
                depth = depth or min(len(opened), 2)
                if len(opened) < max(depth, 1):
                    raise LineError(line, f"{shown(token)} is in no cut. Put it in brackets.")
                opened[-1][2].append(_unquoted(line, token))
    if opened:
        bracket, start, _ = opened[-1]
        raise LineError(start, f"this {bracket} is never closed. If the file was cut off, write it again.")
