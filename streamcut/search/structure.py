"""Minimal cuts from a criterion's structure function alone, as the least sets that meet every minimal path.

Each branch fails one component of a minimal path that survives, and spares those before it, so a set is met
once. It is slow, and lets a new criterion work before any kernel knows of it.
"""

from collections.abc import Iterator

from streamcut.model.problem import Problem
from streamcut.pose import engines


def cuts_by_structure(problem: Problem) -> Iterator[list[int] | None]:
    """For each set that is tried: itself if it is a minimal cut, and else None."""
    engines.STRUCTURE.check(problem)
    works = problem.works_without
    branches: list[tuple[frozenset[int], list[int]]] = [(frozenset(), list(problem.components.failing))]
    while branches:
        failed, free = branches.pop()
        if not works(failed):
            yield sorted(failed) if all(works(failed - {component}) for component in failed) else None
            continue
        spare = set(failed)
        for component in free:
            spare |= {component} if works(spare | {component}) else set()
        path = [component for component in free if component not in spare]
        for place in reversed(range(len(path))):
            branches.append(
                (
                    failed | {path[place]},
                    [component for component in free if component not in path[: place + 1]],
                )
            )
        yield None
