"""The reliability as a polynomial in p."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import attrs

from streamcut.base.assumptions import Assumptions, assumptions_field
from streamcut.base.chance import from_p
from streamcut.base.columns import notes_field
from streamcut.base.notes import Note
from streamcut.base.stored import growing


@growing
@attrs.frozen(repr=False)
class Polynomial:
    """The reliability when every component works with chance p. Call it with a p, or an array of them."""

    counts: tuple[int, ...]  # of the working states with 0, 1, ... working components
    coefficients: tuple[int, ...] = attrs.field()  # of 1, p, p**2, ...
    notes: tuple[Note, ...] = notes_field()
    assumptions: Assumptions | None = assumptions_field()  # noqa: RUF009

    @coefficients.default
    def _expanded(self) -> tuple[int, ...]:
        """Horner's rule on the sum of counts[k] p**k (1 - p)**(n - k)."""
        terms: list[int] = []
        for count in self.counts:
            terms = [term - lower for term, lower in zip([*terms, count], [0, *terms], strict=True)]
        return tuple(terms)

    def __call__(self, p: Any) -> Any:
        """The terms cancel, so they are summed in integers. A Fraction gives a Fraction."""
        if getattr(p, "ndim", 0):
            import numpy

            return numpy.vectorize(self, otypes=[float])(p)
        checked = from_p(p)[0]
        above, below = (p if isinstance(p, Fraction | Decimal) else checked).as_integer_ratio()
        total, scale = 0, 1
        for coefficient in reversed(self.coefficients):
            scale *= below
            total = total * above + coefficient * scale
        return Fraction(total, scale) if isinstance(p, Fraction) else total / scale

    def __str__(self) -> str:
        text = ""
        for power, coefficient in enumerate(self.coefficients):
            if not coefficient:
                continue
            if text:
                text += " - " if coefficient < 0 else " + "
            if abs(coefficient) != 1 or power == 0:
                text += str(abs(coefficient))
            if power > 0:
                text += "p" if power == 1 else f"p^{power}"
        return text or "0"

    def __repr__(self) -> str:
        is_short = len(self.counts) <= 16
        return f"<Polynomial {self if is_short else f'over {len(self.counts) - 1:,} components'}>"
