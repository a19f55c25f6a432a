"""Merges one state of a part with one of another, by Warshall's closure (1962) of what reaches what.

The slots of a merge are the nodes that stay on the boundary, and then those that leave it. So are its events.
Both tables are first laid out in those slots, the heaviest states first.
"""

import cython
from cython.cimports.libc.stdlib import qsort
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.bits import lowest_bit
from cython.cimports.streamcut.kernels.memory import Buffer
from cython.cimports.streamcut.sweep.kernels.table import EVENTS, LOST, NEEDS, ROWS, SOURCE, WON, StateTable


class Lineup:
    """A laid-out state has a row for every slot, its needs, and then its queries' nodes."""

    def __init__(self) -> None:
        self.states, self.order = Buffer(), Buffer()

    def lay_out(self, table: StateTable, pairing: Pairing) -> cython.int:
        slots, event_slots = cython.declare(cython.int[32]), cython.declare(cython.int[32])
        _places(table.nodes, table.width, pairing.nodes, slots)
        own = _places(table.events, table.event_count, pairing.events, event_slots) & ~pairing.common_events
        size = table.used + table.query_count + cython.cast(cython.longlong, table.count) * pairing.width
        self.table = table
        self.words = cython.cast(cython.p_int, memset(self.states.reserve(4 * size), 0, 4 * size))
        self.ranked = cython.cast(
            cython.pointer[Ranked], self.order.reserve(table.count * cython.sizeof(Ranked))
        )
        laid = self.words
        for number in range(table.count):
            state, entry = table.state(number), table.entry(number)
            laid[EVENTS], laid[NEEDS] = _moved(state[EVENTS], event_slots), state[NEEDS]
            shared = laid[EVENTS] & pairing.common_events
            self.ranked[number] = Ranked(
                shared, number, laid - self.words, entry.weight, entry.mass.value, 0, 0
            )
            pairing.weigh(self.ranked + number, laid[EVENTS], own)
            laid += ROWS
            if state[NEEDS] >= 0:
                for slot in range(table.width):
                    laid[slots[slot]] = _moved(state[ROWS + slot], slots)
                laid += pairing.width
                for need in range(state[NEEDS]):
                    laid[need] = _moved(state[ROWS + table.width + need], slots)
                laid += state[NEEDS]
            query = entry.query
            while query >= 0:
                laid[0] = _moved(table.query(query).nodes, slots)
                laid += 1
                query = table.query(query).next
        qsort(self.ranked, table.count, cython.sizeof(Ranked), _before)
        for number in range(table.count - 1, -1, -1):
            ranked = self.ranked + number
            ranked.rest_weight, ranked.rest_mass = ranked.weight, ranked.mass
            if number + 1 < table.count and ranked[1].shared == ranked.shared:
                ranked.rest_weight += ranked[1].rest_weight
                ranked.rest_mass += ranked[1].rest_mass
        return 0


class Pairing:
    def __init__(self) -> None:
        self.one, self.other, self.scratch = Lineup(), Lineup(), Buffer()

    def prepare(self, one: StateTable, other: StateTable, whole: StateTable) -> cython.int:
        """`whole` must know its boundary."""
        slots = cython.declare(cython.int[32])
        self.kept, self.kept_events = whole.width, whole.event_count
        self.width = _extend(self.nodes, 0, whole.nodes, whole.width)
        self.event_count = _extend(self.events, 0, whole.events, whole.event_count)
        self.shared_nodes = self.common_events = -1
        part: StateTable
        for part in (one, other):
            self.width = _extend(self.nodes, self.width, part.nodes, part.width)
            self.event_count = _extend(self.events, self.event_count, part.events, part.event_count)
            self.shared_nodes &= _places(part.nodes, part.width, self.nodes, slots)
            self.common_events &= _places(part.events, part.event_count, self.events, slots)
        self.terminals = 0
        inside = whole.terminals = one.terminals + other.terminals
        for slot in range(self.width):
            if self.is_terminal[self.nodes[slot]]:
                self.terminals |= 1 << slot
                inside += 1
                whole.terminals += slot >= self.kept
        self.complete = 0 < self.terminal_count == inside
        size = ROWS + 2 * self.width + one.most_needs + other.most_needs
        self.merged = cython.cast(cython.p_int, self.scratch.reserve(4 * size))
        self.one.lay_out(one, self)
        return self.other.lay_out(other, self)

    def weigh(self, ranked: cython.pointer[Ranked], events: cython.int, mask: cython.int) -> None:
        """Multiply in the chances of the events in the mask."""
        while mask:
            slot = lowest_bit(mask)
            mask &= mask - 1
            ranked.weight *= self.odds[self.events[slot]].weight[events >> slot & 1]
            ranked.mass *= self.odds[self.events[slot]].mass[events >> slot & 1].value

    def merge(self, one: cython.p_int, other: cython.p_int) -> None:
        """Make `merged` of two laid-out states, and leave the closure in `rows` (Warshall, 1962)."""
        merged, width = self.merged, self.width
        rows: cython.p_int = self.rows
        merged[EVENTS] = (one[EVENTS] | other[EVENTS]) & ((1 << self.kept_events) - 1)
        merged[NEEDS] = min(one[NEEDS], other[NEEDS], 0)
        if merged[NEEDS]:
            return
        for slot in range(width):
            rows[slot] = one[ROWS + slot] | other[ROWS + slot]
        through = self.shared_nodes  # each state is closed already, so a new path turns only at these
        while through:
            middle = lowest_bit(through)
            through &= through - 1
            behind = rows[middle]
            if behind != 1 << middle:
                for slot in range((width + 3) & ~3):
                    rows[slot] |= behind & -(rows[slot] >> middle & 1)
        staying = (1 << self.kept) - 1
        for slot in range(width):
            rows[slot] = SOURCE if rows[slot] & SOURCE else rows[slot] & staying
            merged[ROWS + slot] = rows[slot]
        if not self.terminal_count:
            return
        for need in range(one[NEEDS] + other[NEEDS]):
            nodes = one[ROWS + width + need] if need < one[NEEDS] else other[ROWS + width + need - one[NEEDS]]
            if not self._need(self.image(nodes)):
                return
        terminals, fed = self.terminals, self.complete
        while terminals:
            slot = lowest_bit(terminals)
            terminals &= terminals - 1
            fed = fed and rows[slot] == SOURCE
            if slot >= self.kept and not self._need(rows[slot]):
                return
        if fed and not merged[NEEDS]:
            merged[NEEDS] = WON

    def image(self, nodes: cython.int) -> cython.int:
        """What reaches one of these nodes in the state just merged: SOURCE, or nodes that stay."""
        behind = nodes & ((1 << self.kept) - 1)
        nodes &= self.shared_nodes
        while nodes:
            behind |= self.rows[lowest_bit(nodes)]
            nodes &= nodes - 1
        return SOURCE if behind & SOURCE else behind

    def _need(self, nodes: cython.int) -> cython.bint:
        """Keep the needs sorted, and none that another implies. False if this one cannot be met."""
        if not nodes:
            self.merged[NEEDS] = LOST
            return False
        if nodes & (SOURCE | self.terminals):  # a terminal that stays will have to be fed anyway
            return True
        needs = self.merged + ROWS + self.kept
        count: cython.int = 0
        for need in range(self.merged[NEEDS]):
            if not needs[need] & ~nodes:
                return True
        for need in range(self.merged[NEEDS]):
            if nodes & ~needs[need]:
                needs[count] = needs[need]
                count += 1
        self.merged[NEEDS] = count + 1
        while count and needs[count - 1] > nodes:
            needs[count] = needs[count - 1]
            count -= 1
        needs[count] = nodes
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _extend(union: cython.p_int, size: cython.int, more: cython.p_int, count: cython.int) -> cython.int:
    for index in range(count):
        slot: cython.int = 0
        while slot < size and union[slot] != more[index]:
            slot += 1
        union[slot] = more[index]
        size += slot == size
    return size


@cython.cfunc
@cython.exceptval(check=False)
def _places(own: cython.p_int, count: cython.int, union: cython.p_int, slots: cython.p_int) -> cython.int:
    """Find each one's slot in the union, and give those slots as bits."""
    mask: cython.int = 0
    for index in range(count):
        slots[index] = 0
        while union[slots[index]] != own[index]:
            slots[index] += 1
        mask |= 1 << slots[index]
    return mask


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _moved(bits: cython.int, slots: cython.p_int) -> cython.int:
    moved = bits & SOURCE
    bits ^= moved
    while bits:
        moved |= 1 << slots[lowest_bit(bits)]
        bits &= bits - 1
    return moved


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _before(first: cython.p_const_void, second: cython.p_const_void) -> cython.int:
    one, other = cython.cast(cython.pointer[Ranked], first), cython.cast(cython.pointer[Ranked], second)
    if one.shared != other.shared:
        return one.shared - other.shared
    if one.weight != other.weight:
        return 1 if one.weight < other.weight else -1
    return one.number - other.number
