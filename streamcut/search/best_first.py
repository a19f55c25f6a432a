"""Cuts from the lightest up, by walking the tree again under a rising limit (iterative deepening).

Each pass finds the cuts of one band of weights and sorts them. Equal weights keep the walk's order.
"""

from collections.abc import Generator, Iterator
from operator import itemgetter

from streamcut.base.budget import Budget
from streamcut.base.enumerator import batches_of
from streamcut.kernels.batches import Scale, count_cuts
from streamcut.kernels.weight import HEAVIEST
from streamcut.search.kernels.limit import Limit
from streamcut.search.search import Search

FEWEST_HELD = 1 << 11
MOST_HELD = 1 << 18


STEP_WORK, ITEM_WORK = 5e-9, 2e-7  # of a step of a walk, and of setting it up


def best_first(search: Search, by: str, budget: Budget | None = None) -> Iterator[bytes]:
    """Batches by rising "order" or falling "probability". The budget is only told of the work."""
    spend = (budget or Budget.of()).spend

    def batches_within(limit: Limit) -> Iterator[bytes]:
        spend(ITEM_WORK * len(weights))
        walk = search.walk(**{by: limit})
        for batch in batches_of(walk):
            spend(STEP_WORK * walk.steps)
            yield batch

    weights, wanted = search.scale(by)
    heaviest = HEAVIEST if wanted is None else wanted
    scale = Scale(weights)
    floor = -1
    ceiling = 0
    given = 0
    finite = [weight for weight in weights if 0 < weight < HEAVIEST]
    stride = sum(finite) // (4 * len(finite)) if finite else 0
    while True:
        limit = Limit(weights, ceiling, floor)
        held = min(FEWEST_HELD + given, MOST_HELD)
        found = yield from _band(batches_within(limit), limit, scale, held)
        if limit.ceiling < ceiling:  # the band was cut short, perhaps among more ties than can be held
            floor = limit.ceiling + 1
            for batch in batches_within(Limit(weights, floor, floor - 1)):
                found += count_cuts(batch)
                yield batch
            lightest = floor + 1
            stride //= 2
        else:
            floor = ceiling
            lightest = limit.lightest_refused
            if 2 * found < min(given, held):
                stride += stride // 2 + 1
        if lightest > heaviest:
            return
        given += found
        ceiling = min(max(lightest, floor + stride), heaviest)


def _band(batches: Iterator[bytes], limit: Limit, scale: Scale, held: int) -> Generator[bytes, None, int]:
    """Yield the limit's cuts, sorted, and return their number. To hold fewer, it lowers the ceiling."""
    band: list[tuple[int, bytes]] = []
    for batch in batches:
        band += scale.weigh(batch)
        if len(band) > held:
            band.sort(key=itemgetter(0))
            limit.ceiling = band[held // 2][0] - 1
            band = [cut for cut in band if cut[0] <= limit.ceiling]
            if limit.ceiling == limit.floor:
                break
        yield b""
    band.sort(key=itemgetter(0))
    for first in range(0, len(band), 256):
        yield b"".join(cut for _, cut in band[first : first + 256])
    return len(band)
