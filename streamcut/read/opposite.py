"""Links that are listed in both directions."""

from collections import Counter, defaultdict

from streamcut.base.spelling import flag
from streamcut.model.data import Fault
from streamcut.model.network import Node
from streamcut.read.arcs import Arcs

_SAMPLE = 64


def doubled_share(arcs: Arcs) -> float:
    """How many of the two-way arcs have a twin that runs the other way. It is 0 if a sample finds few."""
    tails, heads = arcs.tails, arcs.heads
    if any(arcs.one_way):
        kept = [at for at, one_way in enumerate(arcs.one_way) if not one_way]
        tails = [tails[at] for at in kept]
        heads = [heads[at] for at in kept]
    step = len(tails) // _SAMPLE | 1
    sample = {(v, u) for u, v in zip(tails[::step], heads[::step], strict=True) if u != v}
    if 8 * len(sample.intersection(zip(tails, heads, strict=True))) <= len(sample):
        return 0
    links = Counter((u, v) for u, v in zip(tails, heads, strict=True) if u != v)
    return sum(min(count, links[v, u]) for (u, v), count in links.items()) / links.total()


def merge_opposite(arcs: Arcs) -> tuple[int, int] | None:
    """Pair each arc with an earlier one that runs the other way. The two become one two-way link.

    If two of a pair have different probabilities, it stops and gives their spots.
    """
    unpaired: dict[tuple[Node, Node], list[int]] = defaultdict(list)
    kept = []
    for index, (u, v) in enumerate(zip(arcs.tails, arcs.heads, strict=True)):
        waiting = unpaired.get((v, u)) if u != v else None
        if not waiting:
            unpaired[u, v].append(index)
            kept.append(index)
            continue
        chance = arcs.chances[index]
        twin = next((other for other in waiting[:64] if arcs.chances[other] == chance), waiting[0])
        waiting.remove(twin)
        if chance and arcs.chances[twin] not in (None, chance):
            return arcs.spots[index], arcs.spots[twin]
        arcs.chances[twin] = arcs.chances[twin] or chance
        one = arcs.data[index] or {}
        other = arcs.data[twin] or {}
        if one.get("capacity") != other.get("capacity") and "capacity" in one and "capacity" in other:
            fault = f"the two directions of this link have different capacities. Drop {flag.merge_opposite}."
            other = {**other, "capacity": Fault(fault)}
        groups = tuple(dict.fromkeys((*other.get("groups", ()), *one.get("groups", ()))))
        arcs.data[twin] = {**one, **other, **({"groups": groups} if groups else {})} or None
        arcs.one_way[twin] = False
    arcs.keep(kept)
    return None
