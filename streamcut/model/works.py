"""Candidates for improving a network, and the choice among them."""

from fractions import Fraction
from typing import Any, NamedTuple

import attrs

from streamcut.base.assumptions import Assumptions, assumptions_field
from streamcut.base.budget import stopped_rows
from streamcut.base.chance import Chance
from streamcut.base.columns import MEASURE, in_unit, notes_field, records_html
from streamcut.base.html import facts_html, notes_html
from streamcut.base.notes import Note
from streamcut.base.stored import growing, tabular
from streamcut.base.words import counted
from streamcut.model.data import Data
from streamcut.model.failure import NEVER, Failure
from streamcut.model.network import Arc, Device

NEW_ARC, TWIN, RENEWAL, DEVICE = "new arc", "twin", "renewal", "device"


class Work(NamedTuple):
    """A candidate."""

    name: str
    cost: Fraction
    kind: str
    arc: Arc  # the one that it adds, renews or equips
    number: int | None = None  # of the network's arc that it twins, renews or equips
    failure: Failure = NEVER  # of that arc, once it is done
    data: Data = {}  # noqa: RUF012
    devices: tuple[Device, ...] = ()
    groups: tuple[str, ...] = ()  # that a new arc joins

    @property
    def chance(self) -> Chance:
        assert self.failure.chance
        return self.failure.chance

    @property
    def adds_arc(self) -> bool:
        return self.kind in (NEW_ARC, TWIN)


@tabular
@growing
@attrs.frozen
class Step:
    """A candidate that was chosen."""

    name: str
    cost: float
    after: float = attrs.field(metadata=in_unit(MEASURE))  # the measure with this step and those before it
    kind: str  # "new arc", "twin", "renewal" or "device"
    arc: str  # its name in the improved network
    edge: tuple[Any, ...]  # its two ends
    label: str | None  # their labels, where the network has any


@growing
@attrs.frozen(repr=False)
class Improvement:
    """The best choice that was found. It is `optimal` only if no other within the budget can be better.

    `stopped` is "time", "memory" or "interrupt" if that ended the search; else it is None. Unless the figures
    are `exact`, each is the middle of proven bounds or, where a note says so, the lower one.
    """

    before: float
    after: float
    cost: float
    optimal: bool
    stopped: str | None
    chosen: tuple[Step, ...]
    by: str
    exact: bool
    notes: tuple[Note, ...] = notes_field()
    assumptions: Assumptions | None = assumptions_field()  # noqa: RUF009

    def summary(self, unit: str = "") -> list[tuple[str, str]]:
        """In words, for the terminal, the notebook and the page."""
        about = "" if self.exact else "about "
        fall = 1 - self.after / self.before if self.before else 0
        after = f"{about}{self.after:.6g} {unit}".rstrip()
        found = "the best that was found. A better one may exist."
        return [
            ("Before", f"{about}{self.before:.6g} {unit}".rstrip()),
            ("After", f"{after}, {100 * fall:.3g}% less" if fall else after),
            ("Cost", f"{self.cost:,.10g}, for {counted(len(self.chosen), 'step')}"),
            ("Choice", "the best within the budget, and proven so" if self.optimal else found),
        ]

    def _repr_html_(self) -> str:
        totals = facts_html([("By", self.by), *self.summary(), *stopped_rows(self.stopped)])
        return totals + notes_html(self.notes) + records_html(self.chosen)

    def __repr__(self) -> str:
        steps = counted(len(self.chosen), "step")
        proof = "optimal" if self.optimal else "not proven best"
        return f"<Improvement by {self.by}: {self.before:.6g} to {self.after:.6g} in {steps}, {proof}>"
