"""Whether the columns that name each line's ends agree with where the lines are drawn."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

Point = tuple[float, float]
SLACK = 0.25  # of a line's span, by which its end may miss its node: a substation is no point
LEAST_SLACK = 0.02  # of the median span


def astray(names: Sequence[tuple[str, str]], ends: Sequence[tuple[Point, Point]]) -> list[int]:
    """The lines that do not run between the places of their two names, either way round."""
    met: dict[str, list[Point]] = defaultdict(list)
    for pair, points in zip(names, ends, strict=True):
        for name in set(pair):
            met[name] += points
    places = {name: _meeting_place(points) for name, points in met.items() if len(points) > 2}
    # A name whose lines all run between the same two points could be at either.
    twinned = {name for name, points in met.items() if len(points) > 2 and len(set(points)) < 3}
    spans = [math.dist(*points) for points in ends]
    least = LEAST_SLACK * sorted(spans)[len(spans) // 2]

    def misses(pair: Sequence[str], points: Sequence[Point]) -> float:
        placed = zip(pair, points, strict=True)
        return max(
            math.dist(point if name in twinned else places.get(name, point), point) for name, point in placed
        )

    # Ends that touch under names which nothing else has are joined by the drawing alone.
    touching = Counter(point for points in ends for point in set(points))
    return [
        line
        for line, (pair, points) in enumerate(zip(names, ends, strict=True))
        if min(misses(pair, points), misses(pair, points[::-1])) > SLACK * spans[line] + least
        or sum(name not in places for name in pair)
        > sum(touching[point] == 1 for point in points)
        > -(pair[0] != pair[1])
    ]


def _meeting_place(points: list[Point]) -> Point:
    """Of its lines' ends, the one that is nearest to an end of each. Two ends in turn are one line's."""
    common, count = Counter(points).most_common(1)[0]
    if 2 * count >= len(points):
        return common
    lines = list(zip(points[:40:2], points[1:40:2], strict=True))
    return min(
        points[:8], key=lambda point: sum(min(math.dist(point, end) for end in line) for line in lines)
    )
