"""Half of a word of matching brackets, read from its own end, as bits with 1 for a bracket that opens.

A half's height is the number of brackets that it leaves open. They are numbered from 0, in its order. Its
rank is its place among the halves of its length and height. Those that end by closing come first, and each of
the two kinds is in the order of the halves that are one letter shorter.
"""

from functools import cache

import cython
from cython.cimports.streamcut.kernels.memory import Arena


class Halves(Arena):
    """Those of one length."""

    def __init__(self, length: cython.int) -> None:
        self.length = length
        self.ranks = self.ints(1 << length)
        for height, words in enumerate(_by_height(length)):
            count: cython.int = len(words)
            self.counts[height] = count
            self.words[height] = cython.cast(cython.p_int, self.copy("i", words))
            self.start[height] = self.states
            self.states += cython.cast(cython.longlong, count) * count
            for rank in range(count):
                self.ranks[self.words[height][rank]] = rank
        for height in range(2, length + 1):
            self._list_joins(height)

    def _list_joins(self, height: cython.int) -> cython.int:
        count = self.counts[height]
        self.joins[height] = self.ints((height - 1) * count)
        for rank in range(count):
            word = self.words[height][rank]
            bracket: cython.int = height - 1
            closed: cython.int = 0  # brackets to the right, whose partners are still to come
            letter = self.length
            while bracket:
                letter -= 1
                if not word >> letter & 1:
                    closed += 1
                elif closed:
                    closed -= 1
                else:
                    bracket -= 1
                    self.joined(height, bracket)[rank] = self.ranks[word ^ 1 << letter]
        return 0

    def joined(self, height: cython.int, bracket: cython.int) -> cython.p_int:
        """By rank, the rank that a half has once this open bracket and the next are paired."""
        return self.joins[height] + bracket * self.counts[height]

    def sources(self, word: cython.int, letter: cython.int, ranks: cython.p_int) -> cython.int:
        """List the other halves of its height that become this one when the letter and the next are paired.

        There is one for each bracket that the pair can see: those beside it, and the one round it.
        """
        count: cython.int = 0
        depth: cython.int = 0
        for left in range(letter - 1, -1, -1):
            opens: cython.bint = word >> left & 1
            if not depth and opens:
                ranks[count] = self.ranks[word ^ 3 << letter]
                count += 1
                break
            if not depth:
                ranks[count] = self.ranks[word ^ 1 << left ^ 1 << letter]
                count += 1
            depth += -1 if opens else 1
        depth = 0
        for right in range(letter + 2, self.length):
            opens = word >> right & 1
            if not depth and not opens:
                break
            if not depth:
                ranks[count] = self.ranks[word ^ 1 << right ^ 2 << letter]
                count += 1
            depth += 1 if opens else -1
        return count

    def open_bracket_at(self, word: cython.int, letter: cython.int) -> cython.int:
        """The number of the open bracket at this letter, or -1 if the half closes it."""
        height: cython.int = 0
        for before in range(letter):
            height += 1 if word >> before & 1 else -1
        depth: cython.int = 1
        for after in range(letter + 1, self.length):
            depth += 1 if word >> after & 1 else -1
            if not depth:
                return -1
        return height


@cache
def halves_of(length: int) -> Halves:
    return Halves(length)


def _by_height(length: int) -> list:
    by_height: list = [[0]]
    for letter in range(length):
        shorter: list = [[], *by_height, [], []]
        by_height = [shorter[h + 2] + [word | 1 << letter for word in shorter[h]] for h in range(letter + 2)]
    return by_height
