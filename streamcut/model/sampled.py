"""Figures by Monte Carlo."""

import attrs

from streamcut.base.interval import interval_text
from streamcut.base.stored import growing, tabular
from streamcut.base.words import counted


@tabular
@growing
@attrs.frozen
class Sampled:
    """An unreliability by Monte Carlo. Such intervals hold the truth in `confidence` of all runs."""

    unreliability: float
    lower: float
    upper: float
    confidence: float
    samples: int


@tabular
@growing
@attrs.frozen
class SampledIndex:
    """SAIDI or the lost load, in the same way."""

    value: float
    lower: float
    upper: float
    confidence: float
    samples: int


def sampled_text(sampled: Sampled | SampledIndex) -> str:
    return (
        f"{interval_text(sampled.lower, sampled.upper, 4)} with {sampled.confidence:.0%} confidence, from "
        f"{counted(sampled.samples, 'sample')}{', of which none failed' * (not attrs.astuple(sampled)[0])}"
    )
