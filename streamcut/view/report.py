"""`report`: one page that needs nothing else. Jinja escapes every name, and the script sets only text."""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import jinja2

from streamcut.base.assumptions import current_asking
from streamcut.base.budget import Budget
from streamcut.base.errors import StreamcutError
from streamcut.base.html import note_rows
from streamcut.base.listener import SILENT, Listener
from streamcut.base.notes import Note
from streamcut.base.quoting import printable
from streamcut.base.spelling import option
from streamcut.base.version import __version__
from streamcut.choose.choice import choose
from streamcut.estimate.prove.notes import on_reliability, on_services, on_supply
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.arcs import ArcNames
from streamcut.study.keys import plain
from streamcut.view import style, wording
from streamcut.view.draw import MOST_ARCS
from streamcut.view.facts import fact_rows
from streamcut.view.page import advice
from streamcut.view.page.asking import Asked, asked_of
from streamcut.view.page.assumed import assumed_rows
from streamcut.view.page.carriers import service_page
from streamcut.view.page.customers import CustomerPage
from streamcut.view.page.decision import decision_of
from streamcut.view.page.kept_back import KeptBack, without_advice
from streamcut.view.page.map import network_map
from streamcut.view.page.parts import Page, Words, sentence
from streamcut.view.page.scenarios import Scenario, scenarios_table
from streamcut.view.page.terminals import terminal_page
from streamcut.view.page.years import add_years
from streamcut.write.output import check_writable, ending_of, is_stream, write_bytes

STATED_ELSEWHERE = (
    "Terminals",
    "Can fail",
    "Probabilities",
    "Group",
    "Note",
    "Warning",
)  # of the rows of `info`


class ReportKind(NamedTuple):
    opening: str  # of the question at the top of the page
    notes: Callable[[Problem], Iterable[Note]]
    page: Callable[[Asked, Budget], Page]


OF_SERVICES = ReportKind("Availability", on_services, service_page)
OF_SUPPLY = ReportKind("Supply", on_supply, lambda asked, budget: CustomerPage(asked, budget).page)
OF_TERMINALS = ReportKind("Reliability,", on_reliability, terminal_page)


def _kind_of(problem: Problem) -> ReportKind:
    if engines.SERVICES.serves(problem):
        return OF_SERVICES
    return OF_SUPPLY if engines.SUPPLY.serves(problem) else OF_TERMINALS


def write_report(asked: Asked, path: str, budget: Budget, listener: Listener = SILENT) -> None:
    """Each part may take a share of the time that is left, so one that ends early leaves more to the rest."""
    problem = asked.problem
    network = asked.problem.network
    if problem.components.has_chances:
        asked.by.check(problem, asked.tolerance, "report")
    if not is_stream(path) and ending_of(path)[0] not in (".html", ".htm"):
        raise StreamcutError(f"{path}: the report is a web page. End its name in .html.")
    check_writable(path, network)
    engines.summing_engine(problem, "report")
    kind = _kind_of(problem)
    notes = problem.noted(listener, *kind.notes(problem))
    first = None
    if asked.arc is not None:
        first = problem.components.arc_numbers.get(ArcNames(network).find(asked.arc, option.arc))
    noted = list(assumed_rows(current_asking().assumptions(), problem))  # before a scenario adds its files
    scenarios = _scenarios_of(asked)

    with style.styled():
        page = kind.page(asked, budget.part(0.5 if asked.brief or scenarios else 0.75))
        plan = works = None
        places: list[dict[str, Any]] = []
        if asked.brief:
            choice = choose(asked.brief, asked.tolerance, budget.part(0.6), SILENT)
            budget.pass_on_interrupt()
            plan = choice.result
            page.notes += plan.notes
            works, places = advice.works_table(page, asked, choice)
        importance = advice.importance_table(page, asked, budget.part(0.4 if scenarios else 0.6))
        if kind is not OF_TERMINALS:
            add_years(page, budget)
    compared = scenarios_table(scenarios, plan, budget) if scenarios else None
    advice.add_groups(page)
    if works and kind is not OF_SUPPLY:  # there it would repeat the worst outages
        page.beside_map.append(importance)

    is_drawn = max(problem.arc_count, len(network.nodes)) <= MOST_ARCS
    if asked.without:
        noted.append(("Taken out", asked.without))
    kept_back = KeptBack()
    for heading, note in note_rows(dict.fromkeys((*notes, *page.notes))):
        noted.append((heading, without_advice(note if heading == "Assumes" else sentence(note))))
    words = Words.of(network)
    if kind is not OF_SUPPLY:
        words = words._replace(lost="On the far side")
    text = _template().render(
        page=page,
        decision=list(decision_of(page, asked, plan)),
        to_do=works or importance,
        scenarios=compared,
        drawing=network_map(page, places) if is_drawn else None,
        undrawn=f"Left out: a page can show {MOST_ARCS:,} arcs or nodes, and this has more.",
        first=first,
        notes=noted,
        plain=kept_back.from_text,
        title=network.name or re.split(r"[/\\]", network.reading.origin)[-1],
        question=f"{kind.opening} {problem.criterion.describe(network)}",
        failing=wording.failing_text(problem),
        facts=[row for row in fact_rows(problem) if row[0] not in STATED_ELSEWHERE],
        files=current_asking().assumptions().files,
        words=words,
        version=__version__,
    )
    write_bytes(path, text.encode(), network)
    listener.note(*(note for note in page.notes if note not in notes and without_advice(note) != note))
    if not is_drawn or kept_back.has_gaps:
        incomplete = "parts of the report are incomplete. The page says which, and why."
        listener.note(Note(" ".join([incomplete, *kept_back.advice])))


def _scenarios_of(asked: Asked) -> list[Scenario]:
    """The base first, and all by its measure. They are read at once, so that a fault in one shows early."""
    asking = current_asking()
    scenarios = []
    for name, question in asking.scenarios:
        is_base = name is None
        posed = asked if is_base else asked_of({**question, "by": asked.by.name})
        posed.by.check(posed.problem, posed.tolerance, "report")
        given = {key: plain(key, value) for key, value in question.items()}
        scenarios.append(Scenario("The base" if is_base else name, posed, given))
    return scenarios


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
