"""Candidates for improving a network, and the choice among them."""

from fractions import Fraction
from typing import Any, NamedTuple

import attrs

from streamcut.base.assumptions import Assumptions, assumptions_field
from streamcut.base.budget import stopped_rows
from streamcut.base.chance import Chance
from streamcut.base.columns import MEASURE, in_unit, notes_field, records_html
from streamcut.base.errors import listed
from streamcut.base.html import facts_html, notes_html
from streamcut.base.notes import Note
from streamcut.base.stored import growing, tabular
from streamcut.base.words import counted
from streamcut.model.data import Data
from streamcut.model.failure import NEVER, Failure
from streamcut.model.network import Arc, Device

NEW_ARC, TWIN, RENEWAL, DEVICE = "new arc", "twin", "renewal", "device"
GROUP_RENEWAL, REROUTING = "group renewal", "rerouting"  # the second takes an arc out of a group


class Work(NamedTuple):
    """A candidate."""

    name: str
    cost: Fraction
    kind: str
    arc: Arc  # the one that it adds, renews, equips or reroutes. A group's renewal has any.
    number: int | None = None  # of the network's arc that it twins, renews or equips
    failure: Failure = NEVER  # of that arc, once it is done
    data: Data = {}  # noqa: RUF012
    devices: tuple[Device, ...] = ()
    groups: tuple[str, ...] = ()  # that a new arc joins
    group: int | None = None  # the place, among the groups, of the one that it renews or leaves

    @property
    def renews(self) -> tuple[str, int | None] | None:
        """What it gives new data. A plan does that at most once to each."""
        if self.kind == GROUP_RENEWAL:
            return "group", self.group
        return ("arc", self.number) if self.kind == RENEWAL else None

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
    kind: str  # "new arc", "twin", "renewal", "device", "group renewal" or "rerouting"
    arc: str | None  # its name in the improved network
    edge: tuple[Any, ...] | None  # its two ends
    label: str | None  # their labels, where the network has any
    # Older pickles have none of the rest.
    gain: float | None = attrs.field(
        default=None, eq=False, metadata=in_unit(MEASURE)
    )  # over the step before
    # The measure with every step but this one. None if a limit came first.
    if_dropped: float | None = attrs.field(default=None, eq=False, metadata=in_unit(MEASURE))
    needed_by: tuple[str, ...] = attrs.field(default=(), eq=False)  # the later steps that owe it their gain
    group: str | None = attrs.field(default=None, eq=False)  # that it renews, or that its arc leaves


@growing
@attrs.frozen(repr=False)
class Improvement:
    """The best choice that was found. It is `optimal` only if no other within the budget can be better.

    With a `goal`, `reached` says whether it is met, and `optimal` that nothing cheaper meets it. No plan that
    meets it costs under `least_cost`, which is None if none can. The choice is then the nearest, and `left`
    has the services that still miss, or the nodes that lose most.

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

    budget: float | None = attrs.field(default=None, eq=False, kw_only=True)  # None: a goal, and no limit
    is_default_budget: bool = attrs.field(default=False, eq=False, kw_only=True)
    goal: float | None = attrs.field(default=None, kw_only=True)
    reached: bool | None = attrs.field(default=None, kw_only=True)
    least_cost: float | None = attrs.field(default=None, eq=False, kw_only=True)
    left: tuple[str, ...] = attrs.field(default=(), eq=False, kw_only=True)
    # How many services miss their target. None unless there are services with one.
    missing_before: int | None = attrs.field(default=None, eq=False, kw_only=True)
    missing_after: int | None = attrs.field(default=None, eq=False, kw_only=True)

    def summary(self, unit: str = "") -> list[tuple[str, str]]:
        """In words, for the terminal, the notebook and the page."""
        about = "" if self.exact else "about "
        fall = 1 - self.after / self.before if self.before else 0
        after = f"{about}{self.after:.6g} {unit}".rstrip()
        rows = [
            ("Before", f"{about}{self.before:.6g} {unit}".rstrip()),
            ("After", f"{after}, {100 * fall:.3g}% less" if fall else after),
        ]
        if self.missing_before is not None and self.by != "missing":
            rows.append(
                ("Missing", f"{self.missing_before:,} services before, and {self.missing_after:,} after")
            )
        if self.goal is not None:
            rows.append(
                ("Goal", f"{self.goal:.6g} {unit}".rstrip() + (", met" if self.reached else ", not met"))
            )
        if self.left:
            rows.append(("Left", listed(self.left)))
        if self.budget is not None:
            rows.append(
                ("Budget", f"{self.budget:,.10g}" + (", the default" if self.is_default_budget else ""))
            )
        elif self.goal is not None:
            rows.append(("Budget", "none"))
        rows.append(("Cost", f"{self.cost:,.10g}, for {counted(len(self.chosen), 'step')}"))
        return [*rows, ("Choice", self.verdict())]

    def verdict(self) -> str:
        if self.goal is None:
            if self.optimal:
                return "the best within the budget, and proven so"
            return "the best that was found. A better one may exist."
        if self.least_cost is None:
            nearest = "the nearest" if self.optimal else "the nearest that was found"
            plans = "no plan" if self.budget is None else "no plan within the budget"
            return f"{nearest}, since {plans} meets the goal"
        if self.reached and self.optimal:
            return "the cheapest that meets the goal, and proven so"
        found = "the cheapest" if self.reached else "the nearest"
        return f"{found} that was found. None under {self.least_cost:,.10g} meets the goal."

    def _repr_html_(self) -> str:
        totals = facts_html([("By", self.by), *self.summary(), *stopped_rows(self.stopped)])
        return totals + notes_html(self.notes) + records_html(self.chosen)

    def __repr__(self) -> str:
        steps = counted(len(self.chosen), "step")
        proof = "optimal" if self.optimal else "not proven best"
        return f"<Improvement by {self.by}: {self.before:.6g} to {self.after:.6g} in {steps}, {proof}>"
