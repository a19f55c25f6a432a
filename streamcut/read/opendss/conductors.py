"""Follows the conductors from the sources, to learn which phases of a bus can lose supply alone.

A bus is one node for each set of its conductors that the same faults cut off. Mostly that is all of them.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from streamcut.base.partition import Partition
from streamcut.pose.blocks import Blocks

Row = dict[str, Any]
Bank = list[Row]
PHASES = (1, 2, 3)  # a conductor of a higher number that ends a winding is its neutral
DEAD = -1  # the set of a bus's conductors that no source reaches


class Conductor(NamedTuple):
    bus: str
    number: int


class Link(NamedTuple):
    """`near` is the end that a source reaches first."""

    element: str
    near: Conductor
    far: Conductor


def bus_of(terminal: str) -> str:
    return terminal.partition(".")[0]


def is_a_transformer(row: Row) -> bool:
    return "kvs" in row


def is_open(row: Row) -> bool:
    return bool(row["open"]) or not row["enabled"]


def conductors_at(row: Row, terminal: int) -> list[Conductor]:
    """In the element's own order. Number 0 is the ground. Those not named have the engine's defaults."""
    bus, *named = row["buses"][terminal].split(".")
    numbers = [at + 1 if at < row["phases"] else 0 for at in range(row["conductors"])]
    for at, number in enumerate(named[: len(numbers)]):
        numbers[at] = int(number) if number.isdecimal() else numbers[at]
    return [Conductor(bus, number) for number in numbers]


def phases_at(row: Row, terminal: int = 0) -> list[Conductor]:
    """Of a winding, a load or a source. One of a single phase may lie between two phases."""
    conductors = conductors_at(row, terminal)
    count = row["phases"]
    returns = [conductor for conductor in conductors[count:] if conductor.number in PHASES and count < 3]
    return [conductor for conductor in (*conductors[:count], *returns) if conductor.number]


def _strands(row: Row) -> Iterator[list[list[Conductor]]]:
    """Each way through an element that is not open by itself: by terminal, its conductors there."""
    terminals = range(len(row["buses"]))
    if is_a_transformer(row) and row["phases"] < 3:
        if not row["open_phases"]:
            yield [phases_at(row, terminal) for terminal in terminals]
        return
    by_terminal = [conductors_at(row, terminal) for terminal in terminals]
    for phase in range(row["phases"]):
        if phase not in row["open_phases"]:
            yield [[conductors[phase]] if conductors[phase].number else [] for conductors in by_terminal]


def banks_of(branches: Iterable[Row]) -> list[Bank]:
    """Elements between the same buses that carry different phases. None backs another up."""
    between: dict[object, list[Bank]] = defaultdict(list)
    banks: list[Bank] = []
    for row in branches:
        beside = between[frozenset(map(bus_of, row["buses"])), is_open(row)]
        bank = next((bank for bank in beside if all(_are_of_a_bank(row, other) for other in bank)), [])
        if not bank:
            beside.append(bank)
            banks.append(bank)
        bank.append(row)
    return banks


def _are_of_a_bank(row: Row, other: Row) -> bool:
    if max(row["phases"], other["phases"]) >= 3:
        return False
    carried, also_carried = (
        {conductor for at in range(len(each["buses"])) for conductor in phases_at(each, at)}
        for each in (row, other)
    )
    if is_a_transformer(row) or is_a_transformer(other):  # those of an open delta share a phase
        return carried != also_carried
    return carried.isdisjoint(also_carried)


class Conductors:
    """`banks` has the elements that fail as one, and `idle` those that carry no phase, as a neutral does."""

    def __init__(
        self, branches: Sequence[Row], sources: Sequence[Row], loads: Sequence[Row], with_ties: bool
    ) -> None:
        self.branches = {row["name"]: row for row in branches}
        self.sources = [conductor for row in sources for conductor in phases_at(row)]
        self.loads = loads
        self.links: list[Link] = []
        self.live = dict.fromkeys(self.sources)  # in the order in which they are reached
        banks = banks_of(branches)
        self._follow(banks)
        self.idle = self._carrying_nothing()
        working = ([row for row in bank if row["name"] not in self.idle] for bank in banks)
        self.banks = list(self._parted(filter(None, working)))
        self.sets = self._sets(with_ties)
        self._links_of: dict[str, list[Link]] = defaultdict(list)
        for link in self.links:
            self._links_of[link.element].append(link)
        self._names = self._node_names()

    def _follow(self, banks: Sequence[Bank]) -> None:
        """What is closed comes first. A tie then brings no bus a phase that nothing there draws on."""
        self._spread([bank for bank in banks if not is_open(bank[0])], lambda _: True)
        supplied = {conductor.bus for conductor in self.live}
        wanted = {*self.live, *(conductor for row in self.loads for conductor in phases_at(row))}
        linked = {link.element for link in self.links}
        rest = [bank for bank in banks if linked.isdisjoint(row["name"] for row in bank)]
        self._spread(rest, lambda far: far.bus not in supplied or far in wanted)

    def _spread(self, banks: Sequence[Bank], may_reach: Callable[[Conductor], bool]) -> None:
        """A bank feeds each conductor once. Else a winding would let one phase back another up."""
        ways = defaultdict(list)
        for number, bank in enumerate(banks):
            for row in bank:
                for strand in _strands(row):
                    for at, conductors in enumerate(strand):
                        beyond = [far for other, fars in enumerate(strand) if other != at for far in fars]
                        for conductor in conductors:
                            ways[conductor].append((number, row["name"], beyond))
        fed: set[tuple[int, Conductor]] = set()
        feeding: set[tuple[int, Conductor]] = set()
        waiting = deque(self.live)
        while waiting:
            near = waiting.popleft()
            for number, element, beyond in ways[near]:
                if (number, near) in fed:
                    continue
                feeding.add((number, near))
                for far in filter(may_reach, beyond):
                    if (number, far) not in fed and (number, far) not in feeding and far.bus != near.bus:
                        fed.add((number, far))
                        self.links.append(Link(element, near, far))
                        if far not in self.live:
                            self.live[far] = None
                            waiting.append(far)

    def _carrying_nothing(self) -> dict[str, None]:
        """An island stays, and so does a dead line to a load: both are faults of the model to be shown."""
        live_buses = {conductor.bus for conductor in self.live}
        dead = [
            row
            for row in self.branches.values()
            if self.live.keys().isdisjoint(
                conductor for strand in _strands(row) for at in strand for conductor in at
            )
        ]
        numbers: dict[str, int] = {}
        pieces = Partition()
        for row in dead:
            first, *others = (numbers.setdefault(bus_of(end), len(numbers)) for end in row["buses"])
            for other in others:
                pieces.join(first, other)
        dark = (bus_of(row["buses"][0]) for row in self.loads if self.live.keys().isdisjoint(phases_at(row)))
        loaded = {pieces.leader(numbers[bus]) for bus in dark if bus in numbers}
        attached = {pieces.leader(number) for bus, number in numbers.items() if bus in live_buses}
        unneeded = attached - loaded
        idle = [row for row in dead if pieces.leader(numbers[bus_of(row["buses"][0])]) in unneeded]
        linked = {link.element for link in self.links}
        for row in self.branches.values():  # a tie onto a phase that its bus lacks restores nothing
            if is_open(row) and row["name"] not in linked and live_buses >= set(map(bus_of, row["buses"])):
                idle.append(row)
        return dict.fromkeys(row["name"] for row in idle)

    def _parted(self, banks: Iterable[Bank]) -> Iterator[Bank]:
        """Lines side by side fail apart where they feed loads, and none beyond needs two of their phases."""
        loaded = {conductor for row in self.loads for conductor in phases_at(row)}
        joint = {conductor for needed in self._joint_needs() for conductor in needed[1]}
        feeds: dict[str, list[Conductor]] = defaultdict(list)
        for element, near, far in reversed(self.links):
            feeds[element].append(far)
            for marked in (loaded, joint):
                if far in marked:
                    marked.add(near)
        for bank in banks:
            beyond = [far for row in bank for far in feeds[row["name"]]]
            if any(map(is_a_transformer, bank)) or loaded.isdisjoint(beyond) or not joint.isdisjoint(beyond):
                yield bank
            else:
                yield from ([row] for row in bank)

    def _joint_needs(self) -> Iterator[tuple[str, list[Conductor]]]:
        """Each load, and each transformer's feeding winding, that draws on several phases."""
        needs = [(row["name"], phases_at(row)) for row in self.loads]
        fed_at = {link.element: link.near.bus for link in reversed(self.links)}
        for name, bus in fed_at.items():
            row = self.branches[name]
            if is_a_transformer(row):
                needs.append((name, phases_at(row, list(map(bus_of, row["buses"])).index(bus))))
        for name, conductors in needs:
            live = [conductor for conductor in conductors if conductor in self.live]
            if len(live) > 1:
                yield name, live

    def _sets(self, with_ties: bool) -> dict[Conductor, int]:
        """Two conductors of a bus stay in one set while the same banks feed them from the same sets."""
        feeders = self._feeders(with_ties)
        at_bus = defaultdict(list)
        fed_from = defaultdict(set)
        for conductor in self.live:
            at_bus[conductor.bus].append(conductor)
            for _, other in feeders[conductor]:
                fed_from[other.bus].add(conductor.bus)
        sets = dict.fromkeys(self.live, 0)
        sources = set(self.sources)
        waiting = deque(at_bus)
        while waiting:
            bus = waiting.popleft()
            kinds: dict[object, int] = {}
            parted = {}
            for conductor in at_bus[bus]:
                ways_in = frozenset((bank, other.bus, sets[other]) for bank, other in feeders[conductor])
                parted[conductor] = kinds.setdefault(
                    (sets[conductor], conductor in sources, ways_in), len(kinds)
                )
            if any(sets[conductor] != number for conductor, number in parted.items()):
                sets |= parted
                waiting += sorted(fed_from[bus])
        return sets

    def _feeders(self, with_ties: bool) -> Mapping[Conductor, list[tuple[int, Conductor]]]:
        """By conductor, each bank and neighbour by which a loop-free way from a source can come."""
        banks = {row["name"]: number for number, bank in enumerate(self.banks) for row in bank}
        usable = [link for link in self.links if with_ties or not is_open(self.branches[link.element])]
        numbers = {conductor: number for number, conductor in enumerate(self.live)}
        blocks = Blocks(
            map(numbers.__getitem__, self.sources), ((numbers[near], numbers[far]) for _, near, far in usable)
        )
        feeders = defaultdict(list)
        for element, near, far in usable:
            for conductor, other in ((near, far), (far, near)):
                block = blocks.members.get(numbers[conductor])
                is_in_a_loop = blocks.members.get(numbers[other]) is block
                if block and (is_in_a_loop or numbers[other] == blocks.hanging_point(numbers[conductor])):
                    feeders[conductor].append((banks[element], other))
        return feeders

    def _node_names(self) -> dict[tuple[str, int], str]:
        """A bus of one set keeps its name. Else each set adds its phases, as in `far.1` and `far.2.3`."""
        used = [*self.live]
        used += (conductor for row in self.loads for conductor in self._drawn_on(row))
        for bank in self.banks:
            if not any(self._links_of[row["name"]] for row in bank):
                used += self._first_conductors(bank[0])
        members: dict[str, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for conductor in used:
            members[conductor.bus][self.sets.get(conductor, DEAD)].add(conductor.number)
        return {
            (bus, number): ".".join(map(str, (bus, *sorted(phases)))) if len(sets) > 1 else bus
            for bus, sets in members.items()
            for number, phases in sets.items()
        }

    def _first_conductors(self, row: Row) -> list[Conductor]:
        return [conductors_at(row, terminal)[0] for terminal in range(len(row["buses"]))]

    def _drawn_on(self, load: Row) -> list[Conductor]:
        conductors = phases_at(load) or self._first_conductors(load)
        return [conductor for conductor in conductors if conductor in self.live] or conductors[:1]

    def node_of(self, conductor: Conductor) -> str:
        return self._names.get((conductor.bus, self.sets.get(conductor, DEAD)), conductor.bus)

    def nodes_of(self, row: Row) -> list[str]:
        """Of a load or a source: one for each phase that it has."""
        return list(map(self.node_of, self._drawn_on(row)))

    def ends_of(self, bank: Bank) -> list[dict[str, str]]:
        """For each arc that it needs, its node at each bus."""
        links = [link for row in bank for link in self._links_of[row["name"]]]
        pairs: list[Sequence[Conductor]] = [(near, far) for _, near, far in links]
        pairs = pairs or [self._first_conductors(bank[0])]
        ends = ({conductor.bus: self.node_of(conductor) for conductor in pair} for pair in pairs)
        return list({frozenset(nodes.items()): nodes for nodes in ends}.values())

    def across_sets(self) -> list[str]:
        """The loads and transformers that need phases which can lose supply apart."""
        return [name for name, needed in self._joint_needs() if len(set(map(self.sets.get, needed))) > 1]

    def lacking_a_phase(self) -> list[str]:
        """The loads that a source reaches on only some of their phases."""
        lacking = []
        for row in self.loads:
            are_live = [conductor in self.live for conductor in conductors_at(row, 0)[: row["phases"]]]
            if any(are_live) and not all(are_live):
                lacking.append(row["name"])
        return lacking
