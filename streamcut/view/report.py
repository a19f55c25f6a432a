"""`report`: one page that needs nothing else. Jinja escapes every name, and the script sees only numbers."""

import re
from collections.abc import Sequence
from typing import Any

import jinja2

from streamcut import __version__
from streamcut.kernels.batches import pack
from streamcut.model.budget import Budget
from streamcut.model.cut import Records
from streamcut.model.errors import StreamcutError
from streamcut.model.problem import Problem
from streamcut.model.quoting import printable
from streamcut.view import findings, style, wording
from streamcut.view.curve import curve_figure
from streamcut.view.facts import fact_rows
from streamcut.view.picture import Picture
from streamcut.write.output import check_writable, ending_of, is_stream, write_bytes

MOST_DRAWN = 4_000  # arcs or nodes
SHOWN_CUTS = 50
SHOWN_ROWS = 200


def report(problem: Problem, path: str, budget: Budget) -> list[str]:
    """Write the page, and return notes on it."""
    if not is_stream(path) and ending_of(path)[0] not in (".html", ".htm"):
        raise StreamcutError(f"{path}: the report is a web page. End its name in .html.")
    check_writable(path, problem.network)
    found: dict[str, findings.Finding[Any]] = {
        "singles": findings.single_points(problem, budget.part(0.15)),
        "cuts": findings.likeliest_cuts(problem, budget.part(0.2), SHOWN_CUTS),
        "estimate": findings.estimate_of(problem, budget.part(0.35)),
        "importance": findings.importance_of(problem, budget.part(0.3)),
        "orders": findings.cuts_by_order(problem, budget.part(0.3)),
    }
    with style.styled():
        found["drawing"] = _drawing(problem, found["importance"].value, budget.part(0.3))
        found["curve"] = findings.curve_of(problem, budget)
        varied = "arc" if problem.arcs_fail else "node"
        chart = _inline(curve_figure(found["curve"].value, varied))
    page = _template().render(
        **found,
        **_tables(problem, found),
        problem=problem,
        chart=chart,
        varied=varied,
        most_rows=SHOWN_ROWS,
        most_cuts=SHOWN_CUTS,
        version=__version__,
        wording=wording,
    )
    write_bytes(path, page.encode(), problem.network)
    incomplete = any(finding.left_out for finding in found.values())
    return ["parts of the report are incomplete. The page says which, and why."] if incomplete else []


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


def _drawing(problem: Problem, rows: list[Any], budget: Budget) -> findings.Finding[str]:
    if max(problem.arc_count, len(problem.network.nodes)) > MOST_DRAWN:
        return findings.Finding(
            "", f"Left out: a page can show {MOST_DRAWN:,} arcs or nodes, and this has more."
        )
    return findings.Finding(_inline(Picture(problem, findings.shading_of(problem, rows, budget)).figure))


def _inline(figure: Any) -> str:
    """SVG for a page: no prologue, and none of the ids that every figure repeats."""
    svg = style.rendered(figure, "svg")[0].decode() if figure else ""
    return re.sub(r'<g id="[\w.]+_\d+"', "<g", svg[svg.find("<svg") :])


def _tables(problem: Problem, found: dict[str, findings.Finding[Any]]) -> dict[str, Any]:
    estimate, drawn = found["estimate"].value, bool(found["drawing"].value)
    return {
        "title": problem.network.name or re.split(r"[/\\]", problem.network.reading.origin)[-1],
        "facts": fact_rows(problem),
        "estimate_rows": wording.estimate_rows(problem, estimate) if estimate else [],
        "single_rows": [_cut_row(problem, [one], drawn) for one in found["singles"].value[:SHOWN_ROWS]],
        "cut_rows": [_cut_row(problem, cut, drawn) for cut in found["cuts"].value],
        "importance_rows": [
            (_described(problem, findings.component_of(problem, row)), row)
            for row in found["importance"].value[:SHOWN_ROWS]
        ],
    }


def _described(problem: Problem, component: int) -> tuple[str, str]:
    """Its name, and where it is."""
    network = problem.network
    if component >= problem.arc_count:
        return wording.node_text(network, problem.names[component]), "node"
    arc = network.arcs[component]
    link = "\N{RIGHTWARDS ARROW}" if arc.directed else "\N{EN DASH}"
    return arc.name, f"{network.label(arc.u)} {link} {network.label(arc.v)}"


def _cut_row(problem: Problem, cut: Sequence[int], drawn: bool) -> dict[str, Any]:
    arcs = problem.arc_count
    marked = [f"arc-{one}" if one < arcs else f"node-{problem.failing_nodes[one - arcs]}" for one in cut]
    source_side, sink_side = problem.sides(cut) if drawn else ((), ())
    return {
        "components": [_described(problem, one) for one in cut],
        "probability": next(Records(pack([cut]), problem)).probability,
        "failed": " ".join(marked),
        "source_side": " ".join(map(str, source_side)),
        "sink_side": " ".join(map(str, sink_side)),
    }
