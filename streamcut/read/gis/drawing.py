"""Finds where drawn lines meet. Ends join what lies near them; lines that only cross stay apart."""

from typing import Any, NamedTuple

import numpy
import shapely

from streamcut.read.gis.ground import Array, Ground

ROUNDING = 1e-6  # metres: so near is the same place, whatever --snap says


class Contacts(NamedTuple):
    """Pairs of a point and a line. Each field is an array with an entry for each pair."""

    point: Array
    line: Array
    metres: Array  # between the two
    along: Array  # metres from the line's start to its nearest place
    stroke: Array  # on which that place is
    place: Array

    def where(self, chosen: Array) -> "Contacts":
        return Contacts(*(column[chosen] for column in self))

    def nearest(self, *keys: Array) -> "Contacts":
        """The nearest of each set of pairs that agree in the keys."""
        order = numpy.lexsort((self.metres, *keys))
        sorted_keys = numpy.column_stack(keys)[order]
        is_first = numpy.ones(len(order), bool)
        is_first[1:] = (sorted_keys[1:] != sorted_keys[:-1]).any(axis=1)
        return self.where(order[is_first])


class Drawing:
    """Lines as strokes, which are the straight stretches between their vertices."""

    def __init__(self, lines: Array, ground: Ground) -> None:
        self.ground = ground
        self.vertices, owners = shapely.get_coordinates(lines, return_index=True)
        self.first = numpy.searchsorted(owners, numpy.arange(len(lines) + 1))  # by line, its first vertex
        self.starts = numpy.flatnonzero(owners[1:] == owners[:-1])  # by stroke, its first vertex
        self.owners = owners[self.starts]
        tails = self.vertices[self.starts]
        heads = self.vertices[self.starts + 1]
        self.metres = ground.distances(tails, heads)
        self.lengths = numpy.bincount(self.owners, self.metres, len(lines))
        before = numpy.cumsum(self.metres) - self.metres
        self.along = before - before[self.first[self.owners] - self.owners]  # by stroke, at its start
        self.strokes = shapely.linestrings(numpy.stack([tails, heads], axis=1) * ground.stretch)
        self.tree = shapely.STRtree(self.strokes)
        self.ends = self.vertices[
            numpy.column_stack([self.first[:-1], self.first[1:] - 1]).ravel()
        ]  # two a line

    def contacts(self, points: Array, metres: Any) -> Contacts:
        """With every stroke within so many metres of a point."""
        scales = self.ground.scales(points)
        reach = 1.001 * (metres + ROUNDING) / (scales / self.ground.stretch).min(axis=1)
        stretched = shapely.points(points * self.ground.stretch)
        found = self._measured(points, scales, *self.tree.query(stretched, "dwithin", distance=reach))
        return found.where(found.metres <= (metres + ROUNDING + numpy.zeros(len(points)))[found.point])

    def nearest(self, points: Array, among: Array | None = None) -> Contacts:
        """With the nearest stroke to each point, of all or of those that are numbered."""
        tree = self.tree if among is None else shapely.STRtree(self.strokes[among])
        point, stroke = tree.query_nearest(shapely.points(points * self.ground.stretch), all_matches=False)
        return self._measured(
            points, self.ground.scales(points), point, stroke if among is None else among[stroke]
        )

    def _measured(self, points: Array, scales: Array, point: Array, stroke: Array) -> Contacts:
        tails = self.vertices[self.starts[stroke]]
        scale = scales[point]
        course = self.vertices[self.starts[stroke] + 1] - tails
        offset = (points[point] - tails) * scale
        scaled = course * scale
        share = numpy.clip(
            (offset * scaled).sum(axis=1) / numpy.maximum((scaled**2).sum(axis=1), 1e-300), 0, 1
        )
        metres = numpy.hypot(*(offset - scaled * share[:, None]).T)
        along = self.along[stroke] + share * self.metres[stroke]
        return Contacts(point, self.owners[stroke], metres, along, stroke, tails + course * share[:, None])

    def course(self, start: "Stop", end: "Stop") -> Array:
        """The vertices of a line between two of its stops."""
        inner = self.vertices[self.starts[start.stroke] + 1 : self.starts[end.stroke] + 1]
        return numpy.vstack([start.place, inner, end.place])


class Stop(NamedTuple):
    """A place on a line where there is a node."""

    along: float
    stroke: int
    place: Any
    joint: int  # any of the node's
