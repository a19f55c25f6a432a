"""The nodes of a drawing, and the arcs into which they split its lines.

A joint is a line's end or a point of a layer. Line n has the joints 2n and 2n + 1, and the points follow.
Joints that meet are one node.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy

from streamcut.base.partition import Partition
from streamcut.read.gis.drawing import ROUNDING, Contacts, Drawing, Stop
from streamcut.read.gis.ground import Array


class Piece(NamedTuple):
    """An arc. Its ends are nodes, each known by its lowest joint."""

    line: int
    tail: int
    head: int
    metres: float
    course: Array | None  # None for a whole line


class Joints:
    def __init__(self, drawing: Drawing, snap: float) -> None:
        self.drawing = drawing
        self.snap = snap
        self.places = drawing.ends
        self.nodes = Partition()
        self.stops: dict[int, list[Stop]] = defaultdict(list)  # by line, between its ends

    def node(self, joint: int) -> int:
        return self.nodes.leader(joint)

    def join(self, one: int, other: int) -> None:
        low, high = sorted((self.node(one), self.node(other)))
        self.nodes.join(high, low)

    def join_equal(self, keys: Sequence[Hashable]) -> list[int]:
        """Join the ends that have the same key, and return the first of each."""
        first: dict[Hashable, int] = {}
        for joint, key in enumerate(keys):
            self.nodes.join(joint, first.setdefault(key, joint))
        return list(first.values())

    def join_near(self) -> None:
        """Each end joins the ends within reach, and splits any other line that is."""
        drawing = self.drawing
        joints = numpy.array(self.join_equal(list(map(tuple, drawing.ends.tolist()))))
        found = drawing.contacts(drawing.ends[joints], self.snap)
        leaders = numpy.array(list(map(self.nodes.leader, range(len(self.places)))))
        joint = joints[found.point]
        # A line's own end touches it only where it has come round again.
        clear = 4 * self.snap + ROUNDING
        at_start = (leaders[2 * found.line] == joint) & (found.along <= clear)
        at_end = (leaders[2 * found.line + 1] == joint) & (drawing.lengths[found.line] - found.along <= clear)
        found = found._replace(point=joint).where(~(at_start | at_end))
        self._attach(found.nearest(found.point, found.line))

    def add_points(self, points: Array, found: Contacts) -> range:
        """Each point joins the line of its contact. Returns the points' joints."""
        joints = range(len(self.places), len(self.places) + len(points))
        self.places = numpy.vstack([self.places, points])
        self._attach(found._replace(point=found.point + joints.start))
        return joints

    def _attach(self, found: Contacts) -> None:
        drawing = self.drawing
        reach = self.snap + ROUNDING
        left = drawing.lengths[found.line] - found.along
        nearer_end = 2 * found.line + (left < found.along)
        at_end = numpy.minimum(left, found.along) <= reach
        for joint, end in zip(found.point[at_end].tolist(), nearer_end[at_end].tolist(), strict=True):
            self.join(joint, end)
        inner = found.where(~at_end)
        for line, *stop in zip(
            *(array.tolist() for array in (inner.line, inner.along, inner.stroke, inner.place, inner.point)),
            strict=True,
        ):
            self.stops[line].append(Stop(*stop))

    def pieces(self) -> Iterator[Piece]:
        """Once every joint has been added."""
        drawing = self.drawing
        for line, stops in self.stops.items():
            kept: list[Stop] = []
            for stop in sorted(stops):
                if kept and stop.along - kept[-1].along <= self.snap + ROUNDING:
                    self.join(kept[-1].joint, stop.joint)
                else:
                    kept.append(stop)
            self.stops[line] = kept
        for line, length in enumerate(drawing.lengths.tolist()):
            if line not in self.stops:
                yield Piece(line, self.node(2 * line), self.node(2 * line + 1), length, None)
                continue
            first = Stop(0.0, drawing.first[line] - line, drawing.ends[2 * line], 2 * line)
            last = Stop(length, drawing.first[line + 1] - line - 2, drawing.ends[2 * line + 1], 2 * line + 1)
            for start, end in pairwise([first, *self.stops[line], last]):
                course = drawing.course(start, end)
                yield Piece(
                    line, self.node(start.joint), self.node(end.joint), end.along - start.along, course
                )
