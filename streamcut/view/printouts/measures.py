"""The printouts of `importance` and `improve`."""

from streamcut.api.calls import Answer
from streamcut.base.notes import Note
from streamcut.estimate.measures.kinds import measure_named
from streamcut.model.estimate import Importance
from streamcut.model.problem import Problem
from streamcut.model.works import DEVICE, GROUP_RENEWAL, Step, Work
from streamcut.pose import engines
from streamcut.view.printouts.columns import JSONS, filled, table_of, with_ends, with_labels
from streamcut.view.printouts.printout import Printout, Wish
from streamcut.view.wording import assumed
from streamcut.write.tables import Place


def of_importance(answer: Answer, wish: Wish) -> Printout:
    rows = answer.result
    problem = answer.problem
    measure = answer.details
    columns = ["component", "birnbaum", "criticality", "raw", "rrw"]
    if any(row.kind != "arc" for row in rows):  # a node may have an arc's name
        columns.append("kind")
    if wish.format in JSONS or not all(row.exact for row in rows):
        columns += ["exact", "birnbaum_lower", "birnbaum_upper"]
    columns += ["benefit"] if engines.FAMILY.serves(problem) else ["benefit", "edge"]
    if measure.counts_outages:
        columns = filled(rows, columns, wish.format)
    places = [_place_of_row(row, problem) for row in rows]
    table = table_of("importance", Importance, rows, columns, places, measure=measure.unit(problem))
    if measure.counts_outages:  # Birnbaum's measure is then for each fault, and not for a year
        table = table._replace(units={"benefit": table.units["benefit"]})
    network = problem.network
    return Printout(table=with_labels(with_ends(table, wish.format, network), rows, network))


def _place_of_row(row: Importance, problem: Problem) -> Place:
    if row.kind == "arc":
        return Place([row.component])
    if row.kind == "node":
        return Place((), [row.component])
    components = problem.components
    arcs, nodes = components.members_of(components.group_numbers[row.component])
    return Place([components.names[arc] for arc in arcs], [problem.network.nodes[node] for node in nodes])


def of_improvement(answer: Answer, wish: Wish) -> Printout:
    result = answer.result
    problem = answer.problem
    works = answer.details
    network = problem.network
    measure = measure_named(result.by)
    unit = measure.unit(problem)
    summary = result.summary(unit)
    title = "Measure", f"{measure.long_title(problem)}, {problem.criterion.describe(network)}"
    columns = ["name", "cost", "after", "kind", "arc", "edge"]
    later = filled(result.chosen, ["gain", "if_dropped", "group"], wish.format)
    if wish.format == "text":
        columns.remove("arc")
    if wish.format != "text" or any(step.needed_by for step in result.chosen):
        later.append("needed_by")
    places = [_place_of_work(work, problem) for work in works]
    table = table_of("improve", Step, result.chosen, columns, places, measure=unit)
    table = with_labels(with_ends(table, wish.format, network), result.chosen, network)
    for column in later:
        table = table.with_column(column, [getattr(step, column) for step in result.chosen])
    has_the_summary = wish.format in ("json", "text")
    notes = [] if has_the_summary else [Note(f"{name.lower()}: {text}") for name, text in summary]
    return Printout([title, *summary, *assumed(result.notes)], table, result, notes=notes)


def _place_of_work(work: Work, problem: Problem) -> Place:
    network = problem.network
    if work.kind == GROUP_RENEWAL and work.group is not None:
        return Place([network.arcs[arc].name for arc in problem.components.groups[work.group].arcs])
    if work.number is None:
        return Place(link=(work.arc.u, work.arc.v))
    if work.kind == DEVICE:
        return Place((), [work.devices[0].node])
    return Place([network.arcs[work.number].name])
