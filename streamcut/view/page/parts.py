"""The pieces that a page is made of. They hold plain text, which the template escapes."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import attrs

from streamcut.base.columns import energy_of
from streamcut.base.words import and_more
from streamcut.model.network import Network, load_unit
from streamcut.model.problem import Problem
from streamcut.model.traffic import Services
from streamcut.view.findings import Shading

MOST_ROWS = 50


def number(value: float | None, digits: int = 3) -> str:
    """A count is given in full."""
    if value is None or math.isinf(value):
        return "" if value is None else "\N{INFINITY}"
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


class Words(NamedTuple):
    arc: str
    devices: str
    lost: str

    @classmethod
    def of(cls, network: Network) -> "Words":
        unit = load_unit(network)
        _, amount = energy_of(unit)
        is_flow = unit and not amount.endswith(("h", "hours"))  # a volume, where power gives MWh
        if is_flow or any(device.kind == "valve" for device in network.devices or ()):
            return cls("pipe", "Valves to shut", "Go dry")
        return cls("line" if unit or network.devices else "link", "Switches to open", "Lose supply")


class Row(NamedTuple):
    name: str
    about: str
    cells: Sequence[str] = ()
    choice: int | None = None


class Section(NamedTuple):
    id: str
    title: str
    intro: str
    headings: Sequence[str] = ()
    rows: Sequence[Row] = ()
    size: int = 0  # of all the rows that there are
    total: Row | None = None
    left_out: str = ""
    chart: str = ""  # SVG
    bars: Sequence[float] = ()  # by row, from 0 to 1

    def filled(self) -> "Section":
        """Without the columns that say nothing."""
        kept = [at for at in range(len(self.headings) - 1) if any(row.cells[at] for row in self.rows)]
        rows = [
            row._replace(cells=[row.cells[at] for at in kept])
            for row in (*self.rows, *filter(None, [self.total]))
        ]
        headings = [*self.headings[:1], *(self.headings[at + 1] for at in kept)]
        return self._replace(headings=headings, rows=rows[: len(self.rows)], total=self.total and rows[-1])


def runs_of(numbers: Iterable[int]) -> list[tuple[int, int]]:
    runs = (list(run) for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]))
    return [(run[0][1], run[-1][1] + 1) for run in runs]


@attrs.define
class Page:
    """What the sections of one question fill in. A choice is what lights up on the map."""

    problem: Problem
    order: list[int]  # of the nodes, in which a choice's `dry` and `fed` are runs
    headline: list[tuple[str, str, str]] = attrs.Factory(list)  # each a figure, its unit and its meaning
    good: list[Section] = attrs.Factory(list)
    weak: list[Section] = attrs.Factory(list)
    year: list[Section] = attrs.Factory(list)
    beside_map: list[Section] = attrs.Factory(list)
    details: list[Section] = attrs.Factory(list)
    notes: list[Any] = attrs.Factory(list)
    left_out: list[str] = attrs.Factory(list)
    shading: Shading | None = None
    services: Services | None = None
    choices: list[dict[str, Any]] = attrs.Factory(list)
    of_arcs: list[int] = attrs.Factory(list)  # the choice that a click on each arc makes, if there is one

    def choice(self, title: str, **marks: Any) -> int:
        """With the mark `find`, the search knows it by that name."""
        self.choices.append({"title": title} | {name: value for name, value in marks.items() if value})
        return len(self.choices) - 1

    def components(self, components: Sequence[int], **marks: Any) -> int:
        own = self.problem.components
        title = " and ".join(described(self.problem, component)[0] for component in components)
        return self.choice(title, arcs=own.arcs_of(components), nodes=own.nodes_of(components), **marks)


def described(problem: Problem, component: int) -> tuple[str, str]:
    """A component's name, and where it is."""
    network, own = problem.network, problem.components
    if component >= own.first_group:
        arcs, nodes = own.members_of(component)
        names = [network.arc_text(own.names[arc]) for arc in arcs]
        names += [network.label(network.nodes[node]) for node in nodes]
        return own.names[component], ", ".join(names[:6]) + and_more(len(names) - 6)
    if component >= problem.arc_count:
        return network.node_text(own.names[component]), "node"
    arc = network.arcs[component]
    link = "\N{RIGHTWARDS ARROW}" if arc.directed else "\N{EN DASH}"
    return arc.name, f"{network.label(arc.u)} {link} {network.label(arc.v)}"
