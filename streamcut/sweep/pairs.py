"""Every pair's chance to be apart, from one sweep over two-way links. kernels/apart.py has the method."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.base.rounding import rounding_of
from streamcut.model.components import Components
from streamcut.sweep.frontier_plan import FrontierStep, plan_frontier
from streamcut.sweep.kernels.apart import Backward, Forward, Turn
from streamcut.sweep.kernels.blocks import WIDEST, Blocks
from streamcut.sweep.kernels.layer import Layer
from streamcut.sweep.reduce import Elements
from streamcut.sweep.skeleton import PERFECT, Link, Skeleton, between_terminals, with_twins_merged

STEP_WORK, STATE_WORK, PLACE_WORK = 1e-5, 2e-7, 4e-9
MOST_GROUPS = 64  # that bear on links to come


class Apart(NamedTuple):
    """Each figure takes the two ends themselves to work."""

    places: dict[int, int]  # by end
    chances: list[Sequence[float]]  # by the later place, and then by the earlier
    slopes: list[Sequence[float]]
    rounding: float


class _Move(NamedTuple):
    """A group is decided, a node enters, or a link is decided."""

    component: int
    is_end: bool = False
    a: int = -1
    b: int = -1
    a_leaves: bool = False
    b_leaves: bool = False
    groups: int = 0  # as bits: the one that is decided, or those that the link needs
    ended: int = 0  # and those that no later link needs


def two_way_links(components: Components) -> list[Link] | None:
    """Each with its arc as its element. None if some arc is one-way, and has no twin."""
    links = [
        Link(u, v, arc.directed, number, components.shared.get(number, ()))
        for number, ((u, v), arc) in enumerate(zip(components.ends, components.network.arcs, strict=True))
        if u != v
    ]
    links = with_twins_merged(links, components)
    return None if any(link.one_way for link in links) else links


def all_pairs(
    components: Components, links: list[Link], ends: Sequence[int], seconds: float, budget: Budget
) -> Apart:
    """Of two or more ends that the links join. BudgetError, too, if it would be more work than `seconds`."""
    links = between_terminals(links, list(ends), budget)
    plan = plan_frontier(
        Skeleton(links, components.node_components, list(ends)), WIDEST, budget.allot(1, seconds)
    )
    if not plan or plan.cost * STATE_WORK > 100 * seconds:
        raise BudgetError("the network is too wide for one sweep.")
    turns = _turns(components, list(_moves(components, plan.steps)), plan.width, seconds, budget)
    backward = Backward()
    forward = Forward(len(ends))
    for turn, earlier in pairwise(reversed(turns)):
        backward.retreat(earlier, turn)
        budget.check()
    rows = []
    for earlier, turn in pairwise(turns):
        if turn.is_end:
            rows.append(memoryview(forward.figures(earlier, turn)).cast("d"))
        forward.advance(earlier, turn)
        budget.check()
    entering = (ends[step.terminal] for step in plan.steps if step.terminal >= 0)
    return Apart(
        {end: place for place, end in enumerate(entering)},
        [row[::2] for row in rows],
        [row[1::2] for row in rows],
        rounding_of(sum(3 * turn.blocks + 8 for turn in turns), len(components.chances)),
    )


def _moves(components: Components, steps: Sequence[FrontierStep]) -> Iterator[_Move]:
    """The first changes nothing. A group holds a bit of the state from its first link to its last."""
    yield _Move(PERFECT)
    uses = Counter(
        group for step in steps if step.b >= 0 for group in components.shared.get(step.element, ())
    )
    bits: dict[int, int] = {}
    for step in steps:
        groups = components.shared.get(step.element, ()) if step.b >= 0 else ()
        for group in (group for group in groups if group not in bits):
            if len(bits) == MOST_GROUPS:
                raise BudgetError("too many groups overlap for one sweep.")
            taken = sum(bits.values())
            bits[group] = ~taken & (taken + 1)
            yield _Move(group, groups=bits[group])
        uses.subtract(groups)
        needed = sum(bits[group] for group in groups)
        freed = 0
        for group in groups:
            if not uses[group]:
                freed += bits.pop(group)
        is_end = step.terminal >= 0
        yield _Move(step.element, is_end, step.a, step.b, step.a_leaves, step.b_leaves, needed, freed)


def _turns(
    components: Components, moves: Sequence[_Move], width: int, seconds: float, budget: Budget
) -> list[Turn]:
    """The layers. It gives up once they show that the passes over them would not fit."""
    elements = Elements(components.known_chances(), components.frequencies)
    rule = Blocks(width)
    layer = Layer(rule)
    turns = []
    ends = 0
    work = 0.0
    held = 0
    widest = 0
    for move in moves:
        chance = elements.chance(move.component)
        slope = elements.frequency(move.component)
        fallible = bool(chance[1] or slope)
        outcomes = 2 if fallible else 1
        maps = bytearray((width + 2) * outcomes * layer.count)
        rule.prepare(maps, *move[2:])
        layer.advance(3 if fallible else 2)  # a bit for each branch: 1 if it fails, 2 if it works
        turn = Turn(layer, maps, fallible, chance, slope, move.is_end)
        turns.append(turn)
        held += len(maps) + 30 * layer.count
        if move.is_end:
            ends += 1
            held += 20 * (turn.blocks + ends)
        spent = STEP_WORK + STATE_WORK * layer.count
        budget.spend(spent)
        work += spent + PLACE_WORK * (turn.blocks * ends + turn.couples)
        widest = max(widest, 40 * (turn.blocks * ends + turn.couples) + (6 * width + 160) * layer.count)
        budget.check(held + widest)
        if work > seconds:
            raise BudgetError("one sweep would take too long.")
    return turns
