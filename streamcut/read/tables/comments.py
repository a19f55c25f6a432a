"""Lines that start with `#`, and yet have the shape of an arc."""

from bisect import bisect

from streamcut.base.chance import parse_number
from streamcut.base.errors import listed
from streamcut.read.builder import Builder
from streamcut.read.tables.rows import DIRECTIVE, Rows
from streamcut.read.values import SHEET_ERRORS


def settle_comments(rows: Rows, ends: tuple[int, int], first_line: int, builder: Builder) -> None:
    """Take those back whose first cell the other rows show to be a node. Warn of the rest."""
    candidates = []
    for line, text in rows.comments:
        if line > first_line and text[:1] == "#" and not DIRECTIVE.match(text):
            cells = rows.split(text if text[1:2].strip() else text[1:])
            if len(cells) > max(ends):
                candidates.append((line, text, cells))
    if not candidates:
        return
    nodes = {row[end] for row in rows.cells for end in ends if end < len(row)}
    nodes |= {cells[max(ends)] for _, text, cells in candidates if cells[0] in nodes}
    widest = max(map(len, rows.cells), default=0)
    taken: list[int] = []
    doubtful: list[int] = []
    disused: list[int] = []
    for line, text, cells in candidates:
        named = [cells[end].removeprefix("#") if cells[end] not in nodes else cells[end] for end in ends]
        numeric = all(parse_number(name) is not None for name in named)
        if 0 in ends and text[1:2].strip() and (cells[0] in nodes or cells[0] in SHEET_ERRORS):
            at = bisect(rows.lines, line)
            rows.lines.insert(at, line)
            rows.cells.insert(at, cells)
            taken.append(line)
        elif len(cells) <= widest and all(named) and (numeric or rows.delimiter or nodes.intersection(named)):
            (doubtful if text[1:2].strip() else disused).append(line)
    if taken:
        builder.note(
            taken[0], f"{_lines(taken)} with a node whose name starts with #, and not with a comment."
        )
    if disused:
        builder.note(disused[0], f"{_lines(disused)} with '# ', so the arcs there were left out.")
    if doubtful:
        builder.warn(
            doubtful[0],
            f"{_lines(doubtful)} with #, so the arcs there were left out. To keep one, put its first cell "
            "in double quotes. To leave it out, put a space after the #.",
        )


def _lines(numbers: list[int]) -> str:
    return f"line {numbers[0]} starts" if len(numbers) == 1 else f"lines {listed(numbers)} start"
