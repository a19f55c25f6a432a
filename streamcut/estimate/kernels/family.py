"""A family of cuts as a zero-suppressed decision diagram (Minato, 1993), and the chance that one has failed.

A node stands for a family. Its `low` has the cuts that lack the component of its level, and its `high` those
that hold it, without it. Equal families are one node, so repeats merge. Every family here is minimal: no cut
holds another. A node's children come before it in the array.

The operations loop along the lows, and recurse only into the highs. So the C stack is no deeper than the
longest cut, however many components there are.
"""

import cython
from cython.cimports.libc.math import pow
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.bits import flip, lowest_bit
from cython.cimports.streamcut.kernels.memory import Arena, Buffer

from streamcut.kernels.batches import count_cuts

NO_CUT = cython.declare(cython.const[cython.int], 0)
EMPTY_CUT = cython.declare(cython.const[cython.int], 1)
UNION = cython.declare(cython.const[cython.int], 1)
WITHOUT = cython.declare(cython.const[cython.int], 2)
IDLE = cython.declare(cython.const[cython.int], -1)  # as a node's `next`, while it is no state of the sum
OPEN = cython.declare(cython.const[cython.int], -1)  # for a state that the sum has not followed
MIXER = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)  # 2**64 over the golden ratio
NODE_BYTES = 100  # with its share of the tables, and their room to grow
LONGEST_CUT = 2000
Node = cython.struct(
    level=cython.int,
    low=cython.int,
    high=cython.int,
    chain=cython.int,  # the next with its hash
    next=cython.int,  # the next state of its level
    if_failed=cython.int,  # the state that follows if its component fails, or OPEN
    total=cython.double,  # of its cuts' probabilities
    likeliest=cython.double,  # of those
    mass=cython.double,  # its chance, as a state
)
Memo = cython.struct(operation=cython.int, left=cython.int, right=cython.int, result=cython.int)
Step = cython.struct(left=cython.int, right=cython.int, level=cython.int, high=cython.int)


class FullError(Exception):
    """There is no room for another node. The family is as it was."""


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _hash(a: cython.ulonglong, b: cython.ulonglong, c: cython.ulonglong) -> cython.uint:
    mixed: cython.ulonglong = ((a * MIXER + b) * MIXER + c) * MIXER
    return cython.cast(cython.uint, mixed >> 32)


@cython.cfunc
@cython.exceptval(check=False)
def _sort_by_place(cuts: cython.pp_int, count: cython.int, place: cython.int) -> cython.void:
    """By their level at this place. Few levels differ there, which suits a quicksort into three parts."""
    while count > 1:
        pivot = cuts[_hash(count, place, 1) % cython.cast(cython.uint, count)][place]
        less: cython.int = 0
        at: cython.int = 0
        more: cython.int = count
        while at < more:
            cut = cuts[at]
            if cut[place] < pivot:
                cuts[at] = cuts[less]
                cuts[less] = cut
                less += 1
                at += 1
            elif cut[place] > pivot:
                more -= 1
                cuts[at] = cuts[more]
                cuts[more] = cut
            else:
                at += 1
        _sort_by_place(cuts, less, place)
        cuts += more
        count -= more


@cython.cfunc
@cython.exceptval(check=False)
def _add_to_range(
    tree: cython.p_double, start: cython.int, stop: cython.int, amount: cython.double
) -> cython.void:
    """To the leaves of a segment tree. A running sum would subtract, and lose the small amounts."""
    while start < stop:
        if start & 1:
            tree[start] += amount
        if stop & 1:
            tree[stop - 1] += amount
        start = (start + 1) >> 1
        stop >>= 1


@cython.final
@cython.cclass
class Family(Arena):
    levels: cython.int
    level_of: cython.p_int  # by component
    p: cython.p_double  # by level
    q: cython.p_double
    firsts: cython.p_int  # by level, the first of its states
    node_room: Buffer
    bucket_room: Buffer
    memo_room: Buffer
    step_room: Buffer
    nodes: cython.pointer[Node]
    buckets: cython.p_int
    memos: cython.pointer[Memo]
    mask: cython.uint
    depth: cython.int  # of the steps that wait for their lows
    root: cython.int
    proven: cython.int  # the part of the family that the caller has vouched for, as minimal cuts of a network
    are_minimal: cython.bint  # the cuts that are being added
    work: cython.uint
    check: object
    size = cython.declare(cython.int, visibility="readonly")
    most = cython.declare(cython.int, visibility="public")  # nodes

    def __init__(self, order: list, chances: list, most: int) -> None:
        """`order` has each component once. Those that share cuts should be near each other in it."""
        self.levels = len(order)
        self.level_of = self.ints(len(order))
        for level, component in enumerate(order):
            self.level_of[component] = level
        self.p = cython.cast(cython.p_double, self.copy("d", [chances[component][0] for component in order]))
        self.q = cython.cast(cython.p_double, self.copy("d", [chances[component][1] for component in order]))
        self.firsts = self.ints(len(order))
        self.most = most
        self.node_room = Buffer()
        self.bucket_room = Buffer()
        self.memo_room = Buffer()
        self.step_room = Buffer()
        self.nodes = cython.cast(cython.pointer[Node], self.node_room.reserve(2 * cython.sizeof(Node)))
        self.nodes[NO_CUT] = Node(self.levels, 0, 0, 0, IDLE, OPEN, 0, 0, 0)
        self.nodes[EMPTY_CUT] = Node(self.levels, 0, 0, 0, IDLE, OPEN, 1, 1, 0)
        self.size = 2
        self._index(1024)

    @cython.cfunc
    def _index(self, buckets: cython.size_t) -> cython.void:
        """Build the table of nodes anew, and forget what operations have given."""
        self.buckets = cython.cast(cython.p_int, self.bucket_room.reserve(4 * buckets))
        self.memos = cython.cast(cython.pointer[Memo], self.memo_room.reserve(cython.sizeof(Memo) * buckets))
        memset(self.buckets, 0, 4 * buckets)
        memset(self.memos, 0, cython.sizeof(Memo) * buckets)
        self.mask = buckets - 1
        at: cython.int
        for at in range(2, self.size):
            bucket = _hash(self.nodes[at].level, self.nodes[at].low, self.nodes[at].high) & self.mask
            self.nodes[at].chain = self.buckets[bucket]
            self.buckets[bucket] = at

    @cython.cfunc
    @cython.exceptval(-1)
    def _node(self, level: cython.int, low: cython.int, high: cython.int) -> cython.int:
        self.work += 1
        if self.work & 0xFFFF == 0:
            self.check()  # type: ignore[operator]
        if high == NO_CUT:
            return low
        bucket = _hash(level, low, high) & self.mask
        at: cython.int = self.buckets[bucket]
        while at:
            if self.nodes[at].level == level and self.nodes[at].low == low and self.nodes[at].high == high:
                return at
            at = self.nodes[at].chain
        if self.size >= self.most:
            raise FullError
        at = self.size
        self.nodes = cython.cast(cython.pointer[Node], self.node_room.reserve((at + 1) * cython.sizeof(Node)))
        total = self.nodes[low].total + self.q[level] * self.nodes[high].total
        likeliest = max(self.nodes[low].likeliest, self.q[level] * self.nodes[high].likeliest)
        self.nodes[at] = Node(level, low, high, self.buckets[bucket], IDLE, OPEN, total, likeliest, 0)
        self.buckets[bucket] = at
        self.size += 1
        if cython.cast(cython.uint, self.size) > self.mask:
            self._index(2 * (cython.cast(cython.size_t, self.mask) + 1))
        return at

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _recalled(self, operation: cython.int, left: cython.int, right: cython.int) -> cython.int:
        memo = self.memos + (_hash(operation, left, right) & self.mask)
        return (
            memo.result if memo.left == left and memo.right == right and memo.operation == operation else -1
        )

    @cython.cfunc
    def _push(self, left: cython.int, right: cython.int, level: cython.int, high: cython.int) -> cython.void:
        steps = cython.cast(
            cython.pointer[Step], self.step_room.reserve((self.depth + 1) * cython.sizeof(Step))
        )
        steps[self.depth] = Step(left, right, level, high)
        self.depth += 1

    @cython.cfunc
    @cython.exceptval(-1)
    def _unwound(self, operation: cython.int, floor: cython.int, result: cython.int) -> cython.int:
        """Make the nodes of the steps that have waited, from the last low up."""
        while self.depth > floor:
            self.depth -= 1
            step: Step = cython.cast(cython.pointer[Step], self.step_room.data)[self.depth]
            result = self._node(step.level, result, step.high)
            place = _hash(operation, step.left, step.right) & self.mask
            self.memos[place] = Memo(operation, step.left, step.right, result)
        return result

    @cython.cfunc
    @cython.exceptval(-1)
    def _union(self, left: cython.int, right: cython.int) -> cython.int:
        floor = self.depth
        while True:
            if left == NO_CUT or right == NO_CUT or left == right:
                return self._unwound(UNION, floor, max(left, right))
            known = self._recalled(UNION, left, right)
            if known >= 0:
                return self._unwound(UNION, floor, known)
            a: Node = self.nodes[left]
            b: Node = self.nodes[right]
            level = min(a.level, b.level)
            high = self._union(a.high if a.level == level else NO_CUT, b.high if b.level == level else NO_CUT)
            self._push(left, right, level, high)
            if a.level == level:
                left = a.low
            if b.level == level:
                right = b.low

    @cython.cfunc
    @cython.exceptval(-1)
    def _without(self, left: cython.int, right: cython.int) -> cython.int:
        """The cuts of `left` that hold none of `right` (Rauzy, 1993)."""
        floor = self.depth
        while True:
            if left == NO_CUT or right == EMPTY_CUT:
                return self._unwound(WITHOUT, floor, NO_CUT)
            if left == EMPTY_CUT:  # `right` is minimal, so it does not have the empty cut among others
                return self._unwound(WITHOUT, floor, EMPTY_CUT)
            a: Node = self.nodes[left]
            while self.nodes[right].level < a.level:  # no cut of `left` holds that component
                right = self.nodes[right].low
            if right == NO_CUT or left == right:
                return self._unwound(WITHOUT, floor, left if right == NO_CUT else NO_CUT)
            known = self._recalled(WITHOUT, left, right)
            if known >= 0:
                return self._unwound(WITHOUT, floor, known)
            b: Node = self.nodes[right]
            high = a.high
            rest = right
            if b.level == a.level:
                high = self._without(high, b.high)
                rest = b.low
            self._push(left, right, a.level, self._without(high, rest))
            left = a.low
            right = rest

    @cython.cfunc
    @cython.exceptval(-1)
    def _merged(self, left: cython.int, right: cython.int) -> cython.int:
        """The minimal cuts of the two together."""
        new = self._without(right, left)
        return self._union(self._without(left, new), new)

    @cython.cfunc
    @cython.exceptval(-1)
    def _built(self, cuts: cython.pp_int, count: cython.int, place: cython.int) -> cython.int:
        """Of cuts that agree before this place, from that on. It sorts them as it goes."""
        result: cython.int = NO_CUT
        at: cython.int
        if count == 1:
            result = EMPTY_CUT
            for at in range(cuts[0][0], place - 1, -1):
                result = self._node(cuts[0][at], NO_CUT, result)
            return result
        for at in range(count):
            if cuts[at][0] < place:  # it ends here, and all the others hold it
                return EMPTY_CUT
        _sort_by_place(cuts, count, place)
        while count:
            level = cuts[count - 1][place]
            first: cython.int = count - 1
            while first and cuts[first - 1][place] == level:
                first -= 1
            high = self._built(cuts + first, count - first, place + 1)
            result = self._node(level, result, high if self.are_minimal else self._without(high, result))
            count = first
        return result

    @cython.cfunc
    @cython.exceptval(check=False)
    def _put_levels(self, components: cython.p_int, into: cython.p_int, count: cython.int) -> cython.void:
        """In ascending order. Where levels are few, it is far quicker to sort them as bits."""
        words = cython.declare(cython.ulonglong[4], [0, 0, 0, 0])
        at: cython.int
        if self.levels <= 256:
            for at in range(count):
                flip(words, self.level_of[components[at]])
            for at in range(4):
                word = words[at]
                while word:
                    into[0] = 64 * at + lowest_bit(word)
                    into += 1
                    word &= word - 1
            return
        for at in range(count):  # an insertion sort
            level = self.level_of[components[at]]
            place: cython.int = at
            while place and into[place - 1] > level:
                into[place] = into[place - 1]
                place -= 1
            into[place] = level

    def add(self, batch: bytes, are_minimal: cython.bint, check: object) -> None:
        """Each cut has each component once. None that `are_minimal` holds any other cut of the list.

        `check` may raise, to end the work.
        """
        arena = Arena()
        length = len(batch) // 4
        given = cython.cast(cython.p_int, cython.cast(cython.p_char, batch))
        cut = arena.ints(length)
        cuts = cython.cast(cython.pp_int, arena.longs(count_cuts(batch)))
        end = cut + length
        count: cython.int = 0
        while cut < end:
            cut[0] = given[0]
            if cut[0] > LONGEST_CUT:
                raise FullError
            self._put_levels(given + 1, cut + 1, cut[0])
            cuts[count] = cut
            count += 1
            given += cut[0] + 1
            cut += cut[0] + 1
        if count:
            self.check = check
            self.depth = 0
            self.are_minimal = are_minimal
            new = self._built(cuts, count, 1)
            proven = self._union(self.proven, new) if are_minimal else self.proven
            self.root = proven if are_minimal and self.root == self.proven else self._merged(self.root, new)
            self.proven = proven

    def holds(self, batch: bytes) -> list[bool]:
        """Of each cut, whether it is one of the family's."""
        cut = cython.cast(cython.p_int, cython.cast(cython.p_char, batch))
        end = cut + len(batch) // 4
        found = []
        while cut < end:
            node = self.root
            level: cython.int
            for level in sorted([self.level_of[cut[at]] for at in range(1, cut[0] + 1)]):
                while self.nodes[node].level < level:
                    node = self.nodes[node].low
                node = self.nodes[node].high if self.nodes[node].level == level else NO_CUT
            found.append(node == EMPTY_CUT)
            cut += cut[0] + 1
        return found

    def collect(self) -> None:
        """Drop the nodes that the family does not need, and whatever a sum has left in the others."""
        arena = Arena()
        numbers = arena.ints(self.size)  # first whether a node is needed, and then its new place
        numbers[self.root] = 1
        numbers[self.proven] = 1
        at: cython.int
        for at in range(self.size - 1, 1, -1):
            if numbers[at]:
                numbers[self.nodes[at].low] = 1
                numbers[self.nodes[at].high] = 1
        numbers[NO_CUT] = NO_CUT
        numbers[EMPTY_CUT] = EMPTY_CUT
        kept: cython.int = 2
        for at in range(2, self.size):
            if numbers[at]:
                old: Node = self.nodes[at]
                low = numbers[old.low]
                high = numbers[old.high]
                self.nodes[kept] = Node(old.level, low, high, 0, IDLE, OPEN, old.total, old.likeliest, 0)
                numbers[at] = kept
                kept += 1
        self.root = numbers[self.root]
        self.proven = numbers[self.proven]
        self.size = kept
        self._index(1024 << int(kept // 1024).bit_length())

    @property
    def likeliest(self) -> float:
        return self.nodes[self.root].likeliest

    def power_sum(self, power: cython.double, only_proven: cython.bint = False) -> float:
        """Of the cuts' probabilities, each raised to this power. At 0 that is their number."""
        arena = Arena()
        sums = cython.cast(cython.p_double, arena.longs(self.size))
        sums[EMPTY_CUT] = 1
        at: cython.int
        root = self.proven if only_proven else self.root
        for at in range(2, root + 1):
            factor: cython.double = pow(self.q[self.nodes[at].level], power)
            sums[at] = sums[self.nodes[at].low] + factor * sums[self.nodes[at].high]
        return sums[root]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _reach(self, state: cython.int, mass: cython.double) -> cython.void:
        node = self.nodes + state
        node.mass += mass
        if state > EMPTY_CUT and node.next == IDLE:
            node.next = self.firsts[node.level]
            self.firsts[node.level] = state

    def chances(self, threshold: cython.double, check: object, stops: tuple) -> tuple:
        """Decide the components in turn. A state is the family that is left, with its chance.

        One that can add less than the threshold stays open, as do all once there is no room or `check` has
        raised one of `stops`. Gives the chances that no cut has failed, that one has, and of the open states.
        Then the least and the most that those can add, the number of states, and whether it was cut short.
        """
        self.collect()
        self.check = check
        ends = (FullError, *stops)
        memset(self.firsts, 0, 4 * self.levels)
        self.nodes[NO_CUT].mass = 0
        self.nodes[EMPTY_CUT].mass = 0
        self._reach(self.root, 1)
        undecided: cython.double = 0
        least: cython.double = 0
        most: cython.double = 0
        states: cython.longlong = 0
        is_cut_short: cython.bint = False
        level: cython.int
        for level in range(self.levels):
            state: cython.int = self.firsts[level]
            while state:
                node: Node = self.nodes[state]
                states += 1
                at_most = node.mass * min(node.total, 1.0)
                if_failed: cython.int = OPEN
                if at_most >= threshold and not is_cut_short:
                    try:
                        self.depth = 0
                        # The cuts that held the component shrink, and those that hold one of them go.
                        if_failed = self._union(self._without(node.low, node.high), node.high)
                    except ends:
                        is_cut_short = True
                self.nodes[state].if_failed = if_failed
                state = node.next
                if if_failed == OPEN:
                    undecided += node.mass
                    least += node.mass * node.likeliest
                    most += at_most
                else:
                    self._reach(node.low, node.mass * self.p[level])
                    self._reach(if_failed, node.mass * self.q[level])
        return (
            self.nodes[NO_CUT].mass,
            self.nodes[EMPTY_CUT].mass,
            undecided,
            least,
            most,
            states,
            is_cut_short,
        )

    def effects(self) -> list[tuple[float, float, float]]:
        """By level, from the states of the last sum, in which those that stayed open count as never failing.

        Gives the chance to fail by way of its own states with its component failed, and with it working.
        And then the chance to fail in the ways that pass its level by.
        """
        arena = Arena()
        fails = cython.cast(cython.p_double, arena.longs(self.size))  # by state, its chance to fail
        fails[EMPTY_CUT] = 1
        leaves = self.levels
        passing = cython.cast(cython.p_double, arena.longs(2 * leaves + 2))
        sums = []
        level: cython.int
        for level in range(self.levels - 1, -1, -1):
            if_failed: cython.double = 0
            if_working: cython.double = 0
            state: cython.int = self.firsts[level]
            while state:
                node: Node = self.nodes[state]
                if node.if_failed != OPEN:
                    by_failure = self.q[level] * fails[node.if_failed]
                    by_working = self.p[level] * fails[node.low]
                    fails[state] = by_failure + by_working
                    if_failed += node.mass * fails[node.if_failed]
                    if_working += node.mass * fails[node.low]
                    start = leaves + level + 1
                    _add_to_range(
                        passing, start, leaves + self.nodes[node.if_failed].level, node.mass * by_failure
                    )
                    _add_to_range(passing, start, leaves + self.nodes[node.low].level, node.mass * by_working)
                state = node.next
            sums.append((if_failed, if_working))
        _add_to_range(passing, leaves, leaves + self.nodes[self.root].level, fails[self.root])
        at: cython.int
        for at in range(2, 2 * leaves):
            passing[at] += passing[at >> 1]
        return [(*sums[leaves - 1 - level], passing[leaves + level]) for level in range(leaves)]
