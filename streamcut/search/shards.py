"""Splits a search into shards that need no talk between them.

Every shard walks the top of the tree, and goes down only the branches that a hash of their path deals to
it. Branches differ hugely in size, so the tree is cut low enough to give each shard thousands.
"""

from streamcut.base.enumerator import BATCH_WORK
from streamcut.search.kernels.walk import Walk

TOP_PER_SHARD = 1 << 13
LARGEST_TOP = 1 << 23


def split_level(walk: Walk, shards: int) -> int:
    """The first level with enough branches above it. The same on every machine."""
    if shards == 1:
        return 0
    wanted = min(TOP_PER_SHARD * shards, LARGEST_TOP)

    walk.stop_looking_ahead()

    def is_enough(level: int) -> bool:
        visited, skipped = walk.visited, walk.skipped
        walk.keep_shard(-1, shards, level)  # no branch is dealt to shard -1
        walk.seek((0,), None)
        while not walk.finished and walk.visited - visited < wanted:
            walk.advance(1, BATCH_WORK // 16)
        return walk.visited - visited >= wanted or walk.skipped == skipped

    low, high = 0, 8
    while not is_enough(high):
        low = high + 1
        high = high + high // 2
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if is_enough(middle) else (middle + 1, high)
    return low
