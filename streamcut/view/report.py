"""`report`: one page that needs nothing else. Jinja escapes every name, and the script sees only numbers."""

import re
from typing import Any

import jinja2

from streamcut.base.budget import Budget
from streamcut.base.errors import StreamcutError, listed
from streamcut.base.html import note_rows
from streamcut.base.interval import interval_text
from streamcut.base.listener import SILENT, Listener
from streamcut.base.notes import Assumption, Note
from streamcut.base.options import ModelOptions
from streamcut.base.quoting import printable
from streamcut.base.version import __version__
from streamcut.base.words import counted
from streamcut.choose.choice import Brief, Choice, brief_of
from streamcut.estimate.measures import check_measure
from streamcut.estimate.notes import isolating, on_reliability, on_supply
from streamcut.estimate.segments import Segments
from streamcut.model.measures import measure_named, measure_unit
from streamcut.model.network import load_unit
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.view import findings, outages, style, wording, works
from streamcut.view.curve import curve_figure
from streamcut.view.demands import demand_curve, demand_figure
from streamcut.view.draw import MOST_ARCS
from streamcut.view.facts import fact_rows
from streamcut.view.map import network_map
from streamcut.view.picture import MOST_SINGLY, Picture
from streamcut.view.rows import cut_row, described, segment_row
from streamcut.write.output import check_writable, ending_of, is_stream, write_bytes

SHOWN_CUTS = 50
SHOWN_ROWS = 200


def brief_for(
    problem: Problem, options: ModelOptions, candidates: Any, money: Any, by: str, listener: Listener
) -> Brief | None:
    """Either candidates or a budget asks what to fix first."""
    if candidates is None and money is None:
        return None
    return brief_of(problem, options, candidates, 1 if money is None else money, by, listener)


def report(
    problem: Problem,
    path: str,
    budget: Budget,
    by: str = "unreliability",
    brief: Brief | None = None,
    listener: Listener = SILENT,
) -> None:
    problem = brief.problem if brief else problem
    if (by := measure_named(by)) != "unreliability":
        check_measure(problem, by, None, "report")
    if not is_stream(path) and ending_of(path)[0] not in (".html", ".htm"):
        raise StreamcutError(f"{path}: the report is a web page. End its name in .html.")
    check_writable(path, problem.network)
    of_demand = engines.summing_engine(problem, "report") is engines.FLOWS
    of_supply = engines.SUPPLY.serves(problem)
    notes = problem.noted(listener, *(on_supply(problem) if of_supply else on_reliability(problem)))
    # Each part may take a share of the time that is left, so one that ends early leaves more to the rest.
    nothing: findings.Finding[Any] = findings.Finding(None)
    found: dict[str, findings.Finding[Any]] = {
        "works": works.works_within(brief, budget.part(0.5)) if brief else nothing,
        "supply": outages.supply_within(problem, budget.part(0.35)) if of_supply else nothing,
        "worst": outages.worst_outages(problem, budget.part(0.35), SHOWN_CUTS, by) if of_supply else nothing,
        "segments": findings.Finding(Segments(problem, listener=SILENT).rows(SHOWN_ROWS + 1))
        if engines.has_devices(problem)
        else nothing,
        "singles": findings.single_points(problem, budget.part(0.15)),
        "cuts": findings.likeliest_cuts(problem, budget.part(0.2), SHOWN_CUTS),
        "estimate": findings.estimate_of(problem, budget.part(0.35)),
        "importance": findings.importance_of(problem, budget.part(0.3), by),
        "orders": findings.cuts_by_order(problem, budget.part(0.3)),
    }
    with style.styled():
        found["drawing"] = _drawing(problem, found, by, budget.part(0.3))
        chosen = _chosen(problem, found["works"].value, bool(found["drawing"].value))
        varied = "arc" if problem.components.arcs_fail else "node"
        if of_demand:
            found["curve"] = demand_curve(problem, budget)
            chart = _inline(demand_figure(found["curve"].value, float(problem.levels.demand.amount)))
        else:
            found["curve"] = findings.curve_of(problem, budget)
            chart = _inline(curve_figure(found["curve"].value, varied))
    page = _template().render(
        note_rows=note_rows(note for note in notes if not isinstance(note, Assumption)),
        **found,
        **_tables(problem, found, by),
        chosen=chosen,
        by=by,
        measure=wording.measure_name(problem, by),
        measure_unit=measure_unit(problem, by),
        problem=problem,
        of_demand=of_demand,
        of_supply=of_supply,
        chart=chart,
        varied=varied,
        most_rows=SHOWN_ROWS,
        most_cuts=SHOWN_CUTS,
        version=__version__,
        wording=wording,
        listed=listed,
        counted=counted,
        interval=interval_text,
        isolating=isolating,
        load_unit=load_unit(problem.network),
    )
    write_bytes(path, page.encode(), problem.network)
    if any(finding.left_out for finding in found.values()):
        listener.note(Note("parts of the report are incomplete. The page says which, and why."))


def _template() -> Any:
    def as_text(value: Any) -> Any:
        return value if hasattr(value, "__html__") else printable(value)

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("streamcut.view"),
        autoescape=True,
        finalize=as_text,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")


def _chosen(problem: Problem, choice: Choice | None, drawn: bool) -> dict[str, Any]:
    if choice is None:
        return {}
    result = choice.result
    name, unit = wording.measure_name(problem, result.by), measure_unit(problem, result.by)
    axis = name[:1].upper() + name[1:] + f" ({unit})" * bool(unit)
    return {
        "summary": wording.improvement_rows(problem, result),
        "steps": result.chosen,
        "map": works.works_map(problem, choice.works) if drawn and choice.works else "",
        "chart": _inline(works.spending_figure(result, axis)) if choice.works else "",
    }


def _drawing(
    problem: Problem, found: dict[str, findings.Finding[Any]], by: str, budget: Budget
) -> findings.Finding[str]:
    size = max(problem.arc_count, len(problem.network.nodes))
    if size > MOST_ARCS:
        return findings.Finding(
            "", f"Left out: a page can show {MOST_ARCS:,} arcs or nodes, and this has more."
        )
    shading: findings.Shading | None
    if by != "unreliability" and found["importance"].value:
        shading = findings.benefit_shading(
            problem, found["importance"].value, wording.measure_name(problem, by)
        )
    elif found["supply"].value:
        shading = outages.downtime_shading(problem, found["supply"].value)
    else:
        shading = findings.shading_of(problem, found["importance"].value, budget)
    return findings.Finding(
        network_map(problem, shading) if size > MOST_SINGLY else _inline(Picture(problem, shading).figure)
    )


def _inline(figure: Any) -> str:
    """SVG for a page: no prologue, and none of the ids that every figure repeats."""
    svg = style.rendered(figure, "svg")[0].decode() if figure else ""
    return re.sub(r'<g id="[\w.]+_\d+"', "<g", svg[svg.find("<svg") :])


def _tables(problem: Problem, found: dict[str, findings.Finding[Any]], by: str) -> dict[str, Any]:
    estimate, drawn = found["estimate"].value, bool(found["drawing"].value)
    supply = found["supply"].value
    return {
        "supply_rows": wording.supply_rows(problem, supply) if supply else [],
        "loss": outages.losses(problem, by)[0] if found["worst"].value else "",
        "worst_rows": [
            cut_row(problem, one.cut, drawn) | one._asdict() for one in found["worst"].value or ()
        ],
        "segment_rows": [
            segment_row(problem, one, drawn) for one in (found["segments"].value or [])[:SHOWN_ROWS]
        ],
        "title": problem.network.name or re.split(r"[/\\]", problem.network.reading.origin)[-1],
        "facts": fact_rows(problem),
        "estimate_rows": wording.estimate_rows(problem, estimate) if estimate else [],
        "single_rows": [cut_row(problem, [one], drawn) for one in found["singles"].value[:SHOWN_ROWS]],
        "cut_rows": [cut_row(problem, cut, drawn) for cut in found["cuts"].value],
        "importance_rows": [
            (described(problem, findings.component_of(problem, row)), row)
            for row in found["importance"].value[:SHOWN_ROWS]
        ],
    }
