"""A decision diagram whose paths are exactly the minimal cuts, and a cursor that lists them as rows of bits.

The layers of the counting sweep are kept, and then reduced from the last to the first: a state that no cut
completes is dropped, and one that leaves no choice is skipped. What is left are vertices of two kinds:

    a fork   low >= 0 and high: the two ways on. The cuts of `low` come first.
    a mark   low = ~column: the cut gains that column, and goes on at `high`

Vertex 0 is the end. Invariant: a vertex comes after those that it leads to, and counts its paths to the end.
A fork with few paths holds them all in a table, so most of the listing is one XOR for each row.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamcut.kernels.bits import flip
from cython.cimports.streamcut.kernels.memory import Arena, Buffer
from cython.cimports.streamcut.sweep.kernels.layer import Layer

from streamcut.kernels.bit_rows import SLACK
from streamcut.kernels.weight import HEAVIEST

END = cython.declare(cython.int, 0)
DEAD = cython.declare(cython.int, -1)
MANY = cython.declare(cython.ulonglong, 1 << 62)  # a count from here on is a Python integer, in `many`
TABLE_SIZES = (4096, 1024, 256, 64, 16, 4)  # the most rows of one table; the first that fits is taken

Vertex = cython.struct(low=cython.int, high=cython.int, table=cython.longlong, count=cython.ulonglong)
Pending = cython.struct(vertex=cython.int, marks=cython.int)


@cython.final
@cython.cclass
class Diagram:
    """Call `add_layer` for each step, then `reduce` for each, `finish`, and `tabulate`.

    Threads may then share it.
    """

    held = cython.declare(cython.longlong, visibility="readonly")  # bytes
    table_size = cython.declare(cython.int, visibility="readonly")  # the most rows of one table
    layers: list  # each is the children, their number for each state, and the column that a counted one marks
    store: Buffer
    vertices: cython.pointer[Vertex]
    size: cython.int
    many: dict
    below: Buffer  # by state of the layer that was last reduced, its vertex
    below_count: cython.int
    root: cython.int
    depth: cython.int
    width: cython.Py_ssize_t  # of a row, in bytes
    stride: cython.Py_ssize_t  # of a table's row, in words: an even number
    tables: Buffer
    tabled: cython.Py_ssize_t  # their rows

    def __init__(self, width: int) -> None:
        self.layers, self.many, self.store, self.below, self.tables = [], {}, Buffer(), Buffer(), Buffer()
        self.width, self.stride = width, (width + 15) // 16 * 2
        memset(self.tables.reserve(8 * self.stride), 0, 8 * self.stride)
        self._add(END, END, 1)
        self.vertices[END].table = 0
        self.tabled = 1
        self._end_with(1)

    def add_layer(self, layer: Layer, branches: cython.int, column: int) -> None:
        """After the layer's `advance`. Each child is kept as twice its index, plus 1 if it is counted."""
        ways: cython.int = 2 if branches == 3 else 1
        count: cython.Py_ssize_t = ways * cython.cast(cython.Py_ssize_t, layer.parents)
        kept: bytes = cython.cast(cython.p_char, cython.NULL)[: 4 * count]
        into = cython.cast(cython.p_int, cython.cast(cython.p_char, kept))
        children, counted = (
            cython.cast(cython.p_int, layer.children.data),
            cython.cast(cython.p_char, layer.counted.data),
        )
        for index in range(count):
            branch = index * (3 - ways)
            into[index] = 2 * children[branch] + counted[branch] if children[branch] >= 0 else DEAD
        self.layers.append((kept, ways, column))
        self.held += 4 * count + 150
        self.depth += 1
        self._end_with(layer.count)

    @cython.cfunc
    def _end_with(self, states: cython.int) -> cython.int:
        self.below_count = states
        memset(
            self.below.reserve(4 * min(states, 1)), 0, 4 * min(states, 1)
        )  # the last layer's states all end
        return 0

    def reduce(self) -> bool:
        """Turn the last layer that is left into vertices. False if there is none."""
        if not self.layers:
            return False
        is_last: cython.bint = len(self.layers) == self.depth
        kept: bytes
        ways: cython.int
        column: cython.int
        kept, ways, column = self.layers.pop()
        children = cython.cast(cython.p_int, cython.cast(cython.p_char, kept))
        states: cython.int = len(kept) // 4 // ways
        arena, above = Arena(), Buffer()
        marks = arena.ints(self.below_count)  # by child, its mark once that is made
        made, below = (
            cython.cast(cython.p_int, above.reserve(4 * cython.cast(cython.size_t, states))),
            cython.cast(cython.p_int, self.below.data),
        )
        for state in range(states):
            made[state] = DEAD
            for way in range(ways):
                child = children[state * ways + way]
                vertex = DEAD if child < 0 else END if is_last else below[child >> 1]
                if vertex != DEAD and child & 1:
                    if not marks[child >> 1]:
                        marks[child >> 1] = self._mark(column, vertex)
                    vertex = marks[child >> 1]
                made[state] = self._fork(made[state], vertex)
        self.below, self.below_count = above, states
        self.held -= len(kept)
        PyErr_CheckSignals()
        return True

    def finish(self, lone_columns: list) -> None:
        """Each of these columns is a cut by itself, and comes first."""
        self.root = cython.cast(cython.p_int, self.below.data)[0]
        for column in reversed(lone_columns):
            self.root = self._fork(self._mark(column, END), self.root)
        self.depth += len(lone_columns) + 1

    @cython.cfunc
    def _add(self, low: cython.int, high: cython.int, count: cython.ulonglong) -> cython.int:
        if self.size == 0x7FFFFFFF:
            raise MemoryError
        self.vertices = cython.cast(
            cython.pointer[Vertex], self.store.reserve((self.size + 1) * cython.sizeof(Vertex))
        )
        self.vertices[self.size] = Vertex(low, high, -1, min(count, MANY))
        self.size += 1
        self.held += 30
        if count >= MANY:
            self.many[self.size - 1] = (
                self.count_of(high) + self.count_of(low) if low >= 0 else self.count_of(high)
            )
            self.held += 120
        return self.size - 1

    @cython.cfunc
    def _mark(self, column: cython.int, vertex: cython.int) -> cython.int:
        return self._add(~column, vertex, self.vertices[vertex].count)

    @cython.cfunc
    def _fork(self, low: cython.int, high: cython.int) -> cython.int:
        if low == DEAD or high == DEAD:
            return high if low == DEAD else low
        return self._add(low, high, self.vertices[low].count + self.vertices[high].count)

    @cython.cfunc
    def count_of(self, vertex: cython.int) -> object:
        if vertex == DEAD:
            return 0
        return self.vertices[vertex].count if self.vertices[vertex].count < MANY else self.many[vertex]

    @property
    def total(self) -> int:
        return self.count_of(self.root)  # type: ignore[return-value]

    def tabulate(self, most_bytes: float) -> None:
        """Make the largest tables that fit, and that hold far fewer rows than there are cuts."""
        most_rows: cython.longlong = int(min(most_bytes / 8 / self.stride, min(self.total, MANY) / 16))
        arena = Arena()
        wanted = cython.cast(cython.p_char, arena.zeros(self.size))
        for size in TABLE_SIZES if most_rows else ():
            rows = self._choose(size, wanted)
            if rows <= most_rows:
                break
        else:
            return
        tables = cython.cast(cython.p_ulonglong, self.tables.reserve(8 * self.stride * (rows + 1)))
        cursor, used = Cursor(self), self.stride
        for vertex in range(1, self.size):
            if wanted[vertex] == 2:
                cursor.start_at(vertex)
                cursor.fill(
                    cython.cast(cython.p_char, tables + used), self.vertices[vertex].count, 8 * self.stride
                )
                self.vertices[vertex].table = used
                used += self.vertices[vertex].count * self.stride
        self.table_size = size
        self.tabled = rows + 1

    def table_rows(self) -> tuple:
        """The rows of all the tables, as bit_rows.py lays them out, and their number."""
        rows: bytes = bytes(self.tabled * self.width + SLACK)
        tables = cython.cast(cython.p_ulonglong, self.tables.data)
        # The first row is empty, so that XOR changes nothing.
        _xor_rows(cython.cast(cython.p_char, rows), self.width, tables, tables, self.stride, self.tabled)
        return rows, self.tabled

    @cython.cfunc
    def _choose(self, size: cython.ulonglong, wanted: cython.p_char) -> cython.longlong:
        """Write 2 for each small fork that is the first on some path, and return their rows."""
        rows: cython.longlong = 0
        memset(wanted, 0, self.size)
        wanted[self.root] = 1
        for number in range(self.root, END, -1):
            vertex = self.vertices[number]
            if wanted[number] and vertex.low >= 0 and vertex.count <= size:
                wanted[number] = 2
                rows += vertex.count
            elif wanted[number]:
                wanted[vertex.high] = wanted[max(vertex.low, END)] = 1
        return rows


@cython.final
@cython.cclass
class Cursor(Arena):
    """Invariant: `prefix` has the columns of `marks`. The next cuts are it XOR each of `left` table rows."""

    diagram: Diagram
    prefix: cython.p_ulonglong
    marks: cython.p_int
    mark_count: cython.int
    pending: cython.pointer[Pending]  # the high ways of the forks whose low ways are being listed
    pending_count: cython.int
    table: cython.p_ulonglong
    left: cython.longlong

    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self.prefix, self.marks = self.words(diagram.stride), self.ints(diagram.depth)
        self.pending = cython.cast(cython.pointer[Pending], self.longs(diagram.depth))

    @cython.cfunc
    @cython.exceptval(check=False)
    def start_at(self, vertex: cython.int) -> cython.void:
        self.pending[0] = Pending(vertex, 0)
        self.pending_count, self.left = 1, 0

    def seek(self, index: object) -> None:
        """Go to the cut of that number, from 0. It must be below the total."""
        diagram, number = self.diagram, self.diagram.root
        self._undo(0)
        self.pending_count = 0
        while diagram.vertices[number].table < 0:
            vertex = diagram.vertices[number]
            number = vertex.high
            if vertex.low < 0:
                self._mark(~vertex.low)
            elif index < diagram.count_of(vertex.low):  # type: ignore[operator]
                self._defer(vertex.high)
                number = vertex.low
            else:
                index -= diagram.count_of(vertex.low)  # type: ignore[operator]
        skipped: cython.longlong = index
        self.table = (
            cython.cast(cython.p_ulonglong, diagram.tables.data)
            + diagram.vertices[number].table
            + skipped * diagram.stride
        )
        self.left = diagram.vertices[number].count - skipped

    def rows(self, count: cython.Py_ssize_t) -> bytes:
        """The next cuts, as bit_rows.py lays them out. There must be so many left."""
        width = self.diagram.width
        room: bytes = cython.cast(cython.p_char, cython.NULL)[: count * width + SLACK]
        out = cython.cast(cython.p_char, room)
        memset(out + count * width, 0, SLACK)
        with cython.nogil:
            self.fill(out, count, width)
        return room

    def orders(self, count: cython.Py_ssize_t, of_tables: bytes) -> bytes:
        """The orders of the next cuts as 32-bit integers, from those of the tables' rows."""
        room: bytes = cython.cast(cython.p_char, cython.NULL)[: 4 * count]
        orders = cython.cast(cython.p_int, cython.cast(cython.p_char, room))
        by_row = cython.cast(cython.p_int, cython.cast(cython.p_char, of_tables))
        with cython.nogil:
            while count:
                some = self._ready(count)
                of_prefix = self.mark_count
                of_suffixes = by_row + self._row_number()
                for index in range(some):
                    orders[index] = of_prefix + of_suffixes[index]
                self._pass(some)
                orders += some
                count -= some
        return room

    def totals(self, count: cython.Py_ssize_t, of_tables: bytes, of_columns: bytes) -> bytes:
        """Their weights as 64-bit integers, likewise. A sum may be up to twice HEAVIEST."""
        room: bytes = cython.cast(cython.p_char, cython.NULL)[: 8 * count]
        totals = cython.cast(cython.p_longlong, cython.cast(cython.p_char, room))
        by_row = cython.cast(cython.p_longlong, cython.cast(cython.p_char, of_tables))
        by_column = cython.cast(cython.p_longlong, cython.cast(cython.p_char, of_columns))
        heaviest: cython.longlong = HEAVIEST
        with cython.nogil:
            while count:
                some = self._ready(count)
                of_prefix: cython.longlong = 0
                for mark in range(self.mark_count):
                    of_prefix = min(of_prefix + by_column[self.marks[mark]], heaviest)
                of_suffixes = by_row + self._row_number()
                for index in range(some):
                    totals[index] = of_prefix + of_suffixes[index]
                self._pass(some)
                totals += some
                count -= some
        return room

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def fill(self, out: cython.p_char, count: cython.longlong, width: cython.Py_ssize_t) -> cython.void:
        while count:
            some = self._ready(count)
            _xor_rows(out, width, self.table, self.prefix, self.diagram.stride, some)
            self._pass(some)
            out += some * width
            count -= some

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _ready(self, most: cython.longlong) -> cython.longlong:
        """How many of the next cuts share a prefix, up to this many."""
        if not self.left:
            self._next_table()
        return min(self.left, most)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _pass(self, cuts: cython.longlong) -> cython.void:
        self.table += cuts * self.diagram.stride
        self.left -= cuts

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _row_number(self) -> cython.Py_ssize_t:
        return (self.table - cython.cast(cython.p_ulonglong, self.diagram.tables.data)) // self.diagram.stride

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_table(self) -> cython.void:
        vertices = self.diagram.vertices
        self.pending_count -= 1
        self._undo(self.pending[self.pending_count].marks)
        vertex = vertices + self.pending[self.pending_count].vertex
        while vertex.table < 0:
            if vertex.low < 0:
                self._mark(~vertex.low)
                vertex = vertices + vertex.high
            else:
                self._defer(vertex.high)
                vertex = vertices + vertex.low
        self.table = cython.cast(cython.p_ulonglong, self.diagram.tables.data) + vertex.table
        self.left = vertex.count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _defer(self, vertex: cython.int) -> cython.void:
        self.pending[self.pending_count] = Pending(vertex, self.mark_count)
        self.pending_count += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _mark(self, column: cython.int) -> cython.void:
        flip(self.prefix, column)
        self.marks[self.mark_count] = column
        self.mark_count += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _undo(self, kept: cython.int) -> cython.void:
        for index in range(kept, self.mark_count):
            flip(self.prefix, self.marks[index])
        self.mark_count = kept


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _xor_rows(
    out: cython.p_char,
    width: cython.Py_ssize_t,
    table: cython.p_ulonglong,
    prefix: cython.p_ulonglong,
    stride: cython.Py_ssize_t,
    count: cython.longlong,
) -> cython.void:
    """Two words at a time, which every 64-bit processor does in one instruction.

    A row overwrites the last one's spill.
    """
    pair = cython.declare(cython.ulonglong[2])
    if stride == 2:
        low, high = prefix[0], prefix[1]
        for row in range(count):
            pair[0], pair[1] = table[2 * row] ^ low, table[2 * row + 1] ^ high
            memcpy(out + row * width, pair, 16)
        return
    for row in range(count):
        for half in range(stride >> 1):
            pair[0], pair[1] = table[2 * half] ^ prefix[2 * half], table[2 * half + 1] ^ prefix[2 * half + 1]
            memcpy(out + row * width + 16 * half, pair, 16)
        table += stride
