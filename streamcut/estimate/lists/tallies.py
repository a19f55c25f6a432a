"""What `IET` and `Bounds` keep of the cuts that they are fed."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import attrs

from streamcut.base.budget import Budget
from streamcut.base.interval import Interval
from streamcut.base.notes import Note
from streamcut.estimate.lists.every_cut import EveryCut
from streamcut.estimate.lists.proof import ListProof, of_the_list_alone
from streamcut.estimate.lists.verdicts import Sorted
from streamcut.estimate.prove.bounds import LikeliestCuts
from streamcut.estimate.prove.results import estimate_of, interval_of
from streamcut.kernels.batches import pack
from streamcut.model.estimate import Estimate
from streamcut.model.problem import Problem
from streamcut.pose import engines

Poser = Callable[[Sequence[bytes]], Problem]
SWEEP_OF_BOUNDS = 2.0, 16.0  # seconds and megabytes, to weigh all the cuts
NO_VERDICT = Note(
    "this figure comes from the network's own cuts, and is no verdict on those that were added. "
    "For one, use IET or check_cuts."
)


class Tally(Protocol):
    problem: Problem

    def take(self, cuts: Sorted) -> None: ...

    def estimate(self) -> Estimate: ...

    def finish(self) -> Estimate | None:
        """None if some cut is known to be missing."""


class Limits(NamedTuple):
    tolerance: float | None
    seconds: float | None  # for each call
    megabytes: float

    def budget(self) -> Budget:
        return Budget.of(self.seconds, self.megabytes)


class ProofTally:
    """Every cut, in a diagram."""

    def __init__(self, problem: Problem, limits: Limits) -> None:
        self.problem = problem
        self.limits = limits
        self.proof = ListProof(problem, limits.budget())
        self.last: Estimate | None = None

    def take(self, cuts: Sorted) -> None:
        self.proof.take(cuts, self.limits.budget())

    def estimate(self) -> Estimate:
        if self.last is None or self.last.cuts != self.proof.entries:
            known = interval_of(self.last) if self.last else Interval()
            *_, self.last = self.proof.estimates(self.limits.tolerance, self.limits.budget(), known)
        return self.last

    def finish(self) -> Estimate | None:
        if not self.proof.every.may_walk:  # a verdict is now worth the time
            self.proof.every.may_walk = True
            self.last = None
        estimate = self.estimate()
        assert estimate.listed
        if estimate.listed.complete is False:
            return None
        if estimate.listed.complete is None and not estimate.stopped:  # the search for a missing cut ran out
            return attrs.evolve(estimate, stopped="time")
        return estimate


class ListTally:
    """Every cut as it came, since a new member may call for another order of the diagram."""

    def __init__(self, problem_of: Poser, limits: Limits) -> None:
        self.problem_of = problem_of
        self.limits = limits
        self.batches: list[bytes] = []
        self.problem = problem_of(())

    def take(self, cuts: Sorted) -> None:
        self.batches.append(cuts.larger)

    def estimate(self) -> Estimate:
        self.problem = self.problem_of(self.batches)
        *_, estimate = of_the_list_alone(self.problem, self.limits.tolerance, self.limits.budget())
        return estimate

    finish = estimate


class FlatTally:
    """The likeliest cuts, and a sum of the others."""

    def __init__(self, problem_of: Poser) -> None:
        self.problem_of = problem_of
        self.problem = problem_of(())
        self.is_a_list = engines.FAMILY.serves(self.problem)
        self.bounds = LikeliestCuts(self.problem)
        self.every = EveryCut(self.problem)
        self.walked: LikeliestCuts | None = None

    def take(self, cuts: Sorted) -> None:
        problem = self.problem_of(())
        if problem.components is not self.problem.components:
            self.problem = problem
            self.bounds.weigh_by(problem)
        self.bounds.add(cuts.minimal)
        self.bounds.add(cuts.larger, are_minimal=False)

    def estimate(self) -> Estimate:
        bounds = self.bounds
        notes: tuple[Note, ...] = ()
        if self.is_a_list:
            # The kept cuts are part of the system. They tell a chance of 0 from one that is too small.
            self.problem = self.problem_of([pack(bounds.kept)])
            interval = bounds.held()
        elif self.walked:
            interval = self.walked.interval()
            notes = (NO_VERDICT,)
        else:
            self.every.sweep(Budget.of(*SWEEP_OF_BOUNDS))
            interval = bounds.interval(self.every.weight)
        estimate = estimate_of(interval, self.problem, bounds.name, bounds.cuts)
        return attrs.evolve(estimate, listed=bounds.listed(), notes=notes)

    def finish(self) -> Estimate | None:
        if not (self.is_a_list or self.walked):
            self.walked = self.bounds.of_a_walk()
            if self.walked is None:
                return None
        return self.estimate()
