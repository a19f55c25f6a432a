"""The two passes over a tree decomposition.

The pass down follows Nakamura, Inoue, Nishino and Yasuda. Up, the tables merge; down, each state learns its
outside's chances. A pair of states is skipped when its weight is below the threshold. What is left is a sum
of products with every term positive, so it bounds the truth from below, and the skipped mass covers the rest.
"""

from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.streamcut.kernels.memory import Arena, Buffer
from cython.cimports.streamcut.sweep.kernels.circuit import FAILED, INPUTS, ONE, WORKED, Circuit
from cython.cimports.streamcut.sweep.kernels.pairing import Lineup, Odds, Pairing, Ranked
from cython.cimports.streamcut.sweep.kernels.table import (
    EVENTS,
    NEEDS,
    ROWS,
    SOURCE,
    WON,
    Dual,
    Member,
    Part,
    StateTable,
    gain,
    gain_exactly,
    times,
)

# The work of a merge, of each state that enters it, and of each pair.
MERGE_WORK = cython.declare(cython.double, 1.5e-6)
STATE_WORK = cython.declare(cython.double, 1.8e-7)
PAIR_WORK = cython.declare(cython.double, 1.1e-7)
FEW_PAIRS = 16  # a merge this small skips nothing
# A tail of -1 is the source, and an element of -1 never fails.
Link = cython.struct(tail=cython.int, head=cython.int, one_way=cython.int, element=cython.int)


@cython.final
@cython.cclass
class Merging(Arena):
    """Without terminals it asks of every node whether it is fed.

    With terminals, the pass down wants odds without slopes. An `outside` then carries the chance to fail as
    its value and the chance to work as its slope, which the same products keep apart.

    Nodes may have weights, which also wants odds without slopes. A slope is then the expected weight of the
    nodes that are not fed, and the pass down is the pass up differentiated in reverse.
    """

    skipped = cython.declare(cython.double, visibility="readonly")
    skipped_weight = cython.declare(cython.double, visibility="readonly")
    whole = cython.declare(cython.bint, visibility="readonly")  # nothing was skipped, not even of mass 0
    pairs = cython.declare(cython.longlong, visibility="readonly")
    # The most roundings in any result: see base/rounding.py. Masses are summed with compensation.
    roundings = cython.declare(cython.double, visibility="readonly")
    skipped_spilt: cython.double
    skipped_weight_spilt: cython.double
    longest_sum: cython.double  # in terms, of those without compensation
    budget: object
    threshold: cython.double
    few_pairs: cython.double
    node_count: cython.int
    link_count: cython.int
    part_count: cython.int
    every_node: cython.bint
    directed: cython.bint
    parts: cython.pointer[Part]
    members: cython.pointer[Member]
    links: cython.pointer[Link]
    events: cython.p_int  # the element of each vertex after the nodes
    odds: cython.pointer[Odds]
    effects: cython.pointer[Dual]  # by element, failed and then working
    unfed: cython.pointer[Dual]  # by node
    weights: cython.p_double  # by node, or NULL
    circuit: Circuit  # that the pass up adds its arithmetic to, or None
    pairing: Pairing
    tables: list
    index: Buffer
    held: cython.double  # bytes
    next_look: cython.longlong
    work: cython.double  # that the budget has not been told of

    def __init__(self, plan: Any, odds: bytes, threshold: cython.double, budget: Any) -> None:
        self.budget, self.threshold, self.few_pairs = budget, threshold, FEW_PAIRS
        self.node_count, self.link_count = len(plan.nodes), len(plan.links) // cython.sizeof(Link)
        self.part_count = len(plan.parts) // cython.sizeof(Part)
        self.every_node, self.directed = not plan.terminals, plan.directed
        self.parts = cython.cast(cython.pointer[Part], self.copy("B", plan.parts))
        self.members = cython.cast(cython.pointer[Member], self.copy("B", plan.members))
        self.links = cython.cast(cython.pointer[Link], self.copy("B", plan.links))
        self.events = cython.cast(cython.p_int, self.copy("i", plan.events))
        self.odds = cython.cast(cython.pointer[Odds], self.copy("B", odds))
        self.effects = cython.cast(cython.pointer[Dual], self.zeros(len(odds)))
        self.unfed = cython.cast(cython.pointer[Dual], self.zeros(self.node_count * cython.sizeof(Dual)))
        self.pairing = Pairing()
        self.pairing.odds = self.odds
        self.pairing.is_terminal = cython.cast(cython.p_char, self.zeros(self.node_count))
        self.pairing.terminal_count = len(plan.terminals)
        for node in plan.terminals:
            self.pairing.is_terminal[node] = True
        self.tables = [None] * self.part_count
        self.index = Buffer()
        self.whole = True

    def weigh(self, weights: list) -> None:
        self.weights = cython.cast(cython.p_double, self.copy("d", weights))

    def record(self, circuit: Circuit) -> None:
        self.circuit = circuit

    def up(self, keep: cython.bint) -> tuple[Any, Any]:
        """The chance to fail and to work, each with its slope. The pass down needs the tables kept."""
        for number in range(self.link_count + 1, self.part_count):
            part = self.parts + number
            one, other, whole = self._table(part.one), self._table(part.other), self._blank(number)
            self._merge(one, other, whole, False)
            self.tables[number] = whole
            self.held += whole.size()
            if not keep:
                self._drop(part.one)
                self._drop(part.other)
        self._look(0)
        self.roundings += self.longest_sum
        self.skipped += self.skipped_spilt
        self.skipped_weight += self.skipped_weight_spilt
        root: StateTable = self.tables[self.part_count - 1]
        failed = worked = Dual(0, 0)
        for number in range(root.count):
            won: cython.bint = root.state(number)[NEEDS] == WON
            gain(cython.address(worked) if won else cython.address(failed), root.entry(number).mass)
            root.entry(number).outside = Dual(not won, won)
            if self.circuit is not None:
                self.circuit.add(WORKED if won else FAILED, root.entry(number).wire, ONE)
        return (failed.value, failed.slope), (worked.value, worked.slope)

    def down(self) -> None:
        deepest: cython.double = 0
        for number in range(self.part_count - 1, self.link_count, -1):
            part = self.parts + number
            one, other = self._table(part.one), self._table(part.other)
            self._merge(one, other, self.tables[number], True)
            above: cython.double = cython.cast(StateTable, self.tables[number]).roundings + 8
            one.roundings, other.roundings = above + other.count, above + one.count
            deepest = max(deepest, one.roundings, other.roundings)
            self._credit_link(part.one, one)
            self._credit_link(part.other, other)
            self._drop(number)
        self.roundings += deepest + self.longest_sum

    def effect(self, element: cython.int) -> tuple[float, float, float, float]:
        """The chances to fail and to work with the element failed, and then with it working."""
        failed, working = self.effects[2 * element], self.effects[2 * element + 1]
        return failed.value, failed.slope, working.value, working.slope

    def outage(self, node: cython.int) -> tuple[float, float]:
        """The chance that the node is not fed, and its slope."""
        return self.unfed[node].value, self.unfed[node].slope

    @cython.cfunc
    def _drop(self, number: cython.int) -> cython.void:
        table: StateTable = self.tables[number]
        self.held -= 0 if table is None else table.size()
        self.tables[number] = None

    @cython.cfunc
    def _blank(self, number: cython.int) -> StateTable:
        table = StateTable()
        for at in range(self.parts[number].start, self.parts[number].start + self.parts[number].size):
            vertex = self.members[at].vertex
            if vertex < self.node_count:
                table.nodes[table.width] = vertex
                table.width += 1
            else:
                table.events[table.event_count] = self.events[vertex - self.node_count]
                table.event_count += 1
        return table

    @cython.cfunc
    def _table(self, number: cython.int) -> StateTable:
        """A link's table is made afresh: down under each way that an event is, then failed, then working."""
        if number > self.link_count:
            return self.tables[number]
        table = self._blank(number)
        state = cython.declare(cython.int[4])
        state[NEEDS], state[ROWS], state[ROWS + 1] = 0, 1, 2
        all_up = (1 << table.event_count) - 1
        for events in range(all_up):
            state[EVENTS] = events
            self._add_case(table, state, -1, 0)
        state[EVENTS] = all_up
        link = self.links + number if number < self.link_count else cython.NULL
        if link and link.element >= 0:
            self._add_case(table, state, link.element, 0)
        if link and link.tail < 0:
            state[ROWS] = SOURCE
        elif link:
            state[ROWS], state[ROWS + 1] = 1 if link.one_way else 3, 3
        self._add_case(table, state, link.element if link else -1, 1)
        return table

    @cython.cfunc
    def _add_case(
        self, table: StateTable, state: cython.p_int, element: cython.int, works: cython.int
    ) -> cython.void:
        entry = table.entry(table.append(state))
        entry.mass = self.odds[element].mass[works] if element >= 0 else Dual(1, 0)
        entry.weight = self.odds[element].weight[works] if element >= 0 else 1
        entry.wire = INPUTS + 2 * element + works if element >= 0 else ONE

    @cython.cfunc
    def _credit_link(self, number: cython.int, table: StateTable) -> cython.void:
        if number < self.link_count and self.links[number].element >= 0:
            effects = self.effects + 2 * self.links[number].element
            for case in range(table.count):
                if case != table.count - 1:
                    gain(effects, table.entry(case).outside)
                if case != table.count - 2:
                    gain(effects + 1, table.entry(case).outside)

    @cython.cfunc
    def _merge(self, one: StateTable, other: StateTable, whole: StateTable, down: cython.bint) -> cython.void:
        """Visit each pair of states that agree on their events and are heavy enough."""
        pairing = self.pairing
        pairing.prepare(one, other, whole)
        whole.index = self.index
        whole.reindex()
        self.work += MERGE_WORK + STATE_WORK * (one.count + other.count)
        threshold = (
            self.threshold if cython.cast(cython.double, one.count) * other.count > self.few_pairs else 0
        )
        start, end = pairing.other.ranked, pairing.other.ranked + other.count
        before = self.pairs
        for place in range(one.count):
            first: Ranked = pairing.one.ranked[place]
            pairing.weigh(cython.address(first), first.shared, pairing.common_events)
            while start < end and start.shared < first.shared:
                start += 1
            stop = start
            while stop < end and stop.shared == first.shared and first.weight * stop.weight >= threshold:
                stop += 1
            if down:
                self._descend(cython.address(first), start, stop, whole)
            else:
                self._ascend(cython.address(first), start, stop, whole)
                if stop < end and stop.shared == first.shared:
                    self._skip(cython.address(first), stop)
                    self.longest_sum = max(self.longest_sum, other.count)
            self.pairs += stop - start + 1
            self.work += PAIR_WORK * (stop - start)
            if self.pairs > self.next_look:
                self._look(whole.size() if not down else 0)
        if down:
            self.longest_sum = max(self.longest_sum, self.pairs - before)
            return
        for number in range(whole.count):
            gain(cython.address(whole.entry(number).mass), whole.entry(number).outside)
            whole.entry(number).outside = Dual(0, 0)
        self.roundings += 4 + 2 * pairing.event_count

    @cython.cfunc
    @cython.exceptval(check=False)
    def _skip(self, first: cython.pointer[Ranked], rest: cython.pointer[Ranked]) -> cython.void:
        """A state's pairs with the rest of the other table."""
        mass, weight = first.mass * rest.rest_mass, first.weight * rest.rest_weight
        gain_exactly(cython.address(self.skipped), cython.address(self.skipped_spilt), mass)
        gain_exactly(cython.address(self.skipped_weight), cython.address(self.skipped_weight_spilt), weight)
        self.whole = False

    @cython.cfunc
    def _look(self, growing: cython.double) -> cython.void:
        self.next_look = self.pairs + (1 << 14)
        self.budget.spend(self.work)
        self.work = 0
        PyErr_CheckSignals()
        scratch: cython.double = (
            self.index.size + self.pairing.one.states.size + self.pairing.other.states.size
        )
        scratch += self.pairing.one.order.size + self.pairing.other.order.size
        self.budget.check(self.held + growing + scratch + (0 if self.circuit is None else self.circuit.size))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _leaving(self, events: cython.int, but: cython.int) -> Dual:
        """The chance of the events that leave the boundary, but for one."""
        mass = Dual(1, 0)
        for slot in range(self.pairing.kept_events, self.pairing.event_count):
            if slot != but:
                mass = times(mass, self.odds[self.pairing.events[slot]].mass[events >> slot & 1])
        return mass

    @cython.cfunc
    def _ascend(
        self,
        first: cython.pointer[Ranked],
        second: cython.pointer[Ranked],
        stop: cython.pointer[Ranked],
        whole: StateTable,
    ) -> cython.void:
        pairing = self.pairing
        state, entry = pairing.one.words + first.at, pairing.one.table.entry(first.number)
        mass, weight = times(entry.mass, self._leaving(state[EVENTS], -1)), entry.weight
        wire = entry.wire
        for slot in range(pairing.kept_events, pairing.event_count):
            works = state[EVENTS] >> slot & 1
            weight *= self.odds[pairing.events[slot]].weight[works]
            if self.circuit is not None:
                wire = self.circuit.times(wire, INPUTS + 2 * pairing.events[slot] + works)
        while second < stop:
            pairing.merge(state, pairing.other.words + second.at)
            known = whole.count
            number = whole.find(pairing.merged)
            partner = pairing.other.table.entry(second.number)
            merged, more = whole.entry(number), times(mass, partner.mass)
            gain_exactly(cython.address(merged.mass.value), cython.address(merged.outside.value), more.value)
            gain_exactly(cython.address(merged.mass.slope), cython.address(merged.outside.slope), more.slope)
            merged.weight += weight * partner.weight
            if self.circuit is not None:
                merged.wire = merged.wire or self.circuit.new_wires(1)
                self.circuit.add(merged.wire, wire, partner.wire)
            if self.weights:
                self.roundings += pairing.width - pairing.kept
                leaving = self._leaving(state[EVENTS], -1).value
                self._hang(pairing.one, first, whole, number, leaving * partner.mass.value)
                self._hang(pairing.other, second, whole, number, mass.value)
                for slot in range(pairing.kept, pairing.width):
                    own = self.weights[pairing.nodes[slot]] * mass.value * partner.mass.value
                    _hang_on(whole, number, pairing.rows[slot], own)
            elif self.every_node and self.directed:
                self._pass_queries(pairing.one, first, whole, number, cython.NULL)
                self._pass_queries(pairing.other, second, whole, number, cython.NULL)
                for slot in range(pairing.kept, pairing.width):
                    self._starved(whole, number, pairing.rows[slot])
            elif self.every_node and whole.count > known:
                whole.ask_rows(number)
            second += 1

    @cython.cfunc
    def _descend(
        self,
        first: cython.pointer[Ranked],
        second: cython.pointer[Ranked],
        stop: cython.pointer[Ranked],
        whole: StateTable,
    ) -> cython.void:
        pairing = self.pairing
        state, entry = pairing.one.words + first.at, pairing.one.table.entry(first.number)
        leaving = self._leaving(state[EVENTS], -1)
        mass = times(entry.mass, leaving)
        outside = Dual(0, 0)
        hanging: cython.double = 0  # of this state's own weights, what is lost
        while second < stop:
            pairing.merge(state, pairing.other.words + second.at)
            number = whole.find(pairing.merged)
            partner = pairing.other.table.entry(second.number)
            gain(cython.address(outside), times(partner.mass, whole.entry(number).outside))
            gain(cython.address(partner.outside), times(mass, whole.entry(number).outside))
            if self.every_node:
                beside = times(partner.mass, leaving)
                of_one = self._pass_queries(pairing.one, first, whole, number, cython.address(beside))
                of_other = self._pass_queries(pairing.other, second, whole, number, cython.address(mass))
                of_leaving: cython.double = 0
                for slot in range(pairing.kept, pairing.width):
                    starved = self._starved(whole, number, pairing.rows[slot])
                    gain(self.unfed + pairing.nodes[slot], times(times(mass, partner.mass), starved))
                    of_leaving += self.weights[pairing.nodes[slot]] * starved.value if self.weights else 0
                if self.weights:
                    outside.slope += of_other + partner.mass.value * of_leaving
                    partner.outside.slope += leaving.value * of_one + mass.value * of_leaving
                    hanging += partner.mass.value * of_one
            second += 1
        gain(cython.address(entry.outside), times(leaving, outside))
        for slot in range(pairing.kept_events, pairing.event_count):
            effect = self.effects + 2 * pairing.events[slot] + (state[EVENTS] >> slot & 1)
            others = self._leaving(state[EVENTS], slot)
            gain(effect, times(times(entry.mass, others), outside))
            effect.slope += others.value * hanging

    @cython.cfunc
    def _hang(
        self,
        lineup: Lineup,
        ranked: cython.pointer[Ranked],
        whole: StateTable,
        number: cython.int,
        beside: cython.double,
    ) -> cython.void:
        """Pass the weights that hang on a state's queries to the merged state."""
        nodes = lineup.words + ranked.at + ROWS + self.pairing.width
        at = lineup.table.entry(ranked.number).query
        while at >= 0:
            _hang_on(whole, number, self.pairing.image(nodes[0]), beside * lineup.table.query(at).hanging)
            self.roundings += 1
            at = lineup.table.query(at).next
            nodes += 1

    @cython.cfunc
    def _pass_queries(
        self,
        lineup: Lineup,
        ranked: cython.pointer[Ranked],
        whole: StateTable,
        number: cython.int,
        beside: cython.pointer[Dual],
    ) -> cython.double:
        """Put a state's queries to the merged one. With the mass beside it, take their answers too.

        Give how much of the weights that hang on them is lost.
        """
        lost: cython.double = 0
        nodes = lineup.words + ranked.at + ROWS + self.pairing.width
        at = lineup.table.entry(ranked.number).query
        while at >= 0:
            starved = self._starved(whole, number, self.pairing.image(nodes[0]))
            if beside:
                gain(cython.address(lineup.table.query(at).outside), times(beside[0], starved))
            lost += lineup.table.query(at).hanging * starved.value
            at = lineup.table.query(at).next
            nodes += 1
        return lost

    @cython.cfunc
    def _starved(self, whole: StateTable, number: cython.int, nodes: cython.int) -> Dual:
        if nodes == SOURCE:
            return Dual(0, 0)
        return whole.ask(number, nodes).outside if nodes else whole.entry(number).outside


@cython.cfunc
def _hang_on(whole: StateTable, number: cython.int, nodes: cython.int, weight: cython.double) -> cython.void:
    if not nodes:
        whole.entry(number).mass.slope += weight
    elif nodes != SOURCE:
        query = whole.ask(number, nodes)
        query.hanging += weight
