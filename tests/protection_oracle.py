"""Supply with protection and switching, worked out slowly from docs/devices.md.

arcs     [{"name", "from", "to", "rate", "repair"}], and perhaps "directed", "temporary" and "capacity"
nodes    {name: {"customers", "load"}}, and perhaps "rate", "repair", "temporary" and "capacity"
devices  [{"arc", "node", "kind", "tie"}], and perhaps "switching" and "p"

Rates are a year, times in hours and loads in MW. A part is ("arc", name) or ("node", name).
A device's place is the pair of parts that it stands between.
"""

import itertools
import math
from collections import defaultdict
from typing import NamedTuple

YEAR = 8760
AUTOMATIC, MANUAL = {"breaker", "fuse", "recloser"}, {"switch", "valve"}


class Stage(NamedTuple):
    dead: frozenset  # parts
    held: frozenset  # the places of ties that are not closed yet
    hours: float


class Mode(NamedTuple):
    part: tuple
    rate: float
    stages: list


def _ends(arcs):
    return [(("arc", a["name"]), ("node", a[side])) for a in arcs for side in ("from", "to")]


def _place(device):
    return ("arc", device["arc"]), ("node", device["node"])


def _reach(starts, neighbours):
    """Map all that can be reached to where it was reached from."""
    came, queue = dict.fromkeys(starts), list(starts)
    for here in queue:
        for other in neighbours(here):
            if other not in came:
                came[other] = here
                queue.append(other)
    return came


def segments(arcs, devices):
    """Map each part to the set of parts that none of these devices divides from it."""
    joined, found = defaultdict(list), {}
    for arc, node in set(_ends(arcs)) - set(map(_place, devices)):
        joined[arc].append(node)
        joined[node].append(arc)
    for part in itertools.chain(*_ends(arcs)):
        if part not in found:
            piece = frozenset(_reach([part], joined.__getitem__))
            found.update(dict.fromkeys(piece, piece))
    return found


class Grid:
    def __init__(self, arcs, nodes, devices, sources, switching=None, momentary=5):
        self.arcs, self.nodes, self.devices, self.sources = arcs, nodes, devices, sources
        self.time = {_place(d): d.get("switching", switching or 0) for d in devices}
        self.ties = {_place(d): d.get("p", 1) for d in devices if d["tie"]}
        self.automatic = [d for d in devices if d["kind"] in AUTOMATIC and not d["tie"]]
        self.moment = momentary / 60 if self.automatic else 0
        self.rows = {("arc", a["name"]): a for a in arcs} | {("node", n): row for n, row in nodes.items()}
        self.names = list(dict.fromkeys(name for _, (_, name) in _ends(arcs) if name not in sources))
        self.zone = self.pieces(self.automatic)
        self.steps = defaultdict(list)  # part: [(next part, the place between them)]
        for a in arcs:
            arc, u, v = ("arc", a["name"]), ("node", a["from"]), ("node", a["to"])
            for tail, head in [(u, v)] if a.get("directed") else [(u, v), (v, u)]:
                self.steps[tail].append((arc, (arc, tail)))
                self.steps[arc].append((head, (arc, head)))
        self.feeders, self.called = self._chains()

    def pieces(self, devices):
        return segments(self.arcs, devices + [d for d in self.devices if d["tie"]])

    def _chains(self):
        """For each zone: the zones on a loop-free chain from a source to it, and the devices that end such a
        chain.
        """
        feeders, called = {z: {z} for z in self.zone.values()}, defaultdict(set)
        beside = defaultdict(list)
        for arc, node in map(_place, self.automatic):
            beside[self.zone[arc]].append((self.zone[node], (arc, node)))
            beside[self.zone[node]].append((self.zone[arc], (arc, node)))
        ways = [[self.zone["node", s]] for s in self.sources]
        while ways:
            way = ways.pop()
            feeders[way[-1]].update(way)
            for zone, place in beside[way[-1]]:
                if zone not in way:
                    called[zone].add(place)
                    ways.append([*way, zone])
        return feeders, called

    def fed_ties(self, dead):
        """The ties that a zone among these parts can feed."""
        zones = {self.zone[part] for part in dead}
        return frozenset(tie for tie in self.ties if any(self.feeders[self.zone[end]] & zones for end in tie))

    def stages(self, part, repair, stuck=None):
        opened = [d for d in self.automatic if _place(d) != stuck]
        fed = self.fed_ties(self.pieces(opened)[part])
        times = sorted({0, repair} | {t for t in self.time.values() if t < repair})
        found = []
        for start, end in itertools.pairwise(times):
            dead = self.pieces(opened + [d for d in self.devices if self.time[_place(d)] <= start])[part]
            found.append(Stage(dead, frozenset(tie for tie in fed if self.time[tie] > start), end - start))
        return found

    def modes(self):
        """Each way that a part can fail: with all devices working, or with one of them stuck."""
        for part, row in self.rows.items():
            if row.get("rate") and row.get("repair"):
                shares = {
                    _place(d): 1 - d.get("p", 1)
                    for d in self.automatic
                    if _place(d) in self.called[self.zone[part]]
                }
                shares[None] = 1 - sum(shares.values())
                if shares[None] < -1e-12:
                    raise ValueError(f"the devices of {part} stick more often than it fails")
                for stuck, share in shares.items():
                    if share > 0:
                        yield Mode(part, row["rate"] * share, self.stages(part, row["repair"], stuck))

    def sustained(self, stages):
        """Drop the stages that end within a moment, and begin the next at the fault."""
        ends = list(itertools.accumulate(stage.hours for stage in stages))
        first = sum(end <= self.moment * (1 + 1e-9) for end in ends)
        return [stage._replace(hours=ends[first]) for stage in stages[first : first + 1]] + stages[
            first + 1 :
        ]

    def tie_states(self):
        """Each set of ties that cannot be used, with its chance."""
        unsure = [tie for tie, p in self.ties.items() if p < 1]
        for out in itertools.product((False, True), repeat=len(unsure)):
            chance = math.prod(1 - self.ties[tie] if o else self.ties[tie] for tie, o in zip(unsure, out))
            yield frozenset(itertools.compress(unsure, out)), chance

    def lost(self, stages, unusable=frozenset(), ratings=False):
        """Map each node to the share of it that has no supply."""
        dead, shut = set().union(*(s.dead for s in stages)), unusable.union(*(s.held for s in stages))
        live = self._live(dead, shut)
        lost = {n: float(("node", n) not in live) for n in self.names}
        return lost | self._shed(live, shut, self._live(dead, set(self.ties))) if ratings else lost

    def _live(self, dead, shut):
        starts = [("node", s) for s in self.sources if ("node", s) not in dead]
        return _reach(
            starts,
            lambda part: [to for to, place in self.steps[part] if to not in dead and place not in shut],
        )

    def _shed(self, live, shut, without_ties):
        """Serve the loads one by one, each as far as the ratings allow."""
        room = defaultdict(lambda: defaultdict(float))
        for part in live:
            if part[0] == "node" and part[1] in self.sources:
                room["supply"][part] = self.rows.get(part, {}).get("capacity", math.inf)
            for to, place in self.steps[part]:
                if to in live and place not in shut:
                    room[part][to] = self.rows[place[0]].get("capacity", math.inf)
        loads = {n: row for n, row in self.nodes.items() if row.get("load") and ("node", n) in live}
        shed = {}
        for n in sorted(
            loads,
            key=lambda n: (("node", n) not in without_ties, -loads[n].get("customers", 0) / loads[n]["load"]),
        ):
            wanted = loads[n]["load"]
            while wanted > 1e-12 and ("node", n) in (
                came := _reach(["supply"], lambda u: [v for v in room[u] if room[u][v] > 1e-12])
            ):
                path, here = [], ("node", n)
                while came[here]:
                    path.append((came[here], here))
                    here = came[here]
                flow = min(wanted, *(room[u][v] for u, v in path))
                wanted -= flow
                for u, v in path:
                    room[u][v] -= flow
                    room[v][u] += flow
            shed[n] = max(wanted, 0) / loads[n]["load"]
        return shed

    def weights(self):
        weight = {n: self.nodes.get(n, {}).get("customers", 0) for n in self.names}
        return weight if any(weight.values()) else dict.fromkeys(self.names, 1)

    def total(self, shares, key="customers"):
        weight = (
            self.weights()
            if key == "customers"
            else {n: self.nodes.get(n, {}).get(key, 0) for n in self.names}
        )
        return sum(weight[n] * shares[n] for n in self.names)

    def indices(self, frequency, hours):
        customers = sum(self.weights().values())
        return {
            "saifi": self.total(frequency) / customers,
            "saidi": self.total(hours) / customers,
            "ens": self.total(hours, "load"),
            "nodes": {n: {"frequency": frequency[n], "hours": hours[n]} for n in self.names},
        }

    def single_faults(self, ratings=False):
        """Map each part to what its faults cost each node in a year: outages, hours and momentary outages."""
        found = defaultdict(lambda: [defaultdict(float) for _ in range(3)])
        modes, blinks = list(self.modes()), self.pieces([d for d in self.automatic if d["kind"] != "fuse"])
        for unusable, chance in self.tie_states():
            before = self.lost([], unusable, ratings)

            def added(stage):
                return {
                    n: max(share - before[n], 0) for n, share in self.lost([stage], unusable, ratings).items()
                }

            for part, rate, stages in modes:
                outages, hours, moments = found[part]
                lasting = [(added(stage), stage.hours) for stage in self.sustained(stages)]
                first = added(stages[0])
                for n in self.names:
                    share = max((lost[n] for lost, _ in lasting), default=0)
                    outages[n] += chance * rate * share
                    hours[n] += chance * rate * sum(lost[n] * duration for lost, duration in lasting)
                    moments[n] += chance * rate * max(first[n] - share, 0)
            for part, row in self.rows.items():
                if row.get("temporary"):
                    for n, share in added(Stage(blinks[part], self.fed_ties(blinks[part]), 0)).items():
                        found[part][2][n] += chance * row["temporary"] * share
        return found


def first_order(*question, ratings=False, **options):
    """The classical table: one fault at a time, at its full rate. It leaves out what has no supply anyway."""
    grid = Grid(*question, **options)
    found = grid.single_faults(ratings)
    outages, hours, moments = (
        {n: sum(row[k][n] for row in found.values()) for n in grid.names} for k in range(3)
    )
    table = {
        f"{kind} {name}": {
            "interruptions": grid.total(row[0]),
            "customer_hours": grid.total(row[1]),
            "ens": grid.total(row[1], "load"),
        }
        for (kind, name), row in found.items()
    }
    return grid.indices(outages, hours) | {
        "maifi": grid.total(moments) / sum(grid.weights().values()),
        "outages": table,
    }


def brute_force(*question, **options):
    """Exact: weigh every combination of states, and count each fault that ends a node's supply."""
    grid = Grid(*question, **options)
    nothing = frozenset()
    cycles = [
        [Stage(nothing, nothing, YEAR / rate), *grid.sustained(stages)] for _, rate, stages in grid.modes()
    ]
    cycles = [cycle for cycle in cycles if len(cycle) > 1]
    lengths = [sum(stage.hours for stage in cycle) for cycle in cycles]
    if math.prod(map(len, cycles)) > 3**12:
        return None
    frequency, hours = defaultdict(list), defaultdict(list)
    for unusable, share in grid.tie_states():
        out = {
            at: {
                n
                for n, lost in grid.lost([cycle[i] for cycle, i in zip(cycles, at)], unusable).items()
                if lost
            }
            for at in itertools.product(*(range(len(cycle)) for cycle in cycles))
        }
        for at, lost in out.items():
            chance = share * math.prod(
                cycle[i].hours / length for cycle, i, length in zip(cycles, at, lengths)
            )
            for node in lost:
                hours[node].append(chance * YEAR)
            for k, cycle in enumerate(cycles):
                for node in out[(*at[:k], 1, *at[k + 1 :])] - lost if at[k] == 0 else ():
                    frequency[node].append(chance * YEAR / cycle[0].hours)
    return grid.indices(*({n: math.fsum(terms[n]) for n in grid.names} for terms in (frequency, hours)))
