"""What was read, for `info`."""

from collections import Counter
from typing import Any

from streamcut.base.notes import Note
from streamcut.base.words import counted
from streamcut.model.problem import Problem
from streamcut.pose.checks import is_posed
from streamcut.view.wording import failing_text, members_text

MOST_GROUPS = 20  # that are listed
_ROLES = {
    "from": "the arc's first node",
    "to": "the arc's second node",
    "p": "p, the chance to work",
    "q": "q, the chance to fail",
    "mtbf": "mtbf, the mean time between failures",
    "mttr": "mttr, the mean time to repair",
    "rate": "the failure rate",
    "rate_per_km": "the failure rate of each km",
    "repair": "the repair time",
    "groups": "the arc's shared-risk groups",
    "name": "the arc's name",
    "directed": "whether the arc is one-way",
}


def facts(problem: Problem) -> dict[str, Any]:
    network = problem.network
    isolation = problem.components.isolation
    links = Counter((arc.u, arc.v) if arc.directed else frozenset((arc.u, arc.v)) for arc in network.arcs)
    return {
        "name": network.name,
        "format": network.format,
        "nodes": len(network.nodes),
        "arcs": len(network.arcs),
        "directed": network.directed,
        **problem.question(),
        "one_way_arcs": sum(arc.directed for arc in network.arcs),
        "parallel_arcs": len(network.arcs) - len(links),
        "loops": sum(u == v for u, v in problem.ends),
        "failing_nodes": len(problem.components.failing_nodes),
        "groups": {
            name: {
                "arcs": [problem.components.names[arc] for arc in arcs],
                "nodes": [network.nodes[node] for node in nodes],
            }
            for name, arcs, nodes in problem.components.groups
        },
        "without_probability": problem.components.chances.count(None),
        "columns": network.reading.columns,
        "notes": [
            note if isinstance(note, Note) else Note(note)
            for note in dict.fromkeys((*network.notes, *problem.notes))
        ],
        "devices": isolation and len(isolation.devices),
        "segments": isolation and len(isolation.zones),
    }


def fact_rows(problem: Problem) -> list[tuple[str, str]]:
    known = facts(problem)
    rows = [("Name", known["name"])] if known["name"] else []
    rows += [
        ("Format", known["format"]),
        ("Nodes", f"{known['nodes']:,}"),
        ("Arcs", _arcs_text(known)),
        ("Terminals", _terminals_text(problem)),
        ("Can fail", failing_text(problem)),
        ("Probabilities", _chances_text(problem)),
    ]
    if isolation := problem.components.isolation:
        ties = counted(sum(placed.device.tie for placed in isolation.devices), "tie")
        segments = counted(known["segments"], "segment")
        rows.append(("Devices", f"{known['devices']:,} ({ties}), which make {segments}"))
    chances = problem.components.chances
    groups = sorted(problem.components.group_numbers.values(), key=lambda group: (chances[group] or (1,))[0])
    for group in groups[:MOST_GROUPS]:
        rows.append(("Group", f"{problem.components.names[group]}: {members_text(problem, group)}"))
    if len(groups) > MOST_GROUPS:
        rows.append(("Group", f"and {len(groups) - MOST_GROUPS:,} more"))
    rows += [("Column", f"{header}: {_ROLES.get(role, role)}") for header, role in known["columns"].items()]
    for note in known["notes"]:
        rows.append(("Warning" if note.is_warning else "Note", note.replace("warning: ", "", 1)))
    return rows


def _arcs_text(known: dict[str, Any]) -> str:
    kinds = []
    if known["one_way_arcs"]:
        kinds.append(f"{known['one_way_arcs']:,} one-way")
    if known["parallel_arcs"]:
        kinds.append(f"{known['parallel_arcs']:,} parallel")
    if known["loops"]:
        kinds.append(counted(known["loops"], "loop"))
    return f"{known['arcs']:,} ({', '.join(kinds)})" if kinds else f"{known['arcs']:,}"


def _terminals_text(problem: Problem) -> str:
    if not is_posed(problem):
        return "none named: give --source and --sink"
    text = problem.criterion.describe(problem.network)
    return f"{text}, already apart" if problem.sources and problem.apart else text


def _chances_text(problem: Problem) -> str:
    known = [
        chance
        for component in problem.components.failing
        if (chance := problem.components.chances[component])
    ]
    if not known:
        return "none"
    ends = dict.fromkeys(pick(known, key=lambda chance: chance[1]) for pick in (max, min))
    text = " to ".join(f"{p:.12g}" if q > 1e-9 or not q else f"1 - {q:.6g}" for p, q in ends)
    missing = len(problem.components.failing) - len(known)
    return f"p = {text}" + (f"; {counted(missing, 'component')} without one" if missing else "")
