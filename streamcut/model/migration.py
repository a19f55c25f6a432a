"""Opens the problem inside a pickled cut of version 1 or 2, which has its fields by position."""

from typing import Any

from streamcut.model.components import Components
from streamcut.model.criteria import AllSinks, AnySink, Criterion, MeetsDemand, NoSeparator, Terminals

_LATER_DEFAULTS: tuple[Any, ...] = (False, {}, True, False, (), None)  # of the fields that version 1 lacks


def problem_of_version_2(*fields: Any) -> tuple[Components, Criterion, Any]:
    network, sources, sinks, terminals, arcs_fail, failing_nodes, chances, notes, *later = fields
    all_sinks, rates, repairable, separators, groups, demand = *later, *_LATER_DEFAULTS[len(later) :]
    components = Components(network, chances, arcs_fail, failing_nodes, groups, rates, repairable)
    if demand:
        return components, MeetsDemand(sources, sinks, terminals, demand=demand), notes
    kind: type[Criterion] = AnySink
    if separators:
        kind = NoSeparator
    elif all_sinks:
        kind = AllSinks
    elif len(terminals) > 2:
        kind = Terminals
    return components, kind(sources, sinks, terminals), notes
