"""What samples say of the reliability, and of every node's supply."""

import math
from collections.abc import Iterator, Sequence

from streamcut.base import tuning
from streamcut.base.budget import Budget
from streamcut.base.errors import StreamcutError, check_whole
from streamcut.base.options import SampleOptions, jobs_of
from streamcut.base.spelling import flag, option
from streamcut.model.estimate import Sampled, SampledIndex
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.sample.confidence import CONFIDENCE, interval_of
from streamcut.sample.kernels.spreading import SampleCounts
from streamcut.sample.rare import rounds
from streamcut.sample.sampling import ENDLESS, Sampling, tallies

SAMPLE_TOLERANCE = 1e-2


def sampling_of(options: SampleOptions, method: str, tolerance: float | None) -> Sampling:
    samples = options.get("samples")
    seed = options.get("seed")
    jobs = jobs_of(options.get("jobs"))
    check_whole(option.samples, samples, 1)
    check_whole(option.seed, seed, 0)
    for name, value in (("samples", samples), ("seed", seed)):
        if value and value >= ENDLESS:
            raise StreamcutError(f"{option[name]} must be below 2**62. Choose a smaller number.")
    given = [name for name, value in (("samples", samples), ("seed", seed), ("jobs", jobs > 1)) if value]
    if given and method not in ("auto", "sample"):
        raise StreamcutError(
            f"{option[given[0]]} cannot be combined with {flag.method:{method}}, which takes no samples. "
            "Drop one of them."
        )
    if samples and tolerance is not None and method == "sample":
        raise StreamcutError(
            f"{option.samples} cannot be combined with {option.tolerance}: each says when to stop. Drop one."
        )
    return Sampling(samples and int(samples), int(seed or 0), jobs)


def _sampled(failures: int, samples: int) -> Sampled:
    return Sampled(failures / samples, *interval_of(failures, failures, samples), CONFIDENCE, samples)


class Samples:
    """Of the whole network. `tally` is None until some are taken.

    Where failures are rare and no number was asked for, the figure is that of sample/rare.py.
    """

    def __init__(self, problem: Problem, sampling: Sampling, tolerance: float | None = None) -> None:
        self.problem = problem
        self.sampling = sampling
        self.tolerance = SAMPLE_TOLERANCE if tolerance is None else tolerance
        self.tally: SampleCounts | None = None
        self.weights: list[float] | None = None
        self.rare: Sampled | None = None

    def take(self, budget: Budget) -> Iterator[None]:
        """Yield now and then, until there are enough or the budget ends."""
        started = budget.work.done
        may_turn = not (self.sampling.samples or self.weights) and engines.RARE_SAMPLER.serves(self.problem)
        for self.tally in tallies(self.problem, self.sampling, budget, self.weights):  # noqa: B020
            yield
            spent = budget.work.done - started
            if may_turn and spent > tuning.PLAIN_PILOT_SECONDS and not self.is_enough():
                may_turn = False
                if spent * (self.looseness() / (self.tolerance or 1e-9)) ** 2 > tuning.PLAIN_SECONDS:
                    yield from self._as_rare(budget, self.width() * math.sqrt(spent))
            if self.is_enough():
                return

    def _as_rare(self, budget: Budget, plain_width: float) -> Iterator[None]:
        """It gives way if it does worse than plain samples, whose width after one second is given."""
        started = budget.work.done
        for self.rare in rounds(self.problem, self.sampling, budget):  # noqa: B020
            yield
            spent = budget.work.done - started
            is_worse = self.rare.upper - self.rare.lower > plain_width / math.sqrt(spent)
            if self.is_enough() or (is_worse and spent > tuning.PLAIN_SECONDS):
                return

    def is_enough(self) -> bool:
        if self.tally is None:
            return False
        if self.sampling.samples:
            return self.tally.samples == self.sampling.samples
        return self.looseness() <= self.tolerance

    def whole(self) -> Sampled | None:
        plain = self.tally and _sampled(self.tally.failures, self.tally.samples)
        return min(filter(None, (plain, self.rare)), key=lambda one: one.upper - one.lower, default=None)

    def looseness(self) -> float:
        """The interval's width over the figure."""
        whole = self.whole()
        return (
            (whole.upper - whole.lower) / whole.unreliability if whole and whole.unreliability else math.inf
        )

    def width(self) -> float:
        whole = self.whole()
        return whole.upper - whole.lower if whole else 1.0


class NodeSamples(Samples):
    """Of every sink, and of the customers and the load that each sink stands for."""

    def weigh(self, customers: Sequence[float], loads: Sequence[float]) -> None:
        self.totals = math.fsum(customers), math.fsum(loads)
        pairs = zip(customers, loads, strict=True)
        self.weights = [
            amount / (total or 1) for pair in pairs for amount, total in zip(pair, self.totals, strict=True)
        ]

    def by_sink(self) -> dict[int, Sampled]:
        if self.tally is None:
            return {}
        outages = self.tally.outages()
        records = {count: _sampled(count, self.tally.samples) for count in set(outages)}
        return {sink: records[count] for sink, count in zip(self.problem.sinks, outages, strict=True)}

    def index(self, measure: int, scale: float) -> SampledIndex | None:
        """The mean share that is lost of the customers (0) or the load (1), times the scale."""
        if self.tally is None:
            return None
        total, squares = self.tally.losses(measure)
        samples = self.tally.samples
        shares = total / samples, *interval_of(total, squares, samples)
        value, lower, upper = (scale * min(share, 1.0) for share in shares)
        return SampledIndex(value, lower, upper, CONFIDENCE, samples)

    def _of_mean(self) -> Sampled:
        """Relative to the larger of its own figure and the mean, no node's interval is looser than this."""
        assert self.tally
        outages = self.tally.outages()
        samples = self.tally.samples
        mean = sum(outages) / len(outages)
        nearest = min(max(outages), max(round(mean), 1))
        widest = _sampled(min(nearest, samples // 2), samples)
        return Sampled(mean / samples, widest.lower, widest.upper, CONFIDENCE, samples)

    def whole(self) -> Sampled | None:
        return self.tally and self._of_mean()

    def looseness(self) -> float:
        """Of the nodes or of an index, whichever is looser. One large customer can decide an index."""
        indices = (self.index(measure, 1) for measure in (0, 1) if self.totals[measure])
        widths = [
            (index.upper - index.lower) / index.value if index.value else math.inf
            for index in indices
            if index
        ]
        return max([super().looseness(), *widths])
