"""A network as a figure. One unit of its axes is a point, and a place is a complex number."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path

from streamcut.base.quoting import printable
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.view.findings import Shading
from streamcut.view.labels import LabelPlacer, shortened
from streamcut.view.placement import place_nodes
from streamcut.view.style import (
    CUT,
    FAINT,
    GROUPS,
    INK,
    SHADES,
    SINK,
    SOURCE,
    ShownFigure,
    device_look,
    shade_levels,
    shade_scale,
)

MOST_NAMED_NODES, MOST_NAMED_ARCS, MOST_NAMED_MARKS, NAMED_WEAKEST = 120, 40, 12, 8
MOST_SINGLY = 400  # arcs that are drawn one by one, each with its id
MARGIN = 40
_BACKING = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}


class Picture:
    """In SVG, arc i has the id `arc-i` and node i the id `node-i`, unless the picture is crowded."""

    def __init__(self, problem: Problem, shading: Shading | None, cut: Collection[int] | None = None) -> None:
        self.problem = problem
        self.cut = cut
        self.failed_arcs = set(problem.items.components.arcs_of(cut or ()))
        self.failed_nodes = set(problem.items.components.nodes_of(cut or ()))
        self.shades = shading.values if shading else {}
        self.arc_shades = shading.of_arcs(problem) if shading else {}
        self.node_shades = shading.of_nodes(problem) if shading else {}
        self.norm = shade_scale(shading)
        self.crowded = problem.arc_count > MOST_SINGLY
        self._set_up_axes()
        self.curves = self._curves()
        self.widths: list[float] = []
        self.group_keys = self._draw_groups()
        self._draw_arcs()
        self._draw_nodes()
        self.device_keys = self._draw_devices()
        self._name_things()
        self._explain(shading)

    def _set_up_axes(self) -> None:
        points = place_nodes(self.problem)
        points = points - complex(points.real.min(), points.imag.min())
        longest = np.clip(80 * np.sqrt(len(points)), 330, 760)
        points *= longest / max(points.real.max(), points.imag.max())
        width = max(points.real.max(), 300) + 2 * MARGIN
        height = points.imag.max() + 2 * MARGIN
        self.points = points + complex((width - points.real.max()) / 2, MARGIN)
        self.size = complex(width, height)
        self.scale = float(np.clip(9 / np.sqrt(len(points)), 0.1, 1))  # of marks, in a crowded picture
        self.texts = [
            shortened(printable(self.problem.network.label(node))) for node in self.problem.network.nodes
        ]
        self.names_inside = len(points) <= 64 and max(map(len, self.texts)) <= 2
        self.radius = 9.5 if self.names_inside else 5 * self.scale
        self.figure = ShownFigure(figsize=(width / 72, height / 72))
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
        self.axes.set_axis_off()

    def _curves(self) -> Any:
        """The four control points of each arc. Parallel arcs bow apart, and loops stand outwards."""
        between = defaultdict(list)
        for arc, ends in enumerate(self.problem.ends):
            between[min(ends), max(ends)].append(arc)
        curves = np.empty((self.problem.arc_count, 4), complex)
        for (low, high), arcs in between.items():
            start, end = self.points[low], self.points[high]
            for number, arc in enumerate(arcs):
                if low == high:
                    out = np.exp(1j * np.angle(start - self.size / 2)) * (self.radius + 24 + 10 * number)
                    curves[arc] = start, start + out * (1 + 0.7j), start + out * (1 - 0.7j), start
                    continue
                gap = min(max(22 * self.scale, 9), 60 / len(arcs))
                bow = 1j * np.exp(1j * np.angle(end - start)) * gap * (number - (len(arcs) - 1) / 2)
                curve = [start, (2 * start + end) / 3 + bow, (start + 2 * end) / 3 + bow, end]
                curves[arc] = curve if self.problem.ends[arc][0] == low else curve[::-1]
        return curves

    def _along(self, share: float) -> Any:
        return self.curves @ _weights(share)

    def _draw_groups(self) -> list[Any]:
        """A pale band under the members of each of the groups that matter most. Give the legend's keys."""
        problem = self.problem
        keys = []
        failed = {problem.items.names[item] for item in self.cut or () if item >= problem.items.first_group}
        groups = [
            group
            for name, group in problem.components.group_numbers.items()
            if self.cut is None or name in failed
        ]
        groups.sort(key=lambda one: -self.shades.get(one, 0))
        for rank, (group, colour) in enumerate(zip(groups, GROUPS, strict=False)):
            style = {"color": colour, "alpha": 0.45, "zorder": 0.5}
            width = (10 + 2.5 * rank) * max(self.scale, 0.5)
            for arc in problem.components.arcs_of([group]):
                path = Path(_pairs(self.curves[arc]), [Path.MOVETO, *[Path.CURVE4] * 3])
                self._add(PathPatch(path, fill=False, linewidth=width, **style))
            for point in self.points[problem.components.nodes_of([group])]:
                self._add(
                    Line2D([point.real], [point.imag], marker="o", ms=2 * self.radius + width, mew=0, **style)
                )
            keys.append(
                Line2D(
                    [],
                    [],
                    lw=8,
                    label=f"group {shortened(printable(problem.components.names[group]))}",
                    **style,
                )
            )
        return keys

    def _look_of_arc(self, level: float | None, is_cut: bool) -> tuple[Any, float, float]:
        """Its colour, its width and its layer."""
        if is_cut:
            return CUT, 4, 2.8
        if level is not None:
            return SHADES(level), 1.5 + 4 * level**2, 1.5 + level
        others_stand_out = self.shades or self.cut is not None
        return FAINT if others_stand_out else "#5f666d", 1.3, 1

    def _draw_arcs(self) -> None:
        heads = self._along(0.68)
        headings = self._along(0.69) - self._along(0.67)
        levels = shade_levels(self.norm, self.arc_shades)
        crowd = []
        for number, (arc, curve) in enumerate(zip(self.problem.network.arcs, self.curves, strict=True)):
            is_cut = number in self.failed_arcs
            colour, width, layer = self._look_of_arc(levels.get(number), is_cut)
            width *= max(self.scale, 0.7 if layer > 2.2 else 0.3)
            self.widths.append(width)
            path = Path(_pairs(curve), [Path.MOVETO, *[Path.CURVE4] * 3])
            style = {"color": colour, "zorder": layer, "clip_on": False}
            dashes = (0, (1.6, 0.8)) if is_cut else "-"
            if self.crowded and not is_cut:
                crowd.append((layer, path, colour, width))
            else:
                self._add(
                    PathPatch(
                        path, fill=False, linewidth=width, linestyle=dashes, gid=f"arc-{number}", **style
                    )
                )
            if arc.directed:
                tip = np.exp(1j * np.angle(headings[number])) * (4 * max(self.scale, 0.5) + 0.7 * width)
                corners = heads[number] + tip * np.array([1, -1 + 0.75j, -1 - 0.75j])
                self._add(Polygon(_pairs(corners), linewidth=0, gid=f"head-{number}", **style))
        if crowd:
            _, paths, colours, widths = zip(*sorted(crowd, key=lambda drawn: drawn[0]), strict=True)
            self._add(PathCollection(paths, facecolors="none", edgecolors=colours, linewidths=widths))

    def _draw_devices(self) -> list[Any]:
        """Each lies on its arc, near its node. Give the legend's keys."""
        isolation = self.problem.components.isolation
        keys = {}
        crowd: dict[str, list[complex]] = defaultdict(list)
        for number, (device, arc, node) in enumerate(isolation.devices if isolation else ()):
            curve = self.curves[arc] if self.problem.ends[arc][0] == node else self.curves[arc][::-1]
            share = min((self._radius_of(node) + 9 * self.scale) / (abs(curve[3] - curve[0]) or 60), 0.33)
            point = curve @ _weights(share)
            marker, fill, label = device_look(device)
            style = {
                "marker": marker,
                "mfc": fill,
                "mec": INK,
                "mew": max(self.scale, 0.4),
                "ls": "",
                "zorder": 2.9,
            }
            keys[label] = Line2D([], [], ms=6, label=label, **style)
            if self.crowded:
                crowd[label].append(point)
            else:
                self._add(
                    Line2D(
                        [point.real],
                        [point.imag],
                        ms=6.5 * max(self.scale, 0.6),
                        gid=f"device-{number}",
                        **style,
                    )
                )
        for label, points in crowd.items():
            marks = Line2D(*_pairs(np.array(points)).T)
            marks.update_from(keys[label])
            marks.set(
                markersize=8 * self.scale, markeredgewidth=0.2, zorder=2.9, transform=self.axes.transData
            )
            self._add(marks)
        return list(keys.values())

    def _add(self, artist: Any) -> None:
        artist.set_in_layout(False)  # measuring thousands of them is slow, and the margin holds them
        self.axes.add_artist(artist)

    def _draw_nodes(self) -> None:
        problem = self.problem
        sides = (
            problem.sides(self.cut) if self.cut is not None and engines.SIDES.serves(problem) else ((), ())
        )
        fills = dict.fromkeys(sides[0], SOURCE) | dict.fromkeys(sides[1], SINK)
        self.marks = self._terminal_marks()
        levels = shade_levels(self.norm, self.node_shades)
        crowd = []
        for node, point in enumerate(self.points):
            marker, fill, _ = self.marks.get(node, ("o", "white", ""))
            level = levels.get(node)
            fill = fills.get(node, fill) if level is None else SHADES(level)
            if node in self.failed_nodes:
                marker = "X"
                fill = CUT
            size = 2 * self._radius_of(node) * (0.85 if marker == "D" else 1)
            if self.crowded and marker == "o":
                crowd.append((level or 0, point, to_rgba(fill), (size * (1 + 1.2 * (level or 0) ** 3)) ** 2))
                continue
            style = {"mfc": fill, "mec": INK, "mew": max(self.scale, 0.4), "zorder": 3 + (marker != "o")}
            self._add(Line2D([point.real], [point.imag], marker=marker, ms=size, gid=f"node-{node}", **style))
            if self.names_inside:
                dark = fill in (SOURCE, CUT) or (level or 0) > 0.4
                self._write(
                    self.texts[node], point, size=9, color="white" if dark else INK, gid=f"name-{node}"
                )
        if crowd:
            _, points, fills_, sizes = zip(*sorted(crowd, key=lambda drawn: drawn[0]), strict=True)
            edges = "none" if levels else INK
            self.axes.scatter(
                *_pairs(np.array(points)).T, sizes, list(fills_), edgecolors=edges, linewidths=0.3, zorder=3
            )

    def _radius_of(self, node: int) -> float:
        least = 7 if len(self.marks) <= MOST_NAMED_MARKS or node in self.failed_nodes else 2.5
        return (
            max(1.15 * self.radius, least) if node in self.marks or node in self.failed_nodes else self.radius
        )

    def _terminal_marks(self) -> dict[int, tuple[str, str, str]]:
        problem = self.problem
        if len(problem.criterion.terminals) == len(self.points):
            return {}
        if problem.criterion.terminals:
            return dict.fromkeys((*problem.sources, *problem.sinks), ("s", SOURCE, "terminal"))
        sources = dict.fromkeys(problem.sources, ("s", SOURCE, "source"))
        every_node = problem.criterion.needs_all and len(problem.sources + problem.sinks) == len(self.points)
        return sources | dict.fromkeys(() if every_node else problem.sinks, ("D", SINK, "sink"))

    def _name_things(self) -> None:
        """Everything in a small network; else the terminals, and the cut or the weakest components."""
        problem = self.problem
        arcs = self.problem.arc_count
        floor = self.norm.inverse(0.4)
        least = max([floor, *list(self.shades.values())[NAMED_WEAKEST - 1 : NAMED_WEAKEST]])
        weak_arcs, weak_nodes = (
            [component for component, value in list(shades.items())[:NAMED_WEAKEST] if value >= least]
            for shades in (self.arc_shades, self.node_shades)
        )
        notable = sorted(self.failed_arcs)[:MOST_NAMED_ARCS] or weak_arcs
        nodes = [*self.marks] if len(self.marks) <= MOST_NAMED_MARKS else []
        nodes += sorted(self.failed_nodes)[:MOST_NAMED_ARCS] or weak_nodes[: 3 if self.crowded else None]
        if len(self.points) <= MOST_NAMED_NODES:
            nodes += range(len(self.points))
        if self.names_inside:
            nodes = []
        placer = LabelPlacer(self.points, np.concatenate([self._along(share / 16) for share in range(1, 16)]))
        for node in dict.fromkeys(nodes):
            size, weight = (10, "bold") if node in self.marks else (8.5, "normal")
            place = placer.place(self.texts[node], size * 1.05, self.points[node], self._radius_of(node) + 2)
            self._write(self.texts[node], place, size=size, weight=weight, color=INK, bbox=_BACKING)
        middles = self._along(0.45)
        named_arcs = range(arcs) if arcs <= MOST_NAMED_ARCS else notable
        for arc in named_arcs:
            text = shortened(printable(problem.components.names[arc]))
            is_cut = arc in self.failed_arcs
            style = {"color": CUT, "weight": "bold"} if is_cut else {"color": "#4a4f55", "style": "italic"}
            self._write(
                text,
                placer.place(text, 8, middles[arc], 3.5 + self.widths[arc] / 2),
                size=8,
                bbox=_BACKING,
                **style,
            )

    def _write(self, text: str, place: complex, **style: Any) -> None:
        self.axes.text(place.real, place.imag, text, ha="center", va="center_baseline", zorder=5, **style)

    def _explain(self, shading: Shading | None) -> None:
        problem = self.problem
        title = [problem.network.name, problem.criterion.describe(problem.network) if problem.sources else ""]
        self.axes.set_title(shortened(printable(": ".join(filter(None, title))), 90), size=11, color=INK)
        keys = list(dict.fromkeys(self.marks.values()))
        if self.cut is not None and engines.SIDES.serves(problem):
            keys += [("o", SOURCE, "source side"), ("o", SINK, "sink side")]
        if self.failed_nodes:
            keys.append(("X", CUT, "failed node"))
        handles = [
            Line2D([], [], marker=mark, ms=8, mfc=fill, mec=INK, ls="", label=text)
            for mark, fill, text in keys
        ]
        if self.failed_arcs:
            handles.append(Line2D([], [], color=CUT, lw=3, ls=(0, (1.6, 0.8)), label="failed arc"))
        handles += self.group_keys + self.device_keys
        in_rows = bool(self.group_keys or self.device_keys)
        if handles:
            self.axes.legend(
                handles=handles,
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                ncols=3 if in_rows or len(handles) < 5 else 6,
                frameon=False,
            )
        if shading and self.shades:
            self._add_shade_bar(shading.meaning, more_rows=(len(handles) - 1) // 3 if in_rows else 0)

    def _add_shade_bar(self, meaning: str, more_rows: int) -> None:
        """Below the legend, which has so many rows beyond its first."""
        width, height = self.size.real, self.size.imag
        left = 0.5 - 130 / width
        bottom = -(42 + 15 * more_rows) / height
        bar = self.figure.add_axes((left, bottom, 260 / width, 8 / height))
        scale = self.figure.colorbar(ScalarMappable(self.norm, SHADES), bar, orientation="horizontal")
        ticks = np.geomspace(self.norm.vmin, self.norm.vmax, 3)
        less = " or less" if min(self.shades.values()) < ticks[0] * 0.99 else ""
        scale.set_ticks(ticks, labels=[f"{ticks[0]:.2g}{less}", f"{ticks[1]:.2g}", f"{ticks[2]:.2g}"])
        scale.minorticks_off()
        bar.set_gid("shades")
        scale.set_label(meaning)


def _weights(share: float) -> Any:
    """The weights of a curve's four control points, at this share of its way."""
    rest = 1 - share
    return np.array([rest**3, 3 * rest**2 * share, 3 * rest * share**2, share**3])


def _pairs(places: Any) -> Any:
    return np.column_stack([places.real, places.imag])
