"""The table of a part: each way that its links can leave its boundary, and the chance of that.

The tables are those of dynamic programming over a tree decomposition. No state is in one twice.

    state = integers:   events | number of needs | a row for each node of the boundary | needs

`events` has a bit for each event of the boundary that is up. A shared event's own chance is not in the mass
until the event leaves the boundary. A row has a bit for each node that reaches this one, or is just SOURCE. A
need is the nodes of which one must yet be fed, for a terminal that has left. LOST and WON states end after
it.
"""

import cython
from cython.cimports.libc.string import memcmp, memcpy, memset
from cython.cimports.streamcut.kernels.bits import scramble
from cython.cimports.streamcut.kernels.memory import Buffer


class StateTable:
    def __init__(self) -> None:
        self.states, self.entries = Buffer(), Buffer()

    def entry(self, number: cython.int) -> cython.pointer[Entry]:
        return cython.cast(cython.pointer[Entry], self.entries.data) + number

    def state(self, number: cython.int) -> cython.p_int:
        return cython.cast(cython.p_int, self.states.data) + self.entry(number).at

    def query(self, number: cython.int) -> cython.pointer[Query]:
        return cython.cast(cython.pointer[Query], self.queries.data) + number

    def length(self, state: cython.p_int) -> cython.int:
        return ROWS if state[NEEDS] < 0 else ROWS + self.width + state[NEEDS]

    def append(self, state: cython.p_int) -> cython.int:
        length = self.length(state)
        states = cython.cast(cython.p_int, self.states.reserve(4 * (self.used + length)))
        memcpy(states + self.used, state, 4 * length)
        self.entries.reserve((self.count + 1) * cython.sizeof(Entry))
        self.entry(self.count)[0] = Entry(self.used, Dual(0, 0), 0, Dual(0, 0), -1, 0)
        self.used += length
        self.most_needs = max(self.most_needs, state[NEEDS])
        self.count += 1
        return self.count - 1

    def find(self, state: cython.p_int) -> cython.int:
        """The state's number. It is added if it is new. The table must have its index."""
        slot = self._slot(state)
        if slot[0]:
            return slot[0] - 1
        slot[0] = self.append(state) + 1
        if 2 * cython.cast(cython.size_t, self.count) > self.slots:
            self.reindex()
        return self.count - 1

    def reindex(self) -> cython.int:
        self.slots = 16
        while self.slots < 4 * cython.cast(cython.size_t, self.count):
            self.slots *= 2
        memset(self.index.reserve(4 * self.slots), 0, 4 * self.slots)
        for number in range(self.count):
            self._slot(self.state(number))[0] = number + 1
        return 0

    def ask(self, number: cython.int, nodes: cython.int) -> cython.pointer[Query]:
        """The state's query about these nodes. It is added if it is new."""
        at = self.entry(number).query
        while at >= 0:
            if self.query(at).nodes == nodes:
                return self.query(at)
            at = self.query(at).next
        if self.queries is None:
            self.queries = Buffer()
        self.queries.reserve((self.query_count + 1) * cython.sizeof(Query))
        self.query(self.query_count)[0] = Query(nodes, self.entry(number).query, Dual(0, 0), 0)
        self.entry(number).query = self.query_count
        self.query_count += 1
        return self.query(self.query_count - 1)

    def ask_rows(self, number: cython.int) -> cython.int:
        """Where all links are two-way, nothing else is ever asked."""
        rows = self.state(number) + ROWS
        for slot in range(self.width):
            if rows[slot] & -rows[slot] == 1 << slot:
                self.ask(number, rows[slot])
        return 0

    def size(self) -> cython.double:
        """The memory held, in bytes."""
        return (
            400.0 + self.states.size + self.entries.size + (0 if self.queries is None else self.queries.size)
        )

    def _slot(self, state: cython.p_int) -> cython.p_int:
        length = self.length(state)
        digest: cython.ulonglong = 0
        for place in range(length):
            digest = (digest << 7 | digest >> 57) * 5 + cython.cast(cython.uint, state[place])
        index = cython.cast(cython.p_int, self.index.data)
        at = scramble(digest) & (self.slots - 1)
        while index[at]:
            other = self.state(index[at] - 1)
            if other[NEEDS] == state[NEEDS] and not memcmp(other, state, 4 * length):
                break
            at = (at + 1) & (self.slots - 1)
        return index + at
