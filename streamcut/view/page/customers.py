"""The report's sections on customers."""

import math
from collections.abc import Sequence
from operator import length_hint

from streamcut.base.budget import Budget
from streamcut.base.columns import energy_of, heading
from streamcut.base.errors import BudgetError
from streamcut.base.interval import interval_text
from streamcut.base.listener import SILENT
from streamcut.base.words import counted
from streamcut.estimate.customers.consequences import Consequences
from streamcut.estimate.customers.contingencies import customer_outages
from streamcut.estimate.customers.segments import SegmentLosses
from streamcut.estimate.measures.kinds import Measure
from streamcut.model.contingency import Contingency
from streamcut.model.data import YEAR
from streamcut.model.faults import Outage
from streamcut.model.isolation import Isolation
from streamcut.model.network import load_unit
from streamcut.model.problem import Problem
from streamcut.model.supply import NodeSupply, Supply
from streamcut.pose.faults import Faults
from streamcut.view.findings import OUT_OF_TIME
from streamcut.view.outages import downtime_shading, supply_within
from streamcut.view.page.asking import Asked
from streamcut.view.page.marks import Marks, together
from streamcut.view.page.parts import MOST_ROWS, Page, Row, Section, Words, described, number

MOST_MESHED = 400  # arcs, up to which double failures are listed where there are no devices


def members_of(problem: Problem, row: Contingency) -> list[int]:
    components = problem.components
    return [
        *map(components.arc_numbers.__getitem__, row.arcs),
        *map(components.node_numbers.__getitem__, row.nodes),
        *map(components.group_numbers.__getitem__, row.groups),
    ]


def named(problem: Problem, members: list[int]) -> tuple[str, str]:
    names, places = zip(*(described(problem, component) for component in members), strict=True)
    return " and ".join(names), "; ".join(places)


def _total(outages: Sequence[Contingency], column: str, scale: float = 1) -> str:
    if getattr(outages[0], column) is None:
        return ""
    return number(math.fsum(getattr(outage, column) or 0 for outage in outages) * scale)


def _index_of(by: Measure, supply: Supply | None) -> str | None:
    """By which the tables are ranked, as `--by` names it, if the data are enough for it."""
    index = by.alias or by.name
    return index if getattr(supply, index, None) is not None else None


class CustomerPage:
    def __init__(self, asked: Asked, budget: Budget) -> None:
        problem = asked.problem
        self.asked = asked
        self.problem = problem
        self.faults = Faults(problem)
        self.consequences = Consequences(self.faults)
        self.unit = load_unit(problem.network)
        self.page = Page(problem, self.consequences.in_order)
        self.words = Words.of(problem.network)
        self.size, self.amount = energy_of(self.unit)
        self.energy, self.load = f"Not supplied ({self.amount}/yr)", heading("Load", self.unit)
        supply, left_out = supply_within(
            problem, budget.part(0.35), asked.tolerance, asked.method, asked.sampling
        )
        self.page.left_out += [left_out]
        self.index = _index_of(asked.by, supply)
        if supply:
            self._indices(supply)
            self.page.shading = downtime_shading(problem, supply)
        self.marks = Marks(self.consequences)
        self._pieces(budget.part(0.3))
        try:
            self._outages(budget)
        except BudgetError:
            self.page.weak.append(Section("worst-outages", "", "", left_out=OUT_OF_TIME))
        if supply:
            self._nodes(supply)

    def _indices(self, supply: Supply) -> None:
        each = "a customer" if self.consequences.has_customers else "a node"
        figures = (
            (supply.saidi, "hours a year", f"without supply, for {each} (SAIDI)"),
            (supply.saifi, "outages a year", f"for {each} (SAIFI)"),
            (supply.maifi or None, "brief outages a year", f"for {each} (MAIFI)"),
            (
                supply.ens and supply.ens * self.size,
                f"{self.amount} a year",
                "not supplied",
            ),
            (
                None if supply.ens is not None else supply.lost_load,
                self.unit,
                "of load without supply, on average",
            ),
        )
        self.page.headline += [
            (supply._qualifier + number(float(f"{value:.3g}")), unit, text)
            for value, unit, text in figures
            if value is not None
        ]
        if len(supply.regions) > 1:
            rows = [
                Row(
                    region.region or "in no region",
                    "",
                    [*map(number, (region.customers, region.saidi, region.saifi))],
                )
                for region in supply.regions[:MOST_ROWS]
            ]
            self.page.good.append(
                Section(
                    "regions",
                    "",
                    "",
                    ["Region", "Customers", "SAIDI (h/yr)", "SAIFI (1/yr)"],
                    rows,
                    len(supply.regions),
                )
            )

    def _pieces(self, budget: Budget) -> None:
        """A choice for each segment or, without devices, for each arc."""
        page = self.page
        isolation = self.problem.components.isolation
        protection = self.faults.protection
        if not (isolation and protection):
            outages = (Outage((), (arc,)) for arc in range(self.problem.arc_count))
            page.of_arcs = [page.components(each.arcs, **self.marks.of(each, each)) for each in outages]
            return
        for segment, (arcs, nodes) in enumerate(isolation.members):
            at_first = protection.stages(frozenset([segment]))[0].outage
            page.choice(
                f"Segment S{segment + 1}",
                arcs=arcs,
                nodes=nodes,
                devices=isolation.boundaries[segment],
                **self.marks.of(at_first, protection.isolated([segment]), with_ties=not budget.expired),
            )
        page.of_arcs = isolation.of_arcs
        page.beside_map.append(self._segments(isolation))

    def _segments(self, isolation: Isolation) -> Section:
        """As `segments --by` has them."""
        components = self.problem.components
        found = SegmentLosses(self.problem.with_components(rated=False), listener=SILENT, by=self.index)
        rows = []
        for segment in found.order[:MOST_ROWS]:
            load, customers, nodes, faults = found.figures[segment]
            names = [components.names[arc] for arc in isolation.members[segment][0]]
            if len(names) > 3:
                names[3:] = ["\N{HORIZONTAL ELLIPSIS}"]
            scale = self.size if self.index == "ens" else 1
            cells = [
                number(scale * getattr(found.indices[segment], self.index)) if self.index else "",
                number(nodes),
                number(customers) if self.consequences.has_customers else "",
                number(load) if self.consequences.has_loads else "",
                number(faults) if components.frequencies else "",
            ]
            rows.append(Row(f"S{segment + 1}", ", ".join(names), cells, segment))
        ranked_by = {"saidi": "SAIDI (h/yr)", "saifi": "SAIFI (1/yr)", "ens": self.energy}.get(
            self.index or "", ""
        )
        intro = "What each isolation takes out"
        intro += ", ranked by what its faults add a year." if self.index else ", the most first."
        if components.rated:
            intro += " Ratings are left out here."
        headings = ["Segment", ranked_by, "Nodes lost", "Customers", self.load, "Faults (1/yr)"]
        return Section("segments", "Segments", intro, headings, rows, len(found))

    def _outages(self, budget: Budget) -> None:
        problem = self.problem
        components = problem.components
        with_pairs = not (components.isolation or components.rated) and problem.arc_count <= MOST_MESHED
        found = customer_outages(
            problem, 2 if with_pairs else 1, None, SILENT, with_nodes=False, budget=budget, by=self.index
        )
        count = length_hint(found)
        column = self.asked.by.outage_column
        outages = list(found)

        def cells(some: list[Contingency]) -> list[str]:
            saidi = _total(some, "saidi")
            saifi = _total(some, "saifi")
            energy = _total(some, "ens", self.size) if column == "ens" else ""
            # Without rates there are no indices, so the row says how many it takes out.
            lost = "" if saidi or len(some) > 1 else number(some[0].customers)
            return [saidi, saifi, energy, lost]

        rows = []
        for outage in outages[:MOST_ROWS]:
            members = members_of(problem, outage)
            stages = [self.faults.modes_of(member)[0].stages for member in members]
            until_repaired = together([each[-1].outage for each in stages])
            at_first = stages[0][0].outage if len(members) == 1 else until_repaired
            marks = self.marks.of(at_first, until_repaired)
            choice = self.page.components(members, devices=self._isolating(members), **marks)
            rows.append(Row(*named(problem, members), cells([outage]), choice))
        intro = "No fault by itself takes anyone out."
        total = None
        if rows:
            intro = (
                f"Each {'fault, or pair of faults' if with_pairs else 'fault'}, from its start to its repair."
            )
        if rows and outages[0].customer_hours is not None:
            total = Row(f"All {counted(count, 'outage')}", "taken one at a time", cells(outages))
        headings = ["Fault", "SAIDI (h/yr)", "SAIFI (1/yr)", self.energy, "Customers"]
        self.page.weak.append(Section("worst-outages", "", intro, headings, rows, count, total))

    def _isolating(self, members: Sequence[int]) -> list[int]:
        """The devices around the segments of these components."""
        components = self.problem.components
        isolation = components.isolation
        if not isolation:
            return []
        segments = isolation.segments_of(components.arcs_of(members), components.nodes_of(members))
        around = {device for segment in segments for device in isolation.boundaries[segment]}
        return sorted(device for device in around if not isolation.devices[device].device.tie)

    def _nodes(self, supply: Supply) -> None:
        network = self.problem.network
        scale = YEAR if self.problem.components.repairable else 1
        numbers = {node: at for at, node in enumerate(network.nodes)}

        def time(row: NodeSupply) -> str:
            if row.sampled:
                return f"{interval_text(scale * row.sampled.lower, scale * row.sampled.upper, 3)}, sampled"
            if supply.stopped:
                return interval_text(scale * row.unreliability_lower, scale * row.unreliability_upper, 3)
            return number(scale * row.unreliability)

        inhabited = [row for row in supply.nodes if row.customers or row.load] or supply.nodes
        rows = []
        for row in inhabited[:MOST_ROWS]:
            name = network.node_text(row.node)
            cells = [time(row), number(row.frequency), number(row.customers), number(row.load)]
            rows.append(Row(name, "", cells, self.page.choice(name, nodes=[numbers[row.node]])))
        headings = [
            "Node",
            "Without supply (h/yr)" if scale > 1 else "Chance to lose supply",
            "Outages (1/yr)",
            "Customers",
            self.load,
        ]
        self.page.beside_map.append(
            Section(
                "worst-nodes",
                "The worst served",
                "Of the nodes that have customers or a load." if len(inhabited) < len(supply.nodes) else "",
                headings,
                rows,
                len(inhabited),
            )
        )
