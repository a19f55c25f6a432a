"""The fields of a cut, one row each. JSON Lines, CSV, text, Parquet, Arrow and the schema all read this."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from streamcut.base.errors import StreamcutError
from streamcut.base.notes import Note
from streamcut.base.spelling import flag, option
from streamcut.kernels.batches import unpack
from streamcut.model.problem import Problem
from streamcut.pose import engines

ALL_COMPONENTS = "components"  # the one field of plain text, unless others are asked for


class Lists(NamedTuple):
    """A list for each cut: the values of those of its numbers that are shown."""

    shown: range
    value: Callable[[int], Any]
    numbers: Callable[[bytes], bytes] | None = None  # from a batch, another in its form; by default the items
    size: int = 0  # every number is below this, or below the count of items


class Field(NamedTuple):
    name: str
    type: str  # order, probability or number; or else a list of: text, node, edge, level or component
    cells: Callable[[Problem], Any] = lambda problem: None  # Lists, or for a number a function of the batch
    is_default: Callable[[Problem], object] = lambda problem: False
    check: Callable[[Problem, str], object] = lambda problem, name: None  # raises if it does not apply
    notes: Callable[[Problem], list[Note]] = lambda problem: []

    @property
    def is_list(self) -> bool:
        return self.type not in ("order", "probability", "number")


def _arcs(problem: Problem) -> Lists:
    parts, spread = problem.items.parts
    return Lists(range(parts.first_node), parts.names.__getitem__, spread, len(parts.names))


def _edges(problem: Problem) -> Lists:
    owners = problem.items.parts[0].owners
    return _arcs(problem)._replace(value=lambda item: problem.network.arcs[owners[item]])


def _nodes(problem: Problem) -> Lists:
    parts = problem.items.parts[0]
    return _arcs(problem)._replace(shown=range(parts.first_node, parts.first_group))


def _groups(problem: Problem) -> Lists:
    return Lists(range(problem.items.first_group, len(problem.items.names)), problem.items.names.__getitem__)


def _needs_devices(problem: Problem, name: str) -> None:
    if not problem.items.segments:
        raise StreamcutError(f"{flag.fields:{name}} needs {option.devices}. Add it, or drop the field.")


def _components(problem: Problem) -> Lists:
    """Each value is a name, whether it is a node's, and a level or None."""
    items = problem.items

    def described(item: int) -> tuple[Any, bool, Any]:
        level = items.levels[item] if item < len(items.levels) else None
        return (
            items.names[item],
            items.first_node <= item < items.first_group and item not in items.segments,
            level,
        )

    return Lists(range(len(items.names)), described)


def _side(name: str) -> Field:
    def cells(problem: Problem) -> Lists:
        nodes: Sequence[Any] = problem.network.nodes
        return Lists(
            range(len(nodes)), nodes.__getitem__, lambda batch: problem.side_of_batch(batch, name), len(nodes)
        )

    return Field(name, "node", cells, check=_needs_sides)


def _lost_loads(problem: Problem) -> Callable[[bytes], list[float]]:
    return lambda batch: list(map(problem.lost_load, unpack(problem.side_of_batch(batch, "unsupplied"))))


def _needs_sides(problem: Problem, name: str) -> None:
    engines.SIDES.engine_for(problem, f"{flag.fields:{name}}", "Its cuts may part no nodes. Drop the field.")


def _needs_loads(problem: Problem, name: str) -> None:
    _needs_sides(problem, name)
    if problem.loads is None:
        raise StreamcutError(
            f"{flag.fields:{name}} needs loads, and no node has one. Give them with {flag.node_data}."
        )


def _needs_demand(problem: Problem, name: str) -> None:
    if not engines.LEVELS.serves(problem):
        raise StreamcutError(f"{flag.fields:{name}} needs {option.demand}. Add it, or drop the field.")


def _has_a_network(problem: Problem) -> bool:
    return not engines.FAMILY.serves(problem)


def _needs_a_network(problem: Problem, name: str) -> None:
    if not _has_a_network(problem):
        raise StreamcutError(f"{flag.fields:{name}} needs a network. Drop the field.")


def _always(problem: Problem) -> bool:
    return True


def _has(*traits: engines.Trait) -> Callable[[Problem], bool]:
    return lambda problem: not set(traits).isdisjoint(engines.features_of(problem))


_ROWS = (
    Field("order", "order", is_default=_always),
    Field("arcs", "text", _arcs, _always),
    Field("edges", "edge", _edges, _has_a_network, _needs_a_network),
    Field(
        "levels",
        "level",
        lambda problem: _arcs(problem)._replace(value=problem.items.levels.__getitem__),
        engines.LEVELS.serves,
        _needs_demand,
    ),
    Field("flow", "number", lambda problem: problem.levels.flows_of, engines.LEVELS.serves, _needs_demand),
    Field("nodes", "node", _nodes, _has(engines.FAILING_NODES, engines.DEVICES)),
    Field("groups", "text", _groups, _has(engines.GROUPS)),
    Field(
        "probability",
        "probability",
        is_default=lambda problem: problem.components.has_chances,
        check=lambda problem, name: problem.components.known_chances(),
    ),
    _side("source_side"),
    _side("sink_side"),
    _side("unsupplied"),
    Field("lost_load", "number", _lost_loads, check=_needs_loads, notes=Problem.doubts_on_loads),
    Field(
        "segments",
        "text",
        lambda problem: _groups(problem)._replace(shown=problem.items.segments),
        _has(engines.DEVICES),
        _needs_devices,
    ),
)
FIELDS = {field.name: field for field in _ROWS}


def field_named(name: str) -> Field:
    return Field(name, "component", _components) if name == ALL_COMPONENTS else FIELDS[name]
