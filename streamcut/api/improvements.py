"""`improve`."""

import os
from typing import Unpack

from streamcut.api.problem import showing_options
from streamcut.api.services import load_measured
from streamcut.api.types import Ends, Measure, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.base.listener import LIBRARY
from streamcut.base.options import FilePath, Number, RowTables, ServiceKeywords
from streamcut.choose.choice import brief_of, choose
from streamcut.estimate.measures.kinds import measure_named
from streamcut.model.works import Improvement
from streamcut.write.convert import save_improved, writer_for
from streamcut.write.output import may_replace


@showing_options
def improve(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    candidates: RowTables | None = None,
    budget: Number = 1,
    by: Measure = "unreliability",
    save: FilePath | None = None,
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ServiceKeywords],
) -> Improvement:
    """Choose the candidates that lower the measure most within the budget.

    Args:
        network, source, sink, by, **options: As for `importance`.
        candidates: A table of new arcs, renewals and devices: see formats/candidates.md. By default, a twin
            beside each arc, at a cost of 1.
        budget: What may be spent, in the unit of the costs.
        save: Write the improved network here.
        tolerance, time_limit, memory_limit: As for `reliability`. At a limit, or on Ctrl-C, it gives its best
            so far, and `stopped` says why.

    Each greedy step takes one pass of `importance`, and one sum for each new arc or device. An eighth of the
    time limit then goes to doing better, and to the proof.

    >>> routes = [{"from": 1, "to": 4, "cost": 5, "name": "direct"}, {"arc": "a1", "p": 0.99, "cost": 2}]
    >>> result = improve("bench:bridge", p=0.9, candidates=routes, budget=5)
    >>> [step.name for step in result.chosen], round(result.after, 9), result.optimal
    (['direct'], 0.002152, True)
    """
    problem = load_measured(network, source, sink, by, options, more_tables=candidates is not None)
    brief = brief_of(problem, options, candidates, budget, measure_named(by), LIBRARY)
    if save is not None:
        writer_for(os.fspath(save), brief.problem.network)
    limits = Budget.of(time_limit, memory_limit)
    result, works = choose(brief, tolerance, limits, LIBRARY)
    if save is not None and may_replace(os.fspath(save), limits):
        save_improved(brief.problem, works, os.fspath(save), LIBRARY)
    return result
