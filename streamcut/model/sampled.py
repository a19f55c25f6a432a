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

    PLAIN_NAMES = ("unreliability_lower", "unreliability_upper")

    @property
    def unreliability_lower(self) -> float:
        return self.lower

    @property
    def unreliability_upper(self) -> float:
        return self.upper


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
    interval = interval_text(sampled.lower, sampled.upper, 4)
    text = f"{interval} with {sampled.confidence:.0%} confidence, from {counted(sampled.samples, 'sample')}"
    figure = attrs.astuple(sampled)[0]  # the two records name it differently
    return text if figure else f"{text}, of which none failed"
