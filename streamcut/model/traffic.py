"""Services, the limits on their paths, and what is found of each."""

import math
from typing import Any, NamedTuple

import attrs

from streamcut.base.assumptions import Assumptions, assumptions_field
from streamcut.base.budget import stopped_rows
from streamcut.base.chance import Chance
from streamcut.base.columns import in_unit, notes_field, records_html
from streamcut.base.html import facts_html, notes_html
from streamcut.base.interval import WIDE, Interval
from streamcut.base.notes import Note
from streamcut.base.stored import growing, tabular

FREE, SINGLE, PROTECTED = ROUTINGS = ("free", "single", "protected")
GIVEN = "given"


class Limits(NamedTuple):
    max_hops: int | None = None
    max_length: float | None = None  # km
    max_stretch: float | None = None

    @property
    def are_set(self) -> bool:
        return self != (None, None, None)

    @property
    def need_lengths(self) -> bool:
        return self.max_length is not None or self.max_stretch is not None

    def longest(self, shortest: float) -> float:
        """With room for rounding, so that a path of just that length counts."""
        stretched = math.inf if self.max_stretch is None else self.max_stretch * shortest
        return min(math.inf if self.max_length is None else self.max_length, stretched) * (1 + 1e-12)

    def text(self) -> str:
        forms = zip(("{} hops", "{:g} km", "{:g} times the shortest length"), self, strict=True)
        return " and ".join(form.format(value) for form, value in forms if value is not None)


class Service(NamedTuple):
    name: str
    source: int
    sink: int
    volume: float = 1.0
    routing: str = FREE
    limits: Limits = Limits()
    target: Chance | None = None
    routes: tuple[tuple[str, ...], ...] = ()  # as the user gave them, by the arcs' names

    @property
    def is_free(self) -> bool:
        """Whether any path that is left will do."""
        return self.routing == FREE and not self.limits.are_set


class Figure(NamedTuple):
    """What is known of a service's unreliability."""

    lower: float = 0.0
    upper: float = 1.0
    exact: bool = False
    frequency: float | None = None
    stopped: str | None = None  # the limit to blame, if it is not close enough

    def is_within(self, tolerance: float) -> bool:
        return self.upper - self.lower <= tolerance * self.lower

    def meets(self, target: Chance) -> bool | None:
        """None if the target lies between the bounds."""
        allowed = target[1] * (1 + 1e-12)
        if self.upper <= allowed:
            return True
        return False if self.lower > allowed else None

    def narrowed(self, later: "Figure", stopped: str) -> "Figure":
        if later.exact or self.exact:
            return later if later.exact else self
        frequency = self.frequency if later.frequency is None else later.frequency
        return Figure(max(self.lower, later.lower), min(self.upper, later.upper), False, frequency, stopped)

    @classmethod
    def of(cls, interval: Interval) -> "Figure":
        return cls(
            interval.unreliability_lower, interval.unreliability_upper, interval.exact, interval.frequency
        )


@tabular
@growing
@attrs.frozen
class ServiceRow:
    """How one service fares. Unless it is `exact`, only the bounds are proven.

    Where they are far apart, the figures are those of the lower bound: it has at most so many nines.
    """

    name: str
    source: Any
    sink: Any
    volume: float
    nines: float
    meets: bool | None  # None without a target, or while the bounds straddle it
    unreliability: float
    unreliability_lower: float
    unreliability_upper: float
    exact: bool
    downtime: float | None = attrs.field(metadata=in_unit("h/yr"))
    frequency: float | None = attrs.field(metadata=in_unit("1/yr"))
    duration: float | None = attrs.field(metadata=in_unit("h"))
    routes: tuple[tuple[str, ...], ...] | None  # None under free routing
    shared: tuple[Any, ...] | None  # what both of two routes depend on
    worst: tuple[Any, ...] | None  # the likeliest cut
    target: float | None

    PLAIN_NAMES = ("downtime_minutes",)

    @property
    def downtime_minutes(self) -> float | None:
        """In a year, as a carrier counts them. `downtime` is in hours."""
        return None if self.downtime is None else 60 * self.downtime


def are_close(lower: float, upper: float) -> bool:
    """Whether one figure may stand for these bounds."""
    return upper - lower <= WIDE * upper


@growing
@attrs.frozen(repr=False)
class Services:
    """Every service, the worst first."""

    services: tuple[ServiceRow, ...]
    lost_traffic: float  # the volume that is expected to be down
    missing: int | None  # how many are proven to miss their target
    exact: bool
    stopped: str | None
    lost_traffic_lower: float
    lost_traffic_upper: float
    notes: tuple[Note, ...] = notes_field()
    assumptions: Assumptions | None = assumptions_field()  # noqa: RUF009

    def summary(self) -> list[tuple[str, str]]:
        """In a carrier's words."""
        rows = self.services
        facts = [("Services", f"{len(rows):,}, {'exact' if self.exact else 'each within proven bounds'}")]
        verdicts = [row.meets for row in rows if row.target is not None]
        if verdicts:
            unsure = f", and {verdicts.count(None):,} more may" if None in verdicts else ""
            facts.append(("Missing", f"{self.missing:,} of {len(verdicts):,} miss their target{unsure}"))
        known = [row for row in rows if are_close(row.unreliability_lower, row.unreliability_upper)]
        if len(known) < len(rows):
            facts.append(("Unsure", f"{len(rows) - len(known):,} have wide bounds, and may be the worst"))
        if known:
            worst = known[0]
            down = "" if worst.downtime is None else f", down {worst.downtime * 60:,.4g} minutes a year"
            facts.append(("Worst", f"{worst.name}: {worst.nines:.3g} nines{down}"))
        if are_close(self.lost_traffic_lower, self.lost_traffic_upper):
            lost = f"{'' if self.exact else 'about '}{self.lost_traffic:.6g}"
        else:
            lost = f"{self.lost_traffic_lower:.6g} to {self.lost_traffic_upper:.6g}"
        volume = math.fsum(row.volume for row in rows)
        facts.append(("Lost traffic", f"{lost} of {volume:,.10g}, on average"))
        if sharing := sum(bool(row.shared) for row in rows):
            facts.append(("Shared", f"{sharing:,} have a failure that takes down both routes"))
        return facts

    def _repr_html_(self) -> str:
        totals = facts_html([*self.summary(), *stopped_rows(self.stopped)])
        return totals + notes_html(self.notes) + records_html(self.services)

    def __repr__(self) -> str:
        return f"<Services: {len(self.services):,}, lost traffic {self.lost_traffic:.6g}>"
