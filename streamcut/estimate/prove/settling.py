"""When `auto` turns from proving to sampling, and when it stops.

A proof's gap falls about as a power of the work. From the last stretch of work, that says where the gap will
stand when the time is up.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Protocol

import attrs

from streamcut.base import tuning
from streamcut.base.budget import TIME_LIMIT, Budget
from streamcut.base.interval import WIDE
from streamcut.estimate.prove.sampled import Samples
from streamcut.pose import engines
from streamcut.sweep.skeleton import links_of, skeleton_of
from streamcut.sweep.states import is_planar

SETUP_WORK = 3e-6  # of the sampler, for each arc


class Provable(Protocol):
    def spread(self) -> tuple[float, float]:
        """The gap between the bounds, and their middle."""

    def is_wide(self, share: float) -> bool: ...

    def is_enough(self) -> bool: ...


@attrs.define(slots=False)
class Settling:
    """Runs a proof, with samples where they help. If `wants_proof`, only a limit stops the proof."""

    proof: Provable
    samples: Samples | None  # None where the sampler does not serve
    budget: Budget
    wants_proof: bool
    settled: bool = False  # the samples are the answer
    stalled: bool = False
    history: list[tuple[float, float]] = attrs.Factory(list)  # the proof's work, and its gap then
    sampling_work: float = 0.0

    def run(self, proving: Iterator[None]) -> Iterator[None]:
        """Yield after each step."""
        samples, budget = self.samples, self.budget
        if samples and samples.sampling.samples:
            yield from self._sample(budget)
        for _ in proving:
            yield
            if self.proof.is_enough():
                return
            self.history.append((budget.work.done - self.sampling_work, self.proof.spread()[0]))
            if not self.wants_proof and self.history[-1][0] > tuning.DENSE_PROOF_SECONDS and self._is_dense:
                self.settled = not self.proof.is_wide(tuning.CLOSE_ENOUGH / 4)
                if self.settled:
                    return
            if samples and not samples.tally and self._will_stay_wide():
                yield from self._sample(budget.allot(1 / 2, tuning.SAMPLING_SECONDS))
            if samples and samples.tally and not self.wants_proof and self._will_stay_wide():
                self.settled = samples.looseness() <= tuning.CLOSE_ENOUGH
                self.stalled = not self.settled and self._has_stalled()
                if self.settled or self.stalled:
                    return
        if samples and not samples.tally and budget.planned and self.proof.is_wide(WIDE):
            seconds = max(budget.seconds_left, tuning.LAST_RESORT * budget.planned)
            if seconds > SETUP_WORK * samples.problem.arc_count:
                yield from self._sample(Budget.of(seconds).allot(1, tuning.SAMPLING_SECONDS))

    @cached_property
    def _is_dense(self) -> bool:
        problem = self.samples.problem if self.samples else None
        if not problem or not engines.RARE_SAMPLER.serves(problem) or (self.samples and self.samples.weights):
            return False
        links = links_of(problem, Budget.of())
        pairs = {frozenset(link[:2]) for link in links}
        is_meshed = 2 * len(pairs) >= tuning.DENSE_DEGREE * len(problem.network.nodes)
        return is_meshed and not is_planar(skeleton_of(problem, Budget.of()).links)

    def stopped(self) -> str | None:
        """For a proof that has ended short of its tolerance, the limit to blame."""
        if self.settled:
            return None
        return "stalled" if self.stalled else self.budget.spent_limit

    def _sample(self, budget: Budget) -> Iterator[None]:
        """Go on while all the work allowed could give a narrower interval than the proof has."""
        assert self.samples
        started = budget.work.done
        allowed = budget.work_left
        for _ in self.samples.take(budget):
            yield
            spent = budget.work.done - started
            is_open = spent > tuning.PILOT_SECONDS and not self.samples.sampling.samples
            if (
                is_open
                and not self.samples.rare
                and self.samples.width() * math.sqrt(spent / allowed) > self.proof.spread()[0]
            ):
                break
        self.sampling_work += budget.work.done - started

    def _gain(self) -> tuple[float, float]:
        """The share of its gap that the last stretch has left the proof, and that stretch as a ratio."""
        work, gap = self.history[-1]
        earlier = next((point for point in reversed(self.history) if point[0] <= work / tuning.TREND), None)
        then, old_gap = earlier or self.history[0]
        return gap / old_gap if old_gap else 0.0, max(work / (then + 1e-9), tuning.TREND)

    def _will_stay_wide(self) -> bool:
        work = self.history[-1][0]
        planned = min(self.budget.planned, 60 * TIME_LIMIT)
        if work < min(tuning.DENSE_JUDGED_AFTER, planned / 8) or not self.proof.is_wide(WIDE):
            return False
        if self._is_dense:
            return True
        if work < min(tuning.JUDGED_AFTER, planned / 8):
            return False
        left, stretch = self._gain()
        gap, middle = self.proof.spread()
        stretches_left = math.log(max(planned / (work + 1e-9), 1), stretch)
        return gap * left**stretches_left > WIDE * middle

    def _has_stalled(self) -> bool:
        return (
            self.history[-1][0] > max(self.budget.planned, TIME_LIMIT) / tuning.TREND
            and self._gain()[0] > tuning.STALLED
        )
