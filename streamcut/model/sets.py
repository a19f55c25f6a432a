"""A cut or a path as the set of its components."""

from collections.abc import Callable, Iterable, Set
from typing import Any


def as_sets(operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    """NotImplemented unless each is a set or a record, as a frozenset would have it."""
    if all(isinstance(side, Set) or hasattr(side, "_is_a_record") for side in (left, right)):
        return operation(frozenset(left), frozenset(right))
    return NotImplemented


def has_edge(arcs: Iterable[Any], edge: object) -> bool:
    """Whether `(u, v)` or `(u, v, key)` is one of these arcs. A two-way arc's ends come in any order."""
    if not isinstance(edge, tuple) or len(edge) not in (2, 3):
        return False
    ends = edge[:2]
    return any(
        edge[2:] in ((), (arc.key,))
        and (ends == (arc.u, arc.v) or (ends == (arc.v, arc.u) and not arc.directed))
        for arc in arcs
    )
