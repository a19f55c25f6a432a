"""The sweep's rule for all pairs at once: it asks nothing, and says what becomes of each block.

    state = a word, with a bit for each failed group that still bears on a link | a byte for each slot

A byte is 0 if its slot is empty or its node has failed. Else it numbers the node's block, from 1 in the order
of the slots. Each child leaves a map: its count of blocks, and then each former block's new number.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.sweep.kernels.layer import Rule
from cython.cimports.streamcut.sweep.kernels.states import OPEN

WIDEST = 60


@cython.final
@cython.cclass
class Blocks(Rule):
    """Branch 0 is the component's failure.

    In a map, an entering node's block comes last. A block that has left the frontier gets a number above the
    count, which only a block that it has just joined shares.
    """

    width: cython.int
    a: cython.int
    b: cython.int
    a_leaves: cython.bint
    b_leaves: cython.bint
    groups: cython.ulonglong
    ended: cython.ulonglong
    next_map: cython.p_uchar

    def __init__(self, width: int) -> None:
        self.width = width
        self.state_words = 1 + (width + 7) // 8

    def prepare(
        self, maps: bytearray, a: int, b: int, a_leaves: bool, b_leaves: bool, groups: int, ended: int
    ) -> None:
        """With no slot, `groups` is decided. With one, a node. With two, a link that needs `groups`."""
        self.next_map = cython.cast(cython.p_uchar, cython.cast(cython.p_char, maps))
        self.a, self.b, self.a_leaves, self.b_leaves = a, b, a_leaves, b_leaves
        self.groups, self.ended = groups, ended

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def child(self, state: cython.p_ulonglong, works: cython.int) -> cython.int:
        blocks: cython.p_uchar = cython.cast(cython.p_uchar, state + 1)
        new: cython.p_uchar = self.next_map
        self.next_map += self.width + 2
        memset(new, 0, self.width + 2)
        one: cython.int = 0
        other: cython.int = 0
        joins: cython.bint = False
        if self.a < 0:
            state[0] |= 0 if works else self.groups
        elif self.b < 0:
            blocks[self.a] = (self.width + 1) * works
        else:
            one = blocks[self.a]
            other = blocks[self.b]
            joins = works and one != 0 and other != 0 and not state[0] & self.groups
            state[0] &= ~self.ended
            blocks[self.a] *= not self.a_leaves
            blocks[self.b] *= not self.b_leaves
        slot: cython.int
        for slot in range(self.width):
            old: cython.int = other if joins and blocks[slot] == one else blocks[slot]
            if old:
                if not new[old]:
                    new[0] += 1
                    new[old] = new[0]
                blocks[slot] = new[old]
        if other and not new[other]:
            new[other] = self.width + 1
        if joins:
            new[one] = new[other]
        elif one and not new[one]:
            new[one] = self.width + 2
        return OPEN
