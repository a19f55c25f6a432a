"""Lists cuts from a decision diagram: Yeh's binary-addition tree with its equal states merged.

The cuts are in the order of their vectors of sides, with the nodes in a fixed order. A position is a cut's
number. So the nodes' order and that number are all that a checkpoint needs.
"""

import math
from array import array
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import attrs

from streamcut.base.budget import Budget
from streamcut.base.enumerator import Position, Shard, batches_of
from streamcut.base.errors import BudgetError
from streamcut.kernels.bit_rows import BitRows
from streamcut.model.problem import Problem
from streamcut.sweep.frontier_plan import fixed_order, plan_in_order
from streamcut.sweep.kernels import diagram, parted
from streamcut.sweep.kernels.layer import Layer
from streamcut.sweep.skeleton import Skeleton, skeleton_of

ORDERING_WORK = 6_000_000  # The order of the cuts depends on this, and on kernels/ordering.py.
TABLE_BYTES = 12 << 20
SUMMED_TABLE = 16  # rows, at least
SUMMED_WIDTH = 512  # bytes of a row, at most
MOST_ROW_BYTES = 1 << 22  # of the rows that a walk takes at once
PIECES_AHEAD = 16


@attrs.frozen(eq=False, slots=False)
class Diagram:
    """It is built when first used, and raises BudgetError if it would pass a limit."""

    problem: Problem
    memory: float  # bytes
    given_order: Sequence[int] | None = None
    most_states: float = math.inf
    widest: int = parted.WIDEST

    def __reduce__(self) -> tuple[Any, ...]:
        return Diagram, (self.problem, self.memory, self.order)

    @cached_property
    def _skeleton(self) -> tuple[Skeleton, list[int]]:
        """With the failing terminals."""
        skeleton = skeleton_of(self.problem, Budget.of())
        return skeleton, skeleton.take_failing_terminals()

    @cached_property
    def order(self) -> list[int]:
        """The nodes that bear on the terminals, by number.

        The two after the last join the sources and the sinks.
        """
        if self.problem.apart:
            return []
        skeleton = self._skeleton[0]
        if self.given_order is None:
            if (order := fixed_order(skeleton, parted.WIDEST, ORDERING_WORK)) is None:
                raise BudgetError("the network is too wide")
            return order
        if sorted(self.given_order) != sorted({end for link in skeleton.links for end in link[:2]}):
            raise ValueError("these are not the network's nodes")
        return list(self.given_order)

    @cached_property
    def layer_sizes(self) -> list[int]:
        """The states of each step, once it is built."""
        return []

    @cached_property
    def rows(self) -> BitRows:
        columns = self.problem.items.columns
        return BitRows(columns.start, len(columns), None)

    @cached_property
    def kernel(self) -> diagram.Diagram:
        built = diagram.Diagram(self.rows.width)
        first = self.problem.items.columns.start
        if self.order:
            self._add_layers(built, first)
        while built.reduce():
            self._check(built.held)
        built.finish([component - first for component in self._skeleton[1]] if self.order else [])
        built.tabulate(min(TABLE_BYTES, self.memory - built.held))
        return built

    def _add_layers(self, built: diagram.Diagram, first: int) -> None:
        skeleton = self._skeleton[0]
        plan = plan_in_order(skeleton, self.order)
        if plan.width > self.widest:
            raise BudgetError("the network is too wide")
        rule = parted.Parted(plan.width, len(skeleton.terminals))
        layer = Layer(rule)
        states = 0
        for step in plan.steps:
            may_be_aside = bool(skeleton.failing) and step.b < 0 and step.terminal < 0
            turns = (rule.prepare_aside, rule.prepare) if may_be_aside else (rule.prepare,)
            for prepare in turns:
                self.layer_sizes.append(layer.count)
                states += layer.count
                if states > self.most_states or layer.count >> 28:
                    raise BudgetError("it has too many states")
                self._check(built.held + layer.count * (40 * rule.state_words + 48))
                branches = prepare(step)
                layer.advance(branches)
                built.add_layer(layer, branches, step.element - first)

    def _check(self, held: int) -> None:
        if held > self.memory:
            raise BudgetError("it passes the memory limit")


@attrs.frozen
class DiagramCuts:
    """The cuts of a diagram, or one shard: a stretch of them, as long as any other to within one cut."""

    diagram: Diagram
    shard: Shard | None = None

    @property
    def numbers(self) -> range:
        total = self.diagram.kernel.total
        number, shards, _ = self.shard or (0, 1, 0)
        return range(total * number // shards, total * (number + 1) // shards)

    @property
    def end(self) -> Position:
        return (self.numbers.stop,)

    def walk(self) -> "DiagramWalk":
        return DiagramWalk(self.diagram, self.numbers)

    def batches(self, start: Position, stop: Position | None) -> Iterator[tuple[bytes, Position]]:
        walk = self.walk()
        walk.seek(start, stop)
        return ((batch, walk.position()) for batch in batches_of(walk))

    def split_level(self, shards: int) -> int:
        return 0

    def sharded(self, shard: Shard) -> "DiagramCuts":
        return DiagramCuts(self.diagram, shard)


class DiagramSums:
    """The orders and weights of cuts by their numbers. Each is a prefix's, plus that of a table's row."""

    def __init__(self, whole: Diagram, rows: BitRows, weights: list[int] | None) -> None:
        """`rows` and `weights` measure a cut. The weights are by item."""
        self.kernel = whole.kernel
        self.rows = rows
        self.by_column = array("q", (weights or [])[whole.problem.items.columns.start :]).tobytes()

    @property
    def pays(self) -> bool:
        """Else few cuts share a prefix, or the way down to the first takes longer than reading the rows."""
        return self.kernel.table_size >= SUMMED_TABLE and self.rows.width <= SUMMED_WIDTH

    @cached_property
    def _table_orders(self) -> bytes:
        return self.rows.orders(*self.kernel.table_rows())

    @cached_property
    def _table_totals(self) -> bytes:
        return self.rows.totals(*self.kernel.table_rows())

    def orders(self, first: int, count: int) -> bytes:
        return self._cursor_at(first).orders(count, self._table_orders)

    def totals(self, first: int, count: int) -> bytes:
        return self._cursor_at(first).totals(count, self._table_totals, self.by_column)

    def _cursor_at(self, number: int) -> diagram.Cursor:
        cursor = diagram.Cursor(self.kernel)
        cursor.seek(number)
        return cursor


class DiagramWalk:
    def __init__(self, whole: Diagram, numbers: range) -> None:
        self.rows = whole.rows
        self.numbers = numbers
        self.cursor = diagram.Cursor(whole.kernel)
        self.next = self.stop = numbers.start
        self.cut_size = 16  # integers, as last seen
        self.taken = 1  # cuts in the last batch

    @property
    def finished(self) -> bool:
        return self.next >= self.stop

    def seek(self, start: Position, stop: Position | None) -> None:
        self.next = max(start[0], self.numbers.start)
        self.stop = min(stop[0], self.numbers.stop) if stop else self.numbers.stop
        if not self.finished:
            self.cursor.seek(self.next)

    def take(self, most: int) -> tuple[bytes, int]:
        """The next cuts as rows of bits, and their number."""
        count = max(min(most, self.stop - self.next), 0)
        self.next += count
        return self.cursor.rows(count), count

    def advance(self, size: int, work: int) -> bytes:
        rows, self.taken = self.take(min(size // self.cut_size, MOST_ROW_BYTES // self.rows.width) + 1)
        batch = self.rows.batch(rows, 0, self.taken)
        self.cut_size = len(batch) // 4 // (self.taken or 1) + 1
        return batch

    def position(self) -> Position:
        return (self.next,)

    def split(self, stop: Position) -> list[Position]:
        """Pieces that each fill most of a batch, and then the rest."""
        step = self.taken * 3 // 4 + 1
        return [
            *((number,) for number in range(self.next, min(self.next + PIECES_AHEAD * step, stop[0]), step)),
            stop,
        ]
