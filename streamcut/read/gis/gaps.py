"""What looks like a slip in a drawing: ends that nearly meet a line, and pieces that stand apart."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy

from streamcut.base.spelling import flag
from streamcut.base.words import and_more
from streamcut.read.gis.ground import Array
from streamcut.read.gis.joints import Joints, Piece

LOOSE_END_REACH, JUNCTION_REACH = 5.0, 0.5  # metres within which another line is a near miss
MOST_MEASURED = 10  # islands whose distance from the rest is sought, however far it is
MOST_SHOWN = 5


class Gap(NamedTuple):
    metres: float
    node: int
    line: int


def snap_for(metres: float) -> str:
    """The option that closes a gap: its width, rounded up to two digits."""
    unit = 10 ** (math.floor(math.log10(max(metres, 1e-6))) - 1)
    return f"{flag.snap:{math.ceil(1.001 * metres / unit) * unit:.6g}}"


def near_misses(joints: Joints, pieces: Sequence[Piece]) -> list[Gap]:
    """The narrowest first. A gap is no slip if it is a good part of the lines that end there."""
    drawing = joints.drawing
    size = len(joints.places)
    ends = numpy.array([(piece.tail, piece.head) for piece in pieces]).ravel()
    lines = numpy.repeat([piece.line for piece in pieces], 2)
    degrees = numpy.bincount(ends, minlength=size)
    shortest = numpy.full(size, numpy.inf)
    numpy.minimum.at(shortest, ends, drawing.lengths[lines])
    nodes = numpy.flatnonzero(degrees[: len(drawing.ends)])
    reach = numpy.maximum(numpy.where(degrees[nodes] == 1, LOOSE_END_REACH, JUNCTION_REACH), 2 * joints.snap)
    found = drawing.contacts(joints.places[nodes], numpy.minimum(reach, shortest[nodes] / 4))
    found = found.where(~numpy.isin(nodes[found.point] * size + found.line, ends * size + lines))
    found = found.nearest(found.point)
    gaps = sorted(map(Gap, found.metres.tolist(), nodes[found.point].tolist(), found.line.tolist()))
    distinct = []
    seen: set[tuple[int, int]] = set()  # two ends that miss each other are one gap
    for gap in gaps:
        ends_missed = (joints.node(2 * gap.line), joints.node(2 * gap.line + 1))
        if gap.metres > joints.snap and seen.isdisjoint((end, gap.node) for end in ends_missed):
            distinct.append(gap)
            seen.update((gap.node, end) for end in ends_missed)
    return distinct


def near_miss_text(joints: Joints, gaps: Sequence[Gap]) -> str:
    text = joints.drawing.ground.text
    some = [f"{text(joints.places[gap.node])} by {gap.metres:.3g} m" for gap in gaps[:MOST_SHOWN]]
    advice = snap_for(gaps[len(some) - 1].metres)
    if len(gaps) > len(some):
        advice += f", or for all {snap_for(gaps[-1].metres)}"
    return (
        "these ends miss another line narrowly, and are not joined to it: "
        f"{', '.join(some)}{and_more(len(gaps) - len(some))}. "
        f"If they should be, mend the drawing or give {advice}."
    )


def islands(
    joints: Joints, pieces: Sequence[Piece], gaps: Sequence[Gap] | None
) -> list[tuple[list[int], str]]:
    """Each connected piece's nodes and its description, the largest first. Without gaps, none is measured."""
    drawing = joints.drawing
    connected = Joints(drawing, 0)
    connected.nodes = joints.nodes.copy()
    for piece in pieces:
        connected.join(piece.tail, piece.head)
    members: dict[int, list[int]] = {}
    for node in dict.fromkeys(end for piece in pieces for end in (piece.tail, piece.head)):
        members.setdefault(connected.node(node), []).append(node)
    if len(members) < 2:
        return []
    of_lines = numpy.full(len(drawing.lengths), -1)
    of_lines[[piece.line for piece in pieces]] = [connected.node(piece.tail) for piece in pieces]
    order = sorted(members, key=lambda island: -len(members[island]))
    narrowest: dict[int, tuple[float, Array]] = {}
    measured = [
        _gap_to_others(joints, of_lines, island)
        for island in order[1 : MOST_MEASURED + 1]
        if gaps is not None
    ]
    for metres, joint, line in sorted([*(gaps or ()), *measured]):
        sides = connected.node(joint), int(of_lines[line])
        if sides[0] == sides[1] or sides[1] < 0:  # within one island, or to a line that is not in service
            continue
        for island in sides:
            narrowest.setdefault(island, (metres, joints.places[joint]))
    described = []
    for island in order:
        metres, place = narrowest.get(island, (0.0, joints.places[island]))
        gap = f", which {snap_for(metres)} would join to another" if metres else ""
        described.append(
            (members[island], f"{len(members[island]):,} nodes at {drawing.ground.text(place)}{gap}")
        )
    return described


def _gap_to_others(joints: Joints, of_lines: Array, island: int) -> Gap:
    """The narrowest from an end of the island to another line, or from another end to the island."""
    drawing = joints.drawing
    own = of_lines == island
    others = (of_lines != island) & (of_lines >= 0)

    def narrowest(ends: Array, lines: Array) -> Gap:
        found = drawing.nearest(drawing.ends[ends], numpy.flatnonzero(lines[drawing.owners]))
        best = found.metres.argmin()
        return Gap(float(found.metres[best]), int(ends[found.point[best]]), int(found.line[best]))

    outward = narrowest(numpy.flatnonzero(own.repeat(2)), others)
    strokes = drawing.starts[own[drawing.owners]]
    vertices = drawing.vertices[numpy.concatenate([strokes, strokes + 1])]
    margin = 2 * outward.metres / drawing.ground.stretch
    is_near = (
        (drawing.ends >= vertices.min(axis=0) - margin) & (drawing.ends <= vertices.max(axis=0) + margin)
    ).all(axis=1)
    near = numpy.flatnonzero(is_near & others.repeat(2))
    return min(outward, narrowest(near, own)) if len(near) else outward
