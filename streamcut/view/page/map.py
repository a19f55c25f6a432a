"""The report's map, for networks of any size. Lines and marks keep their width under zoom."""

from collections.abc import Sequence
from html import escape
from typing import Any

from matplotlib.colors import to_hex

from streamcut.base.quoting import printable
from streamcut.view.page.parts import Page, Words, number
from streamcut.view.placement import place_nodes
from streamcut.view.style import SHADES, shade_levels, shade_scale

SIZE, MARGIN = 100_000, 7000  # in the drawing's units, so that whole numbers are fine enough
NEAR_END = 0.25  # of its arc, where a device stands


def _xy(point: complex) -> list[int]:
    return [round(point.real), round(point.imag)]


def _mark(id_: str, look: str, title: object, *points: complex, colour: float | None = None) -> str:
    course = "L".join("{} {}".format(*_xy(point)) for point in points) + "h1" * (len(points) == 1)
    shade = "" if colour is None else f' style="--shade:{to_hex(SHADES(0.75 * colour))};--level:{colour:.2f}"'
    tip = f"<title>{escape(printable(title))}</title>"
    return f'<path id="{id_}" class="{look}" d="M{course}"{shade}>{tip}</path>\n'


def network_map(page: Page, works: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The drawing, its key, and what the script needs to know of it."""
    problem, shading, network = page.problem, page.shading, page.problem.network
    points = place_nodes(problem).conjugate()
    points = points - complex(points.real.min(), points.imag.min())
    points = points * (SIZE / (max(points.real.max(), points.imag.max()) or 1))
    scale, isolation = shade_scale(shading), problem.components.isolation
    arc_levels, node_levels = (
        (shade_levels(scale, of(problem)) for of in (shading.of_arcs, shading.of_nodes))
        if shading
        else ({}, {})
    )
    names, ends = [printable(network.node_text(node)) for node in network.nodes], problem.ends
    marks, key = [], dict[str, str]()
    for arc in sorted(range(problem.arc_count), key=lambda arc: arc_levels.get(arc, -1)):
        (u, v), own = ends[arc], network.arcs[arc]
        title = f"{own.name}: {names[u]} {'to' if own.directed else '-'} {names[v]}"
        marks.append(
            _mark(
                f"arc-{arc}",
                "arc" + " one-way" * own.directed,
                title,
                points[u],
                points[v],
                colour=arc_levels.get(arc),
            )
        )
        key |= {"arc one-way": "one-way"} if own.directed else {}
    roles = dict.fromkeys(() if problem.criterion.needs_all else problem.sinks, "sink") | dict.fromkeys(
        () if problem.criterion.terminals else problem.sources, "source"
    )
    for node in sorted(range(len(names)), key=lambda node: (node in roles, node_levels.get(node, -1))):
        marks.append(
            _mark(
                f"node-{node}",
                f"node {roles.get(node, '')}".strip(),
                names[node],
                points[node],
                colour=node_levels.get(node),
            )
        )
    key |= {f"node {role}": role for role in roles.values()}
    devices, manual = [], "valve" if Words.of(network).arc == "pipe" else "switch"
    for at, (device, arc, node) in enumerate(isolation.devices if isolation else ()):
        point = points[node] + NEAR_END * (points[sum(ends[arc]) - node] - points[node])
        look, kind = (
            ("tie", "tie, normally open")
            if device.tie
            else ("breaker", "breaker or fuse")
            if device.trips
            else ("switch", manual)
        )
        key[f"device {look}"] = kind
        marks.append(_mark(f"device-{at}", f"device {look}", f"{device.name}: {device.kind or kind}", point))
        devices.append([printable(device.name), *_xy(point)])
    placed = []
    for at, work in enumerate(works, 1):
        u, v = points[work["ends"]]
        course = [u + NEAR_END * (v - u)] if work["kind"] == "device" else [u, v]
        look = "work" + " spot" * (len(course) == 1) + " new" * (work["kind"] in ("new arc", "twin"))
        marks.append(_mark(f"work-{at}", look, f"{work['name']}: {work['tip']}", *course))
        placed.append([printable(work["name"]), *_xy(sum(course) / len(course))])
        key[look] = work["kind"] if work["kind"] != "device" else "device to fit"
    box = f"{-MARGIN} {-MARGIN} {points.real.max() + 2 * MARGIN:.0f} {points.imag.max() + 2 * MARGIN:.0f}"
    shades: Any = (
        shading
        and len(shading.values)
        and {
            "meaning": shading.meaning,
            "ends": (number(scale.vmin, 2), number(scale.vmax, 2)),
            "colours": ", ".join(to_hex(SHADES(0.75 * step / 8)) for step in range(9)),
        }
    )
    return {
        "box": box,
        "marks": "".join(marks),
        "key": key,
        "shades": shades,
        "is_large": len(names) > 300,
        "data": {
            "nodes": [[name, *_xy(point)] for name, point in zip(names, points, strict=True)],
            "arcs": [[printable(arc.name), *pair] for arc, pair in zip(network.arcs, ends, strict=True)],
            "devices": devices,
            "works": placed,
            "order": page.order,
            "ofArcs": page.of_arcs,
            "choices": page.choices,
        },
    }
