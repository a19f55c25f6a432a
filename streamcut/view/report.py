"""`report`: one page that needs nothing else. Jinja escapes every name, and the script sets only text."""

import re
from typing import Any

import jinja2

from streamcut.base.budget import Budget
from streamcut.base.errors import StreamcutError
from streamcut.base.html import note_rows
from streamcut.base.listener import SILENT, Listener
from streamcut.base.notes import Note
from streamcut.base.quoting import printable
from streamcut.base.spelling import option
from streamcut.base.version import __version__
from streamcut.estimate.prove.notes import on_reliability, on_services, on_supply
from streamcut.pose import engines
from streamcut.pose.arcs import ArcNames
from streamcut.view import style, wording
from streamcut.view.draw import MOST_ARCS
from streamcut.view.facts import fact_rows
from streamcut.view.page import advice
from streamcut.view.page.asking import Asked
from streamcut.view.page.carriers import service_page
from streamcut.view.page.customers import CustomerPage
from streamcut.view.page.map import network_map
from streamcut.view.page.parts import Words, sentence
from streamcut.view.page.terminals import terminal_page
from streamcut.write.output import check_writable, ending_of, is_stream, write_bytes


def write_report(asked: Asked, path: str, budget: Budget, listener: Listener = SILENT) -> None:
    """Each part may take a share of the time that is left, so one that ends early leaves more to the rest."""
    problem, network = asked.problem, asked.problem.network
    if problem.components.has_chances:
        asked.by.check(problem, asked.tolerance, "report")
    if not is_stream(path) and ending_of(path)[0] not in (".html", ".htm"):
        raise StreamcutError(f"{path}: the report is a web page. End its name in .html.")
    check_writable(path, network)
    engines.summing_engine(problem, "report")
    of_services, of_supply = engines.SERVICES.serves(problem), engines.SUPPLY.serves(problem)
    notes = problem.noted(
        listener, *(on_services if of_services else on_supply if of_supply else on_reliability)(problem)
    )
    first = (
        None
        if asked.arc is None
        else problem.components.arc_numbers.get(ArcNames(network).find(asked.arc, option.arc))
    )
    with style.styled():
        own = budget.part(0.5 if asked.brief else 0.75)
        page = (
            service_page(asked, own)
            if of_services
            else CustomerPage(asked, own).page
            if of_supply
            else terminal_page(asked, own)
        )
        works, places = advice.works_table(page, asked, budget.part(0.6)) if asked.brief else (None, [])
        importance = advice.importance_table(page, asked, budget.part(0.6))
        if of_services or of_supply:
            advice.add_years(page, budget)
    advice.add_groups(page)
    page.beside_map += [importance] * (bool(works) and not of_supply)  # else it repeats the worst outages
    is_drawn = max(problem.arc_count, len(network.nodes)) <= MOST_ARCS
    beside = note_rows(dict.fromkeys((*notes, *page.notes)))
    opening = "Availability" if of_services else "Supply" if of_supply else "Reliability,"
    text = _template().render(
        page=page,
        to_do=works or importance,
        drawing=network_map(page, places) if is_drawn else None,
        undrawn=f"Left out: a page can show {MOST_ARCS:,} arcs or nodes, and this has more.",
        first=first,
        notes=[("Taken out", asked.without)] * bool(asked.without)
        + [(kind, note if kind == "Assumes" else sentence(note)) for kind, note in beside],
        title=network.name or re.split(r"[/\\]", network.reading.origin)[-1],
        question=f"{opening} {problem.criterion.describe(network)}",
        failing=wording.failing_text(problem),
        facts=[
            row
            for row in fact_rows(problem)
            if row[0] not in ("Terminals", "Can fail", "Group", "Note", "Warning")
        ],
        words=Words.of(network)._replace(**{} if of_supply else {"lost": "On the far side"}),
        version=__version__,
    )
    write_bytes(path, text.encode(), network)
    tables = (*page.weak, *page.beside_map, *page.details, works or importance)
    if not is_drawn or any(page.left_out) or any(table.left_out for table in tables):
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
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template("report.html")
