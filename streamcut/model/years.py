"""What a simulation found. Every figure is simulated, and a pair of bounds is a 95% confidence interval."""

from collections.abc import Mapping
from typing import Any

import attrs

from streamcut.base.assumptions import Assumptions, assumptions_field
from streamcut.base.budget import stopped_rows
from streamcut.base.columns import energy_of, in_unit, notes_field, records_html
from streamcut.base.html import facts_html, notes_html
from streamcut.base.notes import Note
from streamcut.base.stored import growing, tabular


@growing
@attrs.frozen
class Spread:
    """Of a yearly figure: its mean, the median year, and the worst year in ten and in a hundred."""

    mean: float
    lower: float
    upper: float
    p50: float
    p90: float
    p99: float
    exact: float | None = None  # the long-run mean, where a sum gives it

    def text(self, unit: str, size: float = 1) -> str:
        mean, lower, upper, median, tenth, hundredth = (
            f"{size * number:,.4g}" if size * number < 1e4 else f"{size * number:,.0f}"
            for number in attrs.astuple(self)[:6]
        )
        exact = "" if self.exact is None else f"; exact {size * self.exact:,.6g}"
        if not self.mean:
            return f"never seen, so at most {upper} {unit}{exact}"
        return (
            f"{mean} {unit} ({lower} to {upper}{exact}). Median {median}, one year in 10 {tenth}, in 100 "
            f"{hundredth}"
        )


@growing
@attrs.frozen
class Odds:
    value: float
    lower: float
    upper: float

    def text(self) -> str:
        value, lower, upper = (f"{100 * share:.3g}%" for share in attrs.astuple(self))
        return f"{value} ({lower} to {upper})" if self.value else f"never seen, so at most {upper}"


def _bound(unit: str = "") -> Any:
    return attrs.field(metadata=in_unit(unit))


@tabular
@growing
@attrs.frozen
class NodeYears:
    node: Any
    downtime: float = _bound("h/yr")
    frequency: float = _bound("1/yr")
    longer: float | None = _bound()  # the chance, in a year, of so long an outage
    more: float | None = _bound()  # and of more than so many
    downtime_lower: float = _bound("h/yr")
    downtime_upper: float = _bound("h/yr")
    frequency_lower: float = _bound("1/yr")
    frequency_upper: float = _bound("1/yr")
    longer_lower: float | None = _bound()
    longer_upper: float | None = _bound()
    more_lower: float | None = _bound()
    more_upper: float | None = _bound()
    customers: float | None = _bound()


@tabular
@growing
@attrs.frozen
class ServiceYears:
    name: str
    downtime: float = _bound("h/yr")
    frequency: float = _bound("1/yr")
    breach: float | None = _bound()  # the chance that a period misses its target
    longer: float | None = _bound()
    more: float | None = _bound()
    downtime_lower: float = _bound("h/yr")
    downtime_upper: float = _bound("h/yr")
    frequency_lower: float = _bound("1/yr")
    frequency_upper: float = _bound("1/yr")
    breach_lower: float | None = _bound()
    breach_upper: float | None = _bound()
    longer_lower: float | None = _bound()
    longer_upper: float | None = _bound()
    more_lower: float | None = _bound()
    more_upper: float | None = _bound()


@growing
@attrs.frozen(repr=False, kw_only=True)
class Simulation:
    """What does not apply to the question is None, or empty."""

    count: int  # of the years
    years: Mapping[str, Any] = attrs.field(eq=False)  # by figure, an array with each year's
    saidi: Spread | None = None
    saifi: Spread | None = None
    ens: Spread | None = None
    lost_traffic: Spread | None = None
    over_threshold: Odds | None = None
    cemi: Odds | None = None  # the customers' share with more than so many outages in a year
    nodes: tuple[NodeYears, ...] = ()
    services: tuple[ServiceYears, ...] = ()
    stopped: str | None = None
    threshold: float | None = None
    more_than: float | None = None
    period: str = "year"
    load_unit: str | None = None
    notes: tuple[Note, ...] = notes_field()
    assumptions: Assumptions | None = assumptions_field()  # noqa: RUF009

    def summary(self) -> list[tuple[str, str]]:
        size, amount = energy_of(self.load_unit or "")
        worst = max(
            (service for service in self.services if service.breach is not None),
            key=lambda one: one.breach or 0,
            default=None,
        )
        breach = worst and Odds(worst.breach or 0, worst.breach_lower or 0, worst.breach_upper or 0).text()
        rows = [
            ("Simulated", f"{self.count:,} years. Brackets hold 95% intervals."),
            ("SAIDI", self.saidi and self.saidi.text("hours")),
            ("SAIFI", self.saifi and self.saifi.text("outages")),
            ("Not supplied", self.ens and self.ens.text(amount, size)),
            ("Lost traffic", self.lost_traffic and self.lost_traffic.text("on average")),
            (
                "Bad years",
                self.over_threshold
                and f"with SAIDI above {self.threshold:g} hours: {self.over_threshold.text()}",
            ),
            (
                "CEMI",
                self.cemi and f"customers with over {self.more_than:g} outages in a year: {self.cemi.text()}",
            ),
            ("Breaches", worst and f"{self.period}s that miss the target, at worst ({worst.name}): {breach}"),
        ]
        return [(name, text) for name, text in rows if text]

    def _repr_html_(self) -> str:
        totals = facts_html([*self.summary(), *stopped_rows(self.stopped)])
        return totals + notes_html(self.notes) + records_html(self.nodes or self.services)

    def __repr__(self) -> str:
        return f"<Simulation of {self.count:,} years>"
