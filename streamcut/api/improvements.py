"""`improve`."""

import os
from typing import Unpack

from streamcut.api.asking import first_rows
from streamcut.api.calls import answer, begin, declared
from streamcut.api.questions import load_measured, measure_of
from streamcut.api.types import Ends, Measure, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT
from streamcut.base.listener import current_listener
from streamcut.base.options import FilePath, Number, RowTables, ServiceKeywords
from streamcut.choose.choice import brief_of, choose
from streamcut.commands.table import IMPROVE
from streamcut.model.works import Improvement
from streamcut.write.convert import save_improved, writer_for
from streamcut.write.output import may_replace


@declared(IMPROVE)
def improve(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    candidates: RowTables | None = None,
    budget: Number | None = None,
    goal: Number | None = None,
    by: Measure | None = None,
    ratings: bool = False,
    save: FilePath | None = None,
    limit: int | None = None,
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ServiceKeywords],
) -> Improvement:
    """Choose the candidates that lower the measure most within the budget, or the cheapest that meet a goal.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        candidates: A table of new arcs, renewals and devices, each with its `cost`. By default, a twin beside
            each arc, at a cost of 1. formats/candidates.md has the columns.
        budget: What may be spent, in the unit of the costs. The default is 1, or with a goal no limit.
        goal: Bring the measure to this or below, at the least cost.
        by: The measure: "unreliability"; "saidi", "saifi" or "load", which ask about every node's supply; or
            "traffic" or "missing", which ask about services. The default is the first, or "traffic" with an
            option of services.
        ratings: Add what the `capacity` of arcs and sources sheds in each single fault.
        save: Write the improved network here.
        limit: Give only the first so many steps.
        tolerance: The width of an interval that will do, over each plan's measure. The default is 1e-6.
        time_limit, memory_limit: Seconds and megabytes. At a limit, or on Ctrl-C, it gives its best so far,
            and `stopped` says why.

    Each greedy step takes one pass of `importance`, and one sum for each new arc or device. An eighth of the
    time limit then goes to doing better, and to the proof.

    >>> routes = [{"from": 1, "to": 4, "cost": 5, "name": "direct"}, {"arc": "a1", "p": 0.99, "cost": 2}]
    >>> result = improve("bench:bridge", p=0.9, candidates=routes, budget=5)
    >>> [step.name for step in result.chosen], round(result.after, 9), result.optimal
    (['direct'], 0.002152, True)
    """
    listener = current_listener()
    measure = measure_of(by, options)
    question = {**options, "ratings": ratings}
    posed = load_measured(
        network, source, sink, by or measure.name, question, more_tables=candidates is not None
    )
    brief = brief_of(posed, options, candidates, budget, goal, measure, listener)
    problem = brief.problem  # which knows the candidates' files too
    path = None if save is None else os.fspath(save)
    if path is not None:
        writer_for(path, problem.network)
    limits = begin(problem, time_limit, memory_limit)
    result, works = choose(brief, tolerance, limits, listener)
    answer(result, problem, limits, result.stopped, details=works)
    if path is not None and may_replace(path, limits.work.interrupt):
        save_improved(problem, works, path, listener)
    return first_rows(result, limit)
