"""The printouts of `simulate` and `lifetime`."""

from collections.abc import Sequence
from typing import Any

import attrs

from streamcut.api.calls import Answer
from streamcut.base.columns import units_of
from streamcut.model.life import Moment
from streamcut.model.network import Network
from streamcut.model.years import NodeYears, ServiceYears, Simulation
from streamcut.view.printouts.columns import (
    fields_of,
    filled,
    table_of,
)
from streamcut.view.printouts.printout import Printout, Wish
from streamcut.view.wording import assumed
from streamcut.write.tables import Place, Table


def of_years(answer: Answer, wish: Wish) -> Printout:
    result: Simulation = answer.result
    record = ServiceYears if result.services else NodeYears
    rows: Sequence[Any] = result.services or result.nodes
    if wish.format == "text":
        table = _with_intervals(record, rows, answer.problem.network).first(wish.most)
    else:
        places = [Place((), [row.node]) for row in result.nodes] or [Place()] * len(rows)
        table = table_of("simulate", record, rows, fields_of(record), places)

    def chart() -> Any:
        from streamcut.view.charts import years_figure

        return years_figure(result)

    return Printout(
        [*result.summary(), *assumed(result.notes)], table, attrs.evolve(result, years={}), chart=chart
    )


def _with_intervals(record: type, rows: Sequence[Any], network: Network) -> Table:
    """For a person. Those with customers come first, and what never happened shows its upper bound."""
    rows = sorted(rows, key=lambda row: not getattr(row, "customers", True))
    figures = [name for name in fields_of(record) if not name.endswith(("_lower", "_upper"))]
    columns = filled(rows, figures, "text")

    def cell(row: Any, name: str) -> Any:
        value = getattr(row, name)
        upper = getattr(row, f"{name}_upper", None)
        if upper is None:
            return network.node_text(value) if name == "node" else value
        if not value:
            return f"under {upper:.2g}"
        return f"{value:.4g} ({getattr(row, f'{name}_lower'):.3g} to {upper:.3g})"

    return Table(
        columns, [[cell(row, name) for name in columns] for row in rows], "simulate", (), units_of(record)
    )


def of_lifetime(answer: Answer, wish: Wish) -> Printout:
    result = answer.result
    table = table_of("lifetime", Moment, result.curve, fields_of(Moment), [Place()] * len(result.curve))

    def chart() -> Any:
        from streamcut.view.charts import lifetime_figure

        return lifetime_figure(result)

    return Printout(result.summary(), table, result, chart=chart)
