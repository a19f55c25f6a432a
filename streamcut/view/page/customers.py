"""The report's sections on customers."""

import math
from operator import length_hint
from typing import Any

from streamcut.base.budget import Budget
from streamcut.base.columns import energy_of, heading
from streamcut.base.errors import BudgetError
from streamcut.base.interval import interval_text
from streamcut.base.listener import SILENT
from streamcut.base.words import counted
from streamcut.estimate.customers.consequences import Consequences
from streamcut.estimate.customers.contingencies import customer_outages
from streamcut.estimate.customers.segments import SegmentLosses
from streamcut.model.contingency import Contingency
from streamcut.model.data import YEAR
from streamcut.model.faults import Outage
from streamcut.model.network import load_unit
from streamcut.model.problem import Problem
from streamcut.model.supply import NodeSupply, Supply
from streamcut.pose.faults import Faults
from streamcut.view.findings import OUT_OF_TIME
from streamcut.view.outages import downtime_shading, supply_within
from streamcut.view.page.asking import Asked
from streamcut.view.page.parts import MOST_ROWS, Page, Row, Section, Words, described, number

MOST_MESHED = 400  # arcs, up to which double failures are listed where there are no devices


def members_of(problem: Problem, row: Contingency) -> list[int]:
    own = problem.components
    return [
        *map(own.arc_numbers.__getitem__, row.arcs),
        *map(own.node_numbers.__getitem__, row.nodes),
        *map(own.group_numbers.__getitem__, row.groups),
    ]


def named(problem: Problem, members: list[int]) -> tuple[str, str]:
    names, places = zip(*(described(problem, one) for one in members), strict=True)
    return " and ".join(names), "; ".join(places)


class CustomerPage:
    def __init__(self, asked: Asked, budget: Budget) -> None:
        self.asked, self.problem, problem = asked, asked.problem, asked.problem
        self.faults = Faults(problem)
        self.consequences, self.unit = Consequences(self.faults), load_unit(problem.network)
        self.page, self.words = Page(problem, self.consequences.in_order), Words.of(problem.network)
        self.size, self.amount = energy_of(self.unit)
        self.energy, self.load = f"Not supplied ({self.amount}/yr)", heading("Load", self.unit)
        supply, left_out = supply_within(
            problem, budget.part(0.35), asked.tolerance, asked.method, asked.sampling
        )
        self.page.left_out += [left_out]
        if supply:
            self._indices(supply)
            self.page.shading = downtime_shading(problem, supply)
        self._pieces()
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
                Row(one.region or "in no region", "", [*map(number, (one.customers, one.saidi, one.saifi))])
                for one in supply.regions[:MOST_ROWS]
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

    def _marks(self, *outages: Outage) -> dict[str, Any]:
        runs, loss = (
            self.consequences.runs(*outages),
            self.consequences.loss(
                Outage(sum((one.nodes for one in outages), ()), sum((one.arcs for one in outages), ()))
            ),
        )
        facts = [("Customers", number(loss.customers))] * self.consequences.has_customers + [
            (self.load, number(loss.load))
        ] * self.consequences.has_loads
        return {"dry": self.consequences.spans(runs), "facts": facts}

    def _pieces(self) -> None:
        """A choice for each segment or, without devices, for each arc."""
        page, isolation, protection = self.page, self.problem.components.isolation, self.faults.protection
        if not (isolation and protection):
            page.of_arcs = [
                page.components([arc], **self._marks(Outage((), (arc,))))
                for arc in range(self.problem.arc_count)
            ]
            return
        for segment, (arcs, nodes) in enumerate(isolation.members):
            page.choice(
                f"Segment S{segment + 1}",
                arcs=arcs,
                nodes=nodes,
                devices=isolation.boundaries[segment],
                **self._marks(protection.isolated([segment])),
            )
        page.of_arcs, found = isolation.of_arcs, SegmentLosses(self.problem, listener=SILENT)
        first = self.asked.by.weight == "customers" and self.consequences.has_customers

        def rank(segment: int) -> tuple[float, ...]:
            load, customers, nodes, faults = found.figures[segment]
            lost = customers if first else load if self.consequences.has_loads else nodes
            return faults * lost, lost, nodes

        can_fail = [
            one for one in found.order if found.figures[one][3] or not self.problem.components.frequencies
        ]
        rows = []
        for segment in sorted(can_fail, key=rank, reverse=True)[:MOST_ROWS]:
            load, customers, lost, faults = found.figures[segment]
            names = [self.problem.components.names[arc] for arc in isolation.members[segment][0]]
            cells = [
                number(lost),
                number(customers) * self.consequences.has_customers,
                number(load) * self.consequences.has_loads,
                number(faults or None),
            ]
            rows.append(
                Row(
                    f"S{segment + 1}",
                    ", ".join(names[:3]) + ", \N{HORIZONTAL ELLIPSIS}" * (len(names) > 3),
                    cells,
                    segment,
                )
            )
        intro = f"What each isolation takes out, by the {'customers' if first else 'supply'} lost a year."
        page.beside_map.append(
            Section(
                "segments",
                "Segments",
                intro,
                ["Segment", "Nodes lost", "Customers", self.load, "Faults (1/yr)"],
                rows,
                len(can_fail),
            )
        )

    def _outages(self, budget: Budget) -> None:
        problem, isolation = self.problem, self.problem.components.isolation
        most = 1 if isolation or problem.arc_count > MOST_MESHED else 2
        lazy = customer_outages(problem, most, None, SILENT, with_nodes=False, budget=budget)
        count, customers = (
            length_hint(lazy),
            math.fsum(one.customers for one in self.consequences.weights.values()) or 1,
        )
        key = self.asked.by.outage_column
        every = sorted(lazy, key=lambda row: -(getattr(row, key) or 0))

        def cells(rows: list[Contingency]) -> list[str]:
            sums = (
                (getattr(rows[0], name), math.fsum(getattr(row, name) or 0 for row in rows) * scale)
                for name, scale in (
                    ("customer_hours", 1 / customers),
                    ("interruptions", 1 / customers),
                    ("ens", self.size),
                )
            )
            shown = [number(None if first is None else total) for first, total in sums]
            return [
                *shown[:2],
                shown[2] * (key == "ens"),
                "" if shown[0] or len(rows) > 1 else number(rows[0].customers),
            ]

        rows = []
        for row in every[:MOST_ROWS]:
            members = members_of(problem, row)
            lasts = [self.faults.modes_of(one)[0].stages[-1].outage for one in members]
            segments = (
                isolation.segments_of(
                    problem.components.arcs_of(members), problem.components.nodes_of(members)
                )
                if isolation
                else ()
            )
            devices = (
                sorted({device for segment in segments for device in isolation.boundaries[segment]})
                if isolation
                else []
            )
            rows.append(
                Row(
                    *named(problem, members),
                    cells([row]),
                    self.page.components(members, devices=devices, **self._marks(*lasts)),
                )
            )
        intro = (
            f"Each {'fault' if most == 1 else 'fault, or pair of faults'}, from its start to its repair."
            if rows
            else "No fault by itself takes anyone out."
        )
        total = (
            Row(f"All {counted(count, 'outage')}", "taken one at a time", cells(every))
            if rows and every[0].customer_hours is not None
            else None
        )
        self.page.weak.append(
            Section(
                "worst-outages",
                "",
                intro,
                ["Fault", "SAIDI (h/yr)", "SAIFI (1/yr)", self.energy, "Customers"],
                rows,
                count,
                total,
            )
        )

    def _nodes(self, supply: Supply) -> None:
        network, scale = self.problem.network, YEAR if self.problem.components.repairable else 1
        numbers = {node: at for at, node in enumerate(network.nodes)}

        def time(row: NodeSupply) -> str:
            if row.sampled:
                return f"{interval_text(scale * row.sampled.lower, scale * row.sampled.upper, 3)}, sampled"
            return (
                interval_text(scale * row.unreliability_lower, scale * row.unreliability_upper, 3)
                if supply.stopped
                else number(scale * row.unreliability)
            )

        inhabited = [row for row in supply.nodes if row.customers or row.load] or supply.nodes
        rows = [
            Row(
                name := network.node_text(row.node),
                "",
                [time(row), *map(number, (row.frequency, row.customers, row.load))],
                self.page.choice(name, nodes=[numbers[row.node]]),
            )
            for row in inhabited[:MOST_ROWS]
        ]
        headings = [
            "Node",
            "Without supply (h/yr)" if scale > 1 else "Chance to lose supply",
            "Outages (1/yr)",
            "Customers",
            self.load,
        ]
        self.page.beside_map.append(
            Section("worst-nodes", "The worst served", "", headings, rows, len(inhabited))
        )
