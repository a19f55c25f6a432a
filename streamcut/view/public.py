"""`draw` and `report`, as Python functions."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from streamcut.api.problem import check_keywords, load_problem, showing_options
from streamcut.api.types import Ends, Measure, Method, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, Budget
from streamcut.base.listener import LIBRARY
from streamcut.base.options import FilePath, ModelOptions, Number, RowTables, SampleOptions, ServiceKeywords
from streamcut.model.cut import MinimalCut
from streamcut.model.network import Network
from streamcut.pose.arcs import ArcNames
from streamcut.view.needs import VIEW_TIME_LIMIT, require_plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@showing_options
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
        network, source, sink, **options: As for `stream_mcs`. With `all_sinks`, nodes show their downtime.
        cut: Highlight this cut and its two sides: a MinimalCut, or arcs and nodes.
        time_limit: Seconds for the shading.

    It needs the extra `plot`, and takes about as long as `importance`.

    >>> draw("bench:bridge", cut=["a1", "a2"]).savefig("bridge.png")
    """
    require_plot("draw")
    from streamcut.view.draw import picture_of

    problem = load_problem(network, source, sink, need_terminals=cut is not None, **options)
    names = None if cut is None else _names_in(cut, problem.network)
    figure, notes = picture_of(problem, names, Budget.of(time_limit, MEMORY_LIMIT))
    LIBRARY.note(*notes)
    return figure


def _names_in(cut: MinimalCut | str | Iterable[object], network: Network) -> list[str]:
    if isinstance(cut, MinimalCut):
        return [*(cut.segments or (*cut.arcs, *(f"[{node}]" for node in cut.nodes))), *cut.groups]
    arcs = ArcNames(network)
    if isinstance(cut, str):
        return [cut] if cut in arcs.names else [name.strip() for name in cut.split(",")]
    return [
        arcs.find(one) if isinstance(one, tuple) and one not in network.nodes else str(one) for one in cut
    ]


class ReportKeywords(ServiceKeywords, SampleOptions, total=False): ...


@showing_options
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
    time_limit: float | None = VIEW_TIME_LIMIT,
    **options: Unpack[ReportKeywords],
) -> None:
    """Write one self-contained web page: how good the network is, where it is weak, and what to do.

    Args:
        network, source, sink, method, tolerance, memory_limit, **options: As for `supply` or `services`.
        by: As for `importance`. By default, what fits the network: its services, customers or terminals.
        arc: The page opens with this arc chosen.
        path: The page. Its name ends in `.html`.
        candidates, budget: As for `improve`. With either, the page says what to fix first.
        time_limit: Seconds for the analysis. The page says what they left out.

    It needs the extra `plot`.

    >>> report("bench:bridge", "bridge.html", p=0.9)
    """
    require_plot("report")
    from streamcut.view import report as page
    from streamcut.view.page.asking import asked_of

    check_keywords(options, ReportKeywords)
    own = {
        "by": by,
        "candidates": candidates,
        "budget": budget,
        "method": method,
        "tolerance": tolerance,
        "arc": arc,
    }
    page.report(
        asked_of(network, source, sink, own, options, LIBRARY),
        os.fspath(path),
        Budget.of(time_limit, memory_limit),
        LIBRARY,
    )
