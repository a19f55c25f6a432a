"""The report's map, for networks of any size. Lines and marks keep their width under zoom."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from matplotlib.colors import to_hex

from streamcut.base.quoting import printable
from streamcut.model.problem import Problem
from streamcut.view.page.parts import Page, Words, number
from streamcut.view.placement import place_nodes
from streamcut.view.style import SHADES, shade_levels, shade_scale

SIZE, MARGIN = 100_000, 7000  # in the drawing's units, so that whole numbers are fine enough
NEAR_END = 0.25  # of its arc, where a device stands


def _xy(point: complex) -> list[int]:
    return [round(point.real), round(point.imag)]


def _mark(id_: str, look: str, title: object, *points: complex, colour: float | None = None) -> str:
    course = "L".join("{} {}".format(*_xy(point)) for point in points)
    if len(points) == 1:
        course += "h1"  # a path of no length is not drawn
    shade = "" if colour is None else f' style="--shade:{to_hex(SHADES(0.75 * colour))};--level:{colour:.2f}"'
    tip = f"<title>{escape(printable(title))}</title>"
    return f'<path id="{id_}" class="{look}" d="M{course}"{shade}>{tip}</path>\n'


class _Map:
    """The marks in the order of drawing, and what each look means."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.names = [printable(problem.network.node_text(node)) for node in problem.network.nodes]
        points = place_nodes(problem).conjugate()  # y runs down the page
        points = points - complex(points.real.min(), points.imag.min())
        self.points = points * (SIZE / (max(points.real.max(), points.imag.max()) or 1))
        self.marks: list[str] = []
        self.key: dict[str, str] = {}

    def add_arcs(self, levels: Mapping[int, float]) -> None:
        """The darkest come last, and so lie on top."""
        for at in sorted(range(self.problem.arc_count), key=lambda at: levels.get(at, -1)):
            arc = self.problem.network.arcs[at]
            u, v = self.problem.ends[at]
            look = "arc"
            if arc.directed:
                look = "arc one-way"
                self.key[look] = "one-way"
            title = f"{arc.name}: {self.names[u]} {'to' if arc.directed else '-'} {self.names[v]}"
            self.marks.append(_mark(f"arc-{at}", look, title, *self.points[[u, v]], colour=levels.get(at)))

    def add_nodes(self, levels: Mapping[int, float]) -> None:
        problem = self.problem
        roles: dict[int, str] = {}
        if not problem.criterion.needs_all:
            roles |= dict.fromkeys(problem.sinks, "sink")
        if not problem.criterion.terminals:
            roles |= dict.fromkeys(problem.sources, "source")
        for at in sorted(range(len(self.names)), key=lambda at: (at in roles, levels.get(at, -1))):
            look = f"node {roles[at]}" if at in roles else "node"
            self.marks.append(
                _mark(f"node-{at}", look, self.names[at], self.points[at], colour=levels.get(at))
            )
        self.key |= {f"node {role}": role for role in roles.values()}

    def add_devices(self) -> list[list[Any]]:
        """Gives each one's name and place."""
        isolation = self.problem.components.isolation
        if not isolation:
            return []
        manual = "valve" if Words.of(self.problem.network).arc == "pipe" else "switch"
        meanings = {"tie": "tie, normally open", "breaker": "breaker or fuse", "switch": manual}
        placed = []
        for at, (device, arc, node) in enumerate(isolation.devices):
            u, v = self.problem.ends[arc]
            point = _near(self.points[node], self.points[v if node == u else u])
            if device.tie:
                sort = "tie"
            else:
                sort = "breaker" if device.trips else "switch"
            self.key[f"device {sort}"] = meanings[sort]
            title = f"{device.name}: {device.kind or meanings[sort]}"
            self.marks.append(_mark(f"device-{at}", f"device {sort}", title, point))
            placed.append([printable(device.name), *_xy(point)])
        return placed

    def add_works(self, works: Sequence[dict[str, Any]]) -> list[list[Any]]:
        """Gives each one's name and place."""
        placed = []
        for at, work in enumerate(works, 1):
            course = list(self.points[work["ends"]])
            look = "work new" if work["kind"] in ("new arc", "twin") else "work"
            meaning = work["kind"]
            if work["kind"] == "device":
                course = [_near(*course)]
                look = "work spot"
                meaning = "device to fit"
            self.key[look] = meaning
            self.marks.append(_mark(f"work-{at}", look, f"{work['name']}: {work['tip']}", *course))
            placed.append([printable(work["name"]), *_xy(sum(course) / len(course))])
        return placed


def _near(end: complex, other_end: complex) -> complex:
    return end + NEAR_END * (other_end - end)


def network_map(page: Page, works: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The drawing, its key, and what the script needs to know of it."""
    problem = page.problem
    shading = page.shading
    scale = shade_scale(shading)
    drawn = _Map(problem)
    drawn.add_arcs(shade_levels(scale, shading.of_arcs(problem)) if shading else {})
    drawn.add_nodes(shade_levels(scale, shading.of_nodes(problem)) if shading else {})
    devices = drawn.add_devices()
    placed_works = drawn.add_works(works)
    shades = None
    if shading and shading.values:
        shades = {
            "meaning": shading.meaning,
            "ends": (number(scale.vmin, 2), number(scale.vmax, 2)),
            "colours": ", ".join(to_hex(SHADES(0.75 * step / 8)) for step in range(9)),
        }
    width = drawn.points.real.max() + 2 * MARGIN
    height = drawn.points.imag.max() + 2 * MARGIN
    return {
        "box": f"{-MARGIN} {-MARGIN} {width:.0f} {height:.0f}",
        "marks": "".join(drawn.marks),
        "key": drawn.key,
        "shades": shades,
        "is_large": len(drawn.names) > 300,
        "data": {
            "nodes": [[name, *_xy(point)] for name, point in zip(drawn.names, drawn.points, strict=True)],
            "arcs": [
                [printable(arc.name), *ends]
                for arc, ends in zip(problem.network.arcs, problem.ends, strict=True)
            ],
            "devices": devices,
            "works": placed_works,
            "order": page.order,
            "ofArcs": page.of_arcs,
            "choices": page.choices,
        },
    }
