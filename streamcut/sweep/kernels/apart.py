"""The chance that two ends are apart, for all pairs, from the layers that blocks.py makes.

Going back, a state learns for each two of its blocks the chance that they never join. Going forward, it
learns for each block and each end so far the chance of the state with the end in that block. When an end
enters, the two give its figure with every earlier end. No term is negative, so small figures keep their
digits. Each figure is followed by its slope, as every chance to fail rises by its frequency.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.memory import Buffer
from cython.cimports.streamcut.sweep.kernels.layer import Layer

Sloped = cython.struct(value=cython.double, slope=cython.double)


@cython.final
@cython.cclass
class Turn:
    """One step, from the states of a layer to those of the next."""

    blocks = cython.declare(cython.longlong, visibility="readonly")  # of all the later states
    couples = cython.declare(cython.longlong, visibility="readonly")  # of two blocks of one of them
    is_end = cython.declare(cython.bint, visibility="readonly")  # whether an end enters
    parents: cython.int
    count: cython.int
    first_branch: cython.int  # 1 if the component cannot fail
    failing: Sloped
    working: Sloped
    map_size: cython.size_t
    maps: bytearray
    held: Buffer
    children: cython.p_int
    first_block: cython.p_longlong  # by later state
    first_couple: cython.p_longlong
    outlook: Buffer  # by earlier block, the chance that it never joins the end which enters

    def __init__(
        self, layer: Layer, maps: bytearray, fallible: bool, chance: tuple, slope: float, is_end: bool
    ) -> None:
        """Just after the layer has advanced."""
        self.parents, self.count, self.first_branch = layer.parents, layer.count, not fallible
        self.failing, self.working = Sloped(chance[1], slope), Sloped(chance[0], -slope)
        self.is_end, self.maps, self.held = is_end, maps, Buffer()
        self.map_size = len(maps) // (self.parents * (2 - self.first_branch))
        size: cython.size_t = 2 * self.count + 2 + self.parents
        self.first_block = cython.cast(cython.p_longlong, self.held.reserve(8 * size))
        self.first_couple = self.first_block + self.count + 1
        self.children = cython.cast(cython.p_int, self.first_couple + self.count + 1)
        for state in range(self.parents):
            for branch in range(self.first_branch, 2):
                child = cython.cast(cython.p_int, layer.children.data)[2 * state + branch]
                self.children[2 * state + branch] = child
                self.first_block[child] = self.map(state, branch)[0]
        for state in range(self.count):
            blocks = self.first_block[state]
            self.first_block[state], self.first_couple[state] = self.blocks, self.couples
            self.blocks += blocks
            self.couples += blocks * (blocks - 1) // 2
        self.first_block[self.count], self.first_couple[self.count] = self.blocks, self.couples

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def map(self, state: cython.size_t, branch: cython.int) -> cython.p_uchar:
        maps = cython.cast(cython.p_uchar, cython.cast(cython.p_char, self.maps))
        return maps + self.map_size * (state if self.first_branch else 2 * state + branch)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def weight(self, branch: cython.int) -> Sloped:
        return self.working if branch else self.failing

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def size(self, state: cython.int) -> cython.int:
        return self.first_block[state + 1] - self.first_block[state]


@cython.final
@cython.cclass
class Backward:
    """By couple of blocks, the chance that they never join."""

    apart: Buffer
    spare: Buffer

    def __init__(self) -> None:
        self.apart, self.spare = Buffer(), Buffer()

    def retreat(self, earlier: Turn, turn: Turn) -> None:
        after, before = _table(self.apart), _zeroed(self.spare, earlier.couples)
        for state in range(turn.parents):
            for branch in range(turn.first_branch, 2):
                new, couple = turn.map(state, branch), before + earlier.first_couple[state]
                later = after + turn.first_couple[turn.children[2 * state + branch]]
                for high in range(2, earlier.size(state) + 1):
                    for low in range(1, high):
                        _add(couple, turn.weight(branch), _never(later, new[0], new[high], new[low]))
                        couple += 1
        if turn.is_end:
            turn.outlook = Buffer()
            outlook = _zeroed(turn.outlook, earlier.blocks)
            for state in range(turn.parents):
                new, later = turn.map(state, 1), after + turn.first_couple[turn.children[2 * state + 1]]
                for low in range(1, earlier.size(state) + 1):
                    outlook[0] = _never(later, new[0], new[turn.map_size - 1], new[low])
                    outlook += 1
        self.apart, self.spare = self.spare, self.apart


@cython.final
@cython.cclass
class Forward:
    """A row for each block, and in it a place for each end so far. Each end is taken to work."""

    ends: cython.size_t
    rows: Buffer
    masses: Buffer  # by state
    spare_rows: Buffer
    spare_masses: Buffer
    left: Buffer  # the row of all the blocks that have left the frontier

    def __init__(self, ends: int) -> None:
        self.rows, self.masses, self.left = Buffer(), Buffer(), Buffer()
        self.spare_rows, self.spare_masses = Buffer(), Buffer()
        _zeroed(self.masses, 1).value = 1
        _zeroed(self.left, ends)

    def figures(self, earlier: Turn, turn: Turn) -> bytes:
        """Of the end that is about to enter, with each earlier one."""
        rows, total = _table(self.rows), _zeroed(self.spare_rows, self.ends)
        _spread(total, Sloped(1, 0), _table(self.left), self.ends)
        for block in range(earlier.blocks):
            _spread(total, _table(turn.outlook)[block], rows + block * self.ends, self.ends)
        return cython.cast(cython.p_char, total)[: 16 * self.ends]

    def advance(self, earlier: Turn, turn: Turn) -> None:
        ends, wider = self.ends, self.ends + turn.is_end
        rows, new_rows = _table(self.rows), _zeroed(self.spare_rows, turn.blocks * wider)
        masses, new_masses = _table(self.masses), _zeroed(self.spare_masses, turn.count)
        for state in range(turn.parents):
            for branch in range(turn.first_branch, 2):
                new, child = turn.map(state, branch), turn.children[2 * state + branch]
                weight, own = turn.weight(branch), new_rows + turn.first_block[child] * wider
                _add(new_masses + child, weight, masses[state])
                for old in range(earlier.size(state)):
                    block = new[old + 1]
                    target = own + (block - 1) * wider if block <= new[0] else _table(self.left)
                    _spread(target, weight, rows + (earlier.first_block[state] + old) * ends, ends)
                if branch and turn.is_end:
                    _add(own + (new[turn.map_size - 1] - 1) * wider + ends, Sloped(1, 0), masses[state])
        self.ends = wider
        self.rows, self.spare_rows = self.spare_rows, self.rows
        self.masses, self.spare_masses = self.spare_masses, self.masses


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _never(apart: cython.pointer[Sloped], count: cython.int, one: cython.int, other: cython.int) -> Sloped:
    high, low = max(one, other), min(one, other)
    if high == low or high > count:
        return Sloped(high != low, 0)
    return apart[(high - 1) * (high - 2) // 2 + low - 1]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _add(total: cython.pointer[Sloped], weight: Sloped, term: Sloped) -> cython.void:
    total.value += weight.value * term.value
    total.slope += weight.value * term.slope + weight.slope * term.value


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _spread(
    target: cython.pointer[Sloped], weight: Sloped, row: cython.pointer[Sloped], count: cython.size_t
) -> cython.void:
    for end in range(count):
        _add(target + end, weight, row[end])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _table(buffer: Buffer) -> cython.pointer[Sloped]:
    return cython.cast(cython.pointer[Sloped], buffer.data)


@cython.cfunc
def _zeroed(buffer: Buffer, count: cython.size_t) -> cython.pointer[Sloped]:
    memset(buffer.reserve(16 * count), 0, 16 * count)
    return _table(buffer)
