"""Matrix Market's coordinate files, as adjacency matrices."""

from typing import Any

from streamcut.base.chance import parse_number
from streamcut.base.errors import shown
from streamcut.read import limits
from streamcut.read.builder import Builder
from streamcut.read.formats.matrix import add_entries
from streamcut.read.source import Source
from streamcut.read.values import whole_number


def read(source: Source, builder: Builder) -> None:
    lines = ((number, words) for number, line in source.lines() if (words := line.lower().split()))
    top, banner = next(lines)
    if len(banner) != 5 or banner[1:3] != ["matrix", "coordinate"] or banner[3] == "complex":
        raise builder.error(
            top,
            "only a Matrix Market file of real coordinates is read, as in: %%MatrixMarket matrix coordinate "
            "real general. Load another with scipy.io.mmread, and pass the matrix in Python.",
        )
    rows = ((number, words) for number, words in lines if words[0][0] != "%")
    top, words = next(rows, (top, []))
    sizes = [whole_number(word) or 0 for word in words]
    if len(sizes) != 3 or sizes[0] != sizes[1]:
        raise builder.error(
            top, "expected the size of a square matrix, and its entries. Write it as in: 4 4 5"
        )
    if sizes[2] > limits.MOST_ARCS:
        raise limits.too_large(builder.place(top), "arcs", limits.MOST_ARCS)
    builder.add_numbered_nodes(1, sizes[0], top)
    entries: dict[tuple[int, int], Any] = {}
    spots: dict[tuple[int, int], int] = {}
    count = 0
    for count, (number, words) in enumerate(rows, 1):
        row, column = (whole_number(word) or 0 for word in [*words, ""][:2])
        value: Any = 1  # a pattern has no values
        if banner[3] != "pattern":
            value = parse_number(words[2]) if len(words) == 3 else None
        if row not in builder.nodes or column not in builder.nodes or value is None or count > sizes[2]:
            raise builder.error(
                number,
                f"{shown(' '.join(words))} is not an entry that line {top} allows. Correct one of them.",
            )
        if (row - 1, column - 1) in spots:
            raise builder.error(
                number, f"this entry is already at line {spots[row - 1, column - 1]}. Remove one."
            )
        places = {(row - 1, column - 1)}
        if banner[4] != "general":  # a symmetric matrix lists one half
            places.add((column - 1, row - 1))
        for at in places:
            spots[at] = number
            if value:
                entries[at] = value
    if count < sizes[2]:
        raise builder.error(top, f"this says {sizes[2]} entries, but {count} follow. Get the whole file.")
    add_entries(entries, range(1, sizes[0] + 1), lambda *at: spots[at], builder)
