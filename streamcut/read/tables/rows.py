"""Splits text into rows of cells, whatever its delimiter, and sets the comments apart."""

import csv
import re
from collections.abc import Callable, Collection, Iterator
from itertools import islice

import attrs

from streamcut.base.quoting import unguarded
from streamcut.read.builder import Builder
from streamcut.read.source import Source
from streamcut.read.tables.columns import Chosen, end_pairs

DIRECTIVE = re.compile(r'"?#\s*(source|sink|target|terminals|directed|name)s?\s*[:=]\s*(.*)', re.IGNORECASE)
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(#.*)|(\S+)')
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_PERCENT = re.compile(r'("[^"]*")|(?<=\d)\s%')
_DECIMAL_COMMAS = re.compile(r"[^\s,]+(\s+[^\s,]+)+(\s+\d+,\d+([eE][+-]?\d+)?\s?%?)*")
_COMMENT = re.compile(r"\s*(#|%+(\s|$)|//+(\s|$))")  # the last two as KONECT and C write them
_SAMPLE = 60
MOST_TITLE_ROWS = 20


@attrs.define
class Rows:
    """Rows that are not empty, with cells stripped and no empty cell at the end."""

    cells: list[list[str]] = attrs.Factory(list)
    lines: list[int] = attrs.Factory(list)
    comments: list[tuple[int, str]] = attrs.Factory(list)
    delimiter: str | None = None  # None for white space
    faults: list[tuple[int, int, str]] = attrs.Factory(list)  # a cell's line and column, and what is wrong

    typed: set[str] = attrs.Factory(set)  # the text of cells that a workbook or a frame holds as fractions

    def refuse_faults(self, builder: Builder, columns: Collection[int] | None = None) -> None:
        for line, column, message in self.faults:
            if columns is None or column in columns:
                raise builder.error(line, message)

    def add(self, cells: list[str], line: int) -> None:
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            self.cells.append(cells)
            self.lines.append(line)

    def mark_headings(self, builder: Builder) -> "Rows":
        """Those that the user has given a meaning, in the first row that has any. Numbers count columns."""
        for at, cells in enumerate(self.cells[:MOST_TITLE_ROWS] if builder.roles else ()):
            if not all(map(str.isdigit, builder.roles)):
                self.cells[at] = builder.marked(cells)
                if Chosen in map(type, self.cells[at]):
                    break
        return self

    def drop_first(self, count: int) -> None:
        del self.cells[:count], self.lines[:count]

    def split(self, line: str) -> list[str]:
        """The cells of a comment that may be a header or an arc."""
        if self.delimiter and '"' in line and len(line) < 10_000:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=self.delimiter))]
        return [cell.strip(' "') for cell in line.split(self.delimiter)]


def rows_of(source: Source, builder: Builder, is_heading: Callable[[str], bool] | None = None) -> Rows:
    """A table beside a network need not have the ends of arcs, and says which headings it knows."""
    rows = Rows()
    declared = re.match(r'"?sep=(.)"?\s*\n', source.text)  # Excel's own hint
    rows.delimiter = declared[1] if declared else _delimiter(source, is_heading)
    lines = islice(source.lines(), 1 if declared else 0, None)
    if rows.delimiter in (None, " ", '"', "\n"):
        rows.delimiter = None
        _split_at_spaces(lines, rows)
    else:
        _split_delimited(lines, rows, builder)
    return rows.mark_headings(builder)


def _delimiter(source: Source, is_heading: Callable[[str], bool] | None) -> str | None:
    content = (
        line.strip(" ")
        for _, line in source.lines()
        if line.strip() and not _COMMENT.match(line) and not DIRECTIVE.match(line)
    )
    sample = [_without_attributes(line)[0] for line in islice(content, _SAMPLE)]
    for delimiter in "\t;,|":
        for line in sample[:20]:
            if end_pairs(line.split(delimiter)):
                return delimiter
            if (
                is_heading
                and delimiter in line
                and any(is_heading(cell.strip()) for cell in line.split(delimiter))
            ):
                return delimiter
    sample = [_QUOTED.sub("x", line) for line in sample if line.strip("\t;,| ")]
    bare = [re.split(r"\s#", line, maxsplit=1)[0].strip() for line in sample]
    for delimiter in "\t;|,":
        parts = [[cell for cell in line.split(delimiter) if cell.strip()] for line in bare]
        if delimiter != "\t":  # a `#` may be inside a cell
            parts = [
                [cell for cell in whole.split(delimiter) if cell.strip()] if len(line.split()) < 2 else cells
                for whole, line, cells in zip(sample, bare, parts, strict=True)
            ]
        split = [len(cells) > 1 for cells in parts]
        if 2 * sum(split) <= len(split):
            continue
        if delimiter == "\t" and (not all(split[split.index(True) :]) or all(map(_is_aligned, parts))):
            continue
        if delimiter == "\t" and _is_headed_with_spaces(bare, parts):
            continue
        if delimiter == "," and all(_DECIMAL_COMMAS.fullmatch(line) or "," not in line for line in bare):
            continue
        return delimiter
    return None


def _is_headed_with_spaces(lines: list[str], by_tabs: list[list[str]]) -> bool:
    """A header with no tab, over rows that spaces would part as their tabs do."""
    header = lines[0].split()
    widths = {len(header), *map(len, by_tabs[1:]), *(len(line.split()) for line in lines)}
    return len(by_tabs[0]) == len(widths) == 1 and bool(end_pairs(header))


def _is_aligned(cells: list[str]) -> bool:
    """`1 2<tab>0.9`: the tab only lines up the probabilities."""
    return len(cells) == 2 and " " in cells[0].strip() and bool(re.fullmatch(r"\s*[01][.,]\d+\s*", cells[1]))


def _without_attributes(line: str) -> tuple[str, str]:
    """Part a line from the `{'p': 0.9}` that NetworkX puts at its end."""
    match = re.search(r"""[\s,;|]\{(?:['"}])""", line) if "{" in line else None
    end = line.rfind("}")
    if not match or end < match.start() or line[end + 1 :].strip()[:1] not in ("", "#"):
        return line, ""
    return line[: match.start()], line[match.start() + 1 : end + 1]


def _split_at_spaces(lines: Iterator[tuple[int, str]], rows: Rows) -> None:
    add_cells = rows.cells.append
    add_line = rows.lines.append
    for number, line in lines:
        if "#" in line or '"' in line or "{" in line or "%" in line or "/" in line:
            if _COMMENT.match(line):
                rows.comments.append((number, line.strip()))
                continue
            line, attributes = _without_attributes(line)
            words = _WORD.findall(_SPACED_PERCENT.sub(lambda match: match[1] or "%", line))
            cells = [bare or quoted.replace('""', '"') for quoted, comment, bare in words if not comment]
            rows.add([*cells, attributes], number)
        elif cells := line.split():
            add_cells(cells)
            add_line(number)


def _split_delimited(lines: Iterator[tuple[int, str]], rows: Rows, builder: Builder) -> None:
    delimiter = rows.delimiter or ","
    for number, line in lines:
        stripped = line.lstrip()
        if (stripped[:1] in "#%/" and _COMMENT.match(stripped.replace("\t", "x"))) or (
            stripped[:2] == '"#' and DIRECTIVE.match(stripped)
        ):
            comment = stripped.rstrip(f"{delimiter} \t")
            rows.comments.append(
                (number, comment[1:].removesuffix('"').replace('""', '"') if comment[0] == '"' else comment)
            )
            continue
        line, attributes = _without_attributes(line)
        cells = (
            _quoted_cells(line, lines, delimiter, builder, number) if '"' in line else line.split(delimiter)
        )
        cells = [cell.strip() for cell in cells]
        if "'" in line:
            cells = [unguarded(cell) for cell in cells]
        rows.add([*cells, attributes] if attributes else cells, number)


def _quoted_cells(
    line: str, lines: Iterator[tuple[int, str]], delimiter: str, builder: Builder, number: int
) -> list[str]:
    """A quoted cell may run on over the following lines."""

    def continued() -> Iterator[str]:
        yield line + "\n"
        yield from (more + "\n" for _, more in lines)
        raise csv.Error

    try:
        return next(csv.reader(continued(), delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise builder.error(number, 'a quoted cell is never closed. Add the closing ".') from None
