"""A component's life, and a network's."""

import math
from typing import NamedTuple

import attrs

from streamcut.base.assumptions import Assumptions, assumptions_field
from streamcut.base.chance import Chance
from streamcut.base.columns import in_unit, notes_field, records_html
from streamcut.base.html import facts_html, notes_html
from streamcut.base.notes import Note
from streamcut.base.stored import growing, tabular
from streamcut.base.words import duration

MOST_EXPONENT = 700


def mean_over_scale(shape: float) -> float:
    """Of a Weibull life."""
    return math.gamma(1 + 1 / shape)


class Life(NamedTuple):
    """Weibull, in hours, given that it has survived its age."""

    scale: float = math.inf
    shape: float = 1.0
    age: float = 0.0

    def _worn(self, time: float) -> float:
        """The hazard summed from now until then."""
        if not time or self.scale == math.inf:
            return 0.0
        share = -math.expm1(-self.shape * math.log1p(time / self.age)) if self.age else 1.0
        return share * math.exp(
            min(self.shape * (math.log(time + self.age) - math.log(self.scale)), MOST_EXPONENT)
        )

    def chance(self, time: float) -> Chance:
        worn = self._worn(time)
        return math.exp(-worn), -math.expm1(-worn) + 0.0

    def hazard(self, time: float) -> float:
        """In failures an hour."""
        if self.scale == math.inf:
            return 0.0
        age = time + self.age
        if age:
            exponent = (self.shape - 1) * math.log(age / self.scale)
            return self.shape / self.scale * math.exp(min(exponent, MOST_EXPONENT))
        # When it is new, the hazard is the formula's limit.
        if self.shape == 1:
            return 1 / self.scale
        return 0.0 if self.shape > 1 else math.inf


@tabular
@growing
@attrs.frozen
class Moment:
    time: float = attrs.field(metadata=in_unit("h"))
    reliability: float
    unreliability: float
    hazard: float | None = attrs.field(metadata=in_unit("1/h"))


@growing
@attrs.frozen(repr=False)
class Lifetime:
    """In hours. Each is infinite if the network never gets there."""

    mttf: float
    b10: float  # by when one in ten has failed
    median: float
    curve: tuple[Moment, ...]
    notes: tuple[Note, ...] = notes_field()
    assumptions: Assumptions | None = assumptions_field()  # noqa: RUF009

    def summary(self) -> list[tuple[str, str]]:
        def text(hours: float) -> str:
            if hours == math.inf:
                return "infinite"
            if hours > 48:
                return f"{hours:,.6g} hours ({duration(3600 * hours)})"
            return f"{hours:,.6g} hours"

        return [
            ("Mean time to failure", text(self.mttf)),
            ("One in ten failed by", text(self.b10)),
            ("Median life", text(self.median)),
        ]

    def _repr_html_(self) -> str:
        return facts_html(self.summary()) + notes_html(self.notes) + records_html(self.curve)

    def __repr__(self) -> str:
        return f"<Lifetime: MTTF {self.mttf:.6g} hours>"
