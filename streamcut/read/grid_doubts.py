"""What a pandapower network holds that bears on supply, and is not used."""

from collections.abc import Mapping
from typing import Any

from streamcut.base.chance import quantity
from streamcut.base.errors import listed, shown
from streamcut.base.spelling import flag
from streamcut.read.builder import Builder

_OTHER_LOADS = ("motor", "asymmetric_load", "ward", "xward", "load_dc", "storage")
_GENERATORS = ("sgen", "asymmetric_sgen", "gen")
# By table, a limit that the ratings leave out, and the value at which it changes nothing.
_LIMITS = {
    "line": ("max_loading_percent", 100),
    "trafo": ("max_loading_percent", 100),
    "trafo3w": ("max_loading_percent", 100),
    "switch": ("in_ka", None),
    "ext_grid": ("max_p_mw", None),
    "gen": ("max_p_mw", None),
}


def doubt_the_unread(
    tables: Mapping[str, Mapping[Any, Any]], branches: tuple[str, ...], builder: Builder
) -> None:
    serving = {
        table: [row for row in rows.values() if row.get("in_service", True)] for table, rows in tables.items()
    }
    for table, rows in serving.items():
        ends = [name for name in next(iter(rows), ()) if "bus" in str(name).split("_")]
        if len(ends) > 1 and table not in branches:
            builder.warn(
                None,
                f"its table {shown(table)} joins buses and was not read, so they may seem apart. "
                "Add a line or a dcline in its place.",
            )
    if others := [
        table for table in _OTHER_LOADS if any(_draws(table, row) for row in serving.get(table, ()))
    ]:
        text = f"only the table 'load' counts as load, and not {listed(others)}."
        builder.doubt("load", None, f"{text} Add those with {flag.node_data}.")
    if any("ConstControl" in repr(row.get("object"))[:200] for row in serving.get("controller", ())):
        text = "its controllers were not run, so the loads are those of the table 'load'."
        builder.doubt("load: controllers", None, f"{text} Set them to the hour that you mean.")
    if any(not row.get("slack") for table in _GENERATORS for row in serving.get(table, ())):
        builder.doubt_generators()
    if limits := [
        f"{table}.{column}"
        for table, (column, harmless) in _LIMITS.items()
        if any(row.get(column) not in (None, harmless) for row in serving.get(table, ()))
    ]:
        text = f"the limits in {listed(limits)} were not used."
        builder.doubt("capacity: limits", None, f"{text} Give them as capacities, of arcs or of sources.")


def _draws(table: str, row: Mapping[Any, Any]) -> bool:
    return table != "storage" or quantity(row.get("p_mw") or 0, "p_mw", True) > 0
