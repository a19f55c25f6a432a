"""`read_cuts` and `check_cuts`."""

import os
from collections.abc import Callable, Generator, Iterator
from typing import Any, Unpack

from streamcut.api.asking import first_rows
from streamcut.api.calls import answer, begin, declared
from streamcut.api.problem import load_problem
from streamcut.api.systems import opened
from streamcut.api.types import Cuts, Ends, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, Budget
from streamcut.base.bulk import collector_paused
from streamcut.base.errors import BudgetError, StreamcutError, check_positive
from streamcut.base.listener import current_listener
from streamcut.base.notes import Note
from streamcut.base.options import ModelOptions
from streamcut.base.spelling import flag, option
from streamcut.commands.table import CHECK
from streamcut.estimate.lists.check import Checker
from streamcut.estimate.lists.proof import ListProof, of_the_list_alone
from streamcut.estimate.lists.verdicts import Verdicts
from streamcut.estimate.prove.notes import on_reliability
from streamcut.estimate.prove.results import with_notes
from streamcut.estimate.reliability.methods import with_outages
from streamcut.model.estimate import Estimate
from streamcut.model.lists import Check, Chunk
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.chunks import Chunker
from streamcut.pose.members import MemberNames
from streamcut.read.cuts.file import cuts_in_file
from streamcut.stream.listing import listing_of


def read_cuts(path: str | os.PathLike[str]) -> Generator[tuple[Any, ...], None, None]:
    """Yield the cuts of a file lazily, each as a tuple of names, just as they are listed.

    Args:
        path: A file in a layout of formats/lists.md, which its content tells, or `-` for standard input.

    >>> from streamcut import save_mcs
    >>> save_mcs("bench:bridge", "cuts.csv", max_order=2)
    2
    >>> list(read_cuts("cuts.csv"))
    [('a1', 'a2'), ('a4', 'a5')]
    """
    for cut in cuts_in_file(os.fspath(path), current_listener()):
        yield cut.members


@declared(CHECK)
def check_cuts(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    cuts: Cuts | None = None,
    max_order: int | None = None,
    limit: int | None = None,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ModelOptions],
) -> Check:
    """Compare a list with the network's minimal cuts, and name each that is missing, repeated or false.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        cuts: A path, or an iterable of cuts or of batches. A cut is a `MinimalCut`, or any collection of
            names or of arcs as `(u, v)`. They may come in any order.
        max_order: Expect only the cuts of at most so many components.
        limit: Give only the first so many faults.
        time_limit: Seconds, after which it raises StreamcutError. It never gives a partial verdict.
        memory_limit: Megabytes for the sweep that counts the missing cuts, where there are too many to name.

    It holds the list in memory, and takes about the time to read it and to list the network's cuts.

    >>> result = check_cuts("bench:bridge", cuts=[("a1", "a2"), ("a4", "a5"), ("a1", "a5")], max_order=2)
    >>> result.ok, result.faults[0].line, result.faults[0].reason
    (False, 3, 'a path is left: a2 a3 a4')
    """
    if cuts is None:
        raise StreamcutError(f"there is no list to check. Give it with {flag.cuts}.")
    check_one_pipe(network, cuts)
    listener = current_listener()
    problem = load_problem(network, source, sink, **options)
    engines.CHECKING.engine_for(problem, "check")
    listing = listing_of(problem, max_order=max_order)
    budget = begin(problem, time_limit, memory_limit)
    names, chunks = _chunks_of(cuts, problem, options)
    checker = Checker(listing, budget, listener)
    listener.expects("cuts", lambda: None)
    try:
        with collector_paused():
            checker.take(chunks)
            result = checker.finish(names.doubts())
    except BudgetError:
        raise BudgetError(
            f"the time limit came before a verdict. Raise {flag.time_limit}, or give {flag.max_order}."
        ) from None
    return first_rows(answer(result, problem, has_faults=not result.ok), limit)


def refine_by_list(
    problem: Problem, cuts: Any, tolerance: float | None, budget: Budget, options: Any
) -> Iterator[Estimate]:
    """For `reliability`: ever narrower estimates, of which the last is the answer."""
    check_positive(option.tolerance, tolerance, zero=True)
    listener = current_listener()
    doubts: Callable[[], list[Note]] = list
    if engines.FAMILY.serves(problem):
        estimates = of_the_list_alone(problem, tolerance, budget)
    else:
        engines.BY_A_LIST.engine_for(problem, option.cuts)
        names, chunks = _chunks_of(cuts, problem, options)
        doubts = names.doubts
        verdicts = Verdicts(problem)
        listener.expects("cuts", lambda: None)
        tested = (verdicts.sorted(chunk, names.place) for chunk in chunks)
        estimates = ListProof(problem, budget).read(tested, tolerance, budget)
    notes = problem.noted(listener, *on_reliability(problem))
    try:
        for estimate in with_outages(estimates, problem, budget):
            yield with_notes(estimate, (*notes, *doubts()))
    except StreamcutError:
        listener.answered(None)  # what the first cuts of a faulty list have proven is no answer
        raise
    problem.noted(listener, *doubts())


def check_one_pipe(network: object, cuts: object) -> None:
    if isinstance(network, str) and isinstance(cuts, str) and network == cuts == "-":
        raise StreamcutError(f"the network and {option.cuts} are both standard input. Give one as a file.")


def _chunks_of(cuts: Any, problem: Problem, options: Any) -> tuple[MemberNames, Iterator[Chunk]]:
    """What finds the cuts' names, and lazily the cuts."""
    origin, unit, listed = opened(cuts, options.get("encoding"))
    names = MemberNames(problem.components, origin, unit)
    return names, Chunker(names, problem).chunks(listed)
