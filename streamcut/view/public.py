"""`draw` and `report`, as Python functions."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from streamcut.api.calls import begin, declared
from streamcut.api.problem import load_problem
from streamcut.api.types import Ends, Measure, Method, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT
from streamcut.base.listener import current_listener
from streamcut.base.options import (
    FilePath,
    ModelOptions,
    Number,
    ReportKeywords,
    RowTables,
)
from streamcut.commands.table import DRAW, REPORT
from streamcut.model.cut import MinimalCut
from streamcut.model.network import Network
from streamcut.pose.arcs import ArcNames
from streamcut.view.needs import VIEW_TIME_LIMIT, require_plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@declared(DRAW)
def draw(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    cut: MinimalCut | str | Iterable[object] | None = None,
    time_limit: float | None = VIEW_TIME_LIMIT,
    **options: Unpack[ModelOptions],
) -> "Figure":
    """The network as a Matplotlib figure, shaded by importance where it has probabilities.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        all_sinks: Shade each node by its downtime instead.
        cut: Highlight this cut and its two sides: a MinimalCut, or arcs and nodes.
        time_limit: Seconds for the shading.

    It needs the extra `plot`, and takes about as long as `importance`.

    >>> draw("bench:bridge", cut=["a1", "a2"]).savefig("bridge.png")
    """
    require_plot("draw")
    from streamcut.view.draw import picture_of

    problem = load_problem(network, source, sink, need_terminals=cut is not None, **options)
    names = None if cut is None else _names_in(cut, problem.network)
    figure, notes = picture_of(problem, names, begin(problem, time_limit))
    current_listener().note(*notes)
    return figure


@declared(DRAW)
def save_drawing(
    network: NetworkLike,
    path: str,
    source: Ends = None,
    sink: Ends = None,
    *,
    cut: list[str] | None = None,
    time_limit: float | None = VIEW_TIME_LIMIT,
    **options: Unpack[ModelOptions],
) -> None:
    """For the command `draw`: the same picture, to a file."""
    require_plot("draw")
    from streamcut.view.draw import write_picture

    problem = load_problem(network, source, sink, need_terminals=cut is not None, **options)
    current_listener().note(*write_picture(problem, path, cut, begin(problem, time_limit)))


def _names_in(cut: MinimalCut | str | Iterable[object], network: Network) -> list[str]:
    if isinstance(cut, MinimalCut):
        return [*(cut.segments or (*cut.arcs, *(f"[{node}]" for node in cut.nodes))), *cut.groups]
    arcs = ArcNames(network)
    if isinstance(cut, str):
        return [cut] if cut in arcs.names else [name.strip() for name in cut.split(",")]
    return [
        arcs.find(name) if isinstance(name, tuple) and name not in network.nodes else str(name)
        for name in cut
    ]


@declared(REPORT)
def report(
    network: NetworkLike,
    path: FilePath,
    source: Ends = None,
    sink: Ends = None,
    *,
    by: Measure | None = None,
    method: Method = "auto",
    tolerance: float | None = None,
    arc: str | None = None,
    memory_limit: float = MEMORY_LIMIT,
    candidates: RowTables | None = None,
    budget: Number | None = None,
    goal: Number | None = None,
    ratings: bool = False,
    time_limit: float | None = VIEW_TIME_LIMIT,
    **options: Unpack[ReportKeywords],
) -> None:
    """Write one self-contained web page: how good the network is, where it is weak, and what to do.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        path: The page. Its name ends in `.html`.
        source, sink: A node each, or a list or a set of them. With a sink, the page is about those terminals.
        by: The measure: "unreliability", "saidi", "saifi", "load", "traffic" or "missing". By default, what
            fits the network: its services, its customers or its terminals.
        candidates, budget, goal: The works that could be bought, the money, and the figure to reach. With any
            of them, the page has the plan of `improve`.
        ratings: Add what the `capacity` of arcs and sources sheds in each single fault.
        arc: The page opens with this arc chosen.
        method, tolerance: "auto" or "sample", and the width of bounds that will do.
        time_limit, memory_limit: Seconds and megabytes for the analysis. The page says what they left out.

    It needs the extra `plot`.

    >>> report("bench:bridge", "bridge.html", p=0.9)
    """
    require_plot("report")
    from streamcut.view.page.asking import asked_of
    from streamcut.view.report import write_report

    ends = {"network": network, "source": source, "sink": sink}
    plan = {"by": by, "candidates": candidates, "budget": budget, "goal": goal, "ratings": ratings}
    asked = asked_of({**ends, **plan, "method": method, "tolerance": tolerance, "arc": arc, **options})
    write_report(asked, os.fspath(path), begin(asked.problem, time_limit, memory_limit), current_listener())
