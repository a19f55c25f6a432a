"""`read_cuts` and `check_cuts`."""

import os
from collections.abc import Generator, Iterable, Iterator
from typing import Any, Unpack

from streamcut.api.calls import answer, begin, declared
from streamcut.api.problem import load_problem
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TOLERANCE, Budget
from streamcut.base.bulk import collector_paused
from streamcut.base.errors import BudgetError, StreamcutError, check_positive
from streamcut.base.listener import current_listener
from streamcut.base.options import ModelOptions
from streamcut.base.spelling import flag, option
from streamcut.commands.table import CHECK
from streamcut.estimate.lists.check import Checker
from streamcut.estimate.lists.proof import ListProof
from streamcut.estimate.prove.notes import on_reliability
from streamcut.estimate.prove.results import with_notes
from streamcut.model.estimate import Estimate
from streamcut.model.lists import Check
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.members import MemberNames
from streamcut.read.cuts.file import cuts_in_file, origin_of
from streamcut.read.cuts.objects import cuts_in_iterable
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
    cuts: str | os.PathLike[str] | Iterable[Any],
    max_order: int | None = None,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ModelOptions],
) -> Check:
    """Compare a list with the network's minimal cuts, and name each that is missing, repeated or false.

    Args:
        network: A path, a `bench:` name, a graph, a table, tuples of `(u, v)` or `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        cuts: A path, or an iterable of cuts or of batches. A cut is a `MinimalCut`, or any collection of
            names or of arcs as `(u, v)`. They may come in any order.
        max_order: Expect only the cuts of at most so many components.
        time_limit: Seconds, after which it raises StreamcutError. It never gives a partial verdict.
        memory_limit: Megabytes for the sweep that counts the missing cuts, where there are too many to name.

    It holds the list in memory, and takes about the time to read it and to list the network's cuts.

    >>> result = check_cuts("bench:bridge", cuts=[("a1", "a2"), ("a4", "a5"), ("a1", "a5")], max_order=2)
    >>> result.ok, result.faults[0].line, result.faults[0].reason
    (False, 3, 'a path is left: a2 a3 a4')
    """
    check_one_pipe(network, cuts)
    listener = current_listener()
    problem = load_problem(network, source, sink, **options)
    engines.CHECKING.engine_for(problem, "check")
    listing = listing_of(problem, max_order=max_order)
    budget = begin(problem, time_limit, memory_limit)
    names, numbered = _opened(cuts, problem)
    checker = Checker(listing, budget, listener)
    listener.expects("cuts", lambda: None)
    try:
        with collector_paused():
            checker.take(numbered)
            result = checker.finish(names.doubts())
    except BudgetError:
        raise BudgetError(
            f"the time limit came before a verdict. Raise {flag.time_limit}, or give {flag.max_order}."
        ) from None
    return answer(result, problem, has_faults=not result.ok)


def refine_by_list(
    problem: Problem, cuts: Any, tolerance: float | None, budget: Budget
) -> Iterator[Estimate]:
    """For `reliability`: ever narrower estimates, of which the last is the answer."""
    check_positive(option.tolerance, tolerance, zero=True)
    engines.BY_A_LIST.engine_for(problem, option.cuts)
    listener = current_listener()
    names, numbered = _opened(cuts, problem)
    proof = ListProof(problem, names.place, budget)
    listener.expects("cuts", lambda: None)
    proof.read(numbered, listener)
    notes = problem.noted(listener, *on_reliability(problem), *names.doubts())
    for estimate in proof.estimates(TOLERANCE if tolerance is None else tolerance):
        yield with_notes(estimate, notes)


def check_one_pipe(network: object, cuts: object) -> None:
    if isinstance(network, str) and isinstance(cuts, str) and network == cuts == "-":
        raise StreamcutError(f"the network and {option.cuts} are both standard input. Give one as a file.")


def _opened(cuts: Any, problem: Problem) -> tuple[MemberNames, Iterator[tuple[int, tuple[int, ...]]]]:
    """What finds the cuts' names, and lazily each cut's line with its components."""
    if isinstance(cuts, str | os.PathLike):
        path = os.fspath(cuts)
        names = MemberNames(problem.components, origin_of(path), "line")
        listed = cuts_in_file(path, current_listener())
    else:
        names = MemberNames(problem.components, "cuts", "item")
        listed = cuts_in_iterable(cuts)
    return names, ((cut.line, names.numbers_of(cut)) for cut in listed)
