"""Results in words, as the terminal and the report show them. Nothing inexact may look certain."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from streamcut.model.errors import listed
from streamcut.model.estimate import Estimate
from streamcut.model.network import Network, Node
from streamcut.model.problem import Problem

YEAR = 365 * 86400  # seconds
_UNITS = (("year", 2 * YEAR, YEAR), ("day", 2 * 86400, 86400), ("hour", 7200, 3600), ("minute", 120, 60))


def duration(seconds: float) -> str:
    unit, size = next(((unit, size) for unit, least, size in _UNITS if seconds >= least), ("second", 1))
    number = f"{seconds / size:.3g}"
    return f"{number} {unit}{'' if number == '1' else 's'}"


def interval(lower: float, upper: float, digits: int) -> str:
    """Rounded outwards, so that it still holds the value."""
    ends = (
        Context(digits, way).plus(Decimal(end)) for end, way in ((lower, ROUND_FLOOR), (upper, ROUND_CEILING))
    )
    return " to ".join(f"{float(end):.{digits}g}" for end in ends)


def node_text(network: Network, node: Node) -> str:
    return f"{network.label(node)} ({node})" if node in network.labels else str(node)


def question_text(problem: Problem) -> str:
    def named(nodes: tuple[Node, ...]) -> list[str]:
        return [node_text(problem.network, node) for node in nodes]

    if len(problem.terminals) == len(problem.network.nodes):
        return "every node joined"
    if problem.terminals:
        return f"{listed(named(problem.terminals))} all joined"
    sources, sinks = (
        ("any of " if len(ends) > 1 else "") + listed(named(ends)) for ends in problem.named_ends()
    )
    return f"from {sources} to {sinks}"


def failing_text(problem: Problem) -> str:
    counts = ((problem.arc_count if problem.arcs_fail else 0, "arc"), (len(problem.failing_nodes), "node"))
    return " and ".join(counted(count, noun) for count, noun in counts if count) or "nothing"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def estimate_rows(problem: Problem, estimate: Estimate) -> list[tuple[str, str]]:
    used = "" if estimate.cuts is None else f", from {counted(estimate.cuts, 'cut')}"
    unfinished = " (unfinished)" if not estimate.exact and estimate.method != "bounds" else ""
    lower, upper = estimate.unreliability_lower, estimate.unreliability_upper
    if estimate.exact:
        unreliability, proven = f"{estimate.unreliability:.10g}", "none: the value is exact"
    else:
        unreliability = f"about {estimate.unreliability:.10g}, proven {interval(lower, upper, 10)}"
        proven = f"reliability proven {interval(estimate.lower, estimate.upper, 12)}"
    downtime = " to ".join(dict.fromkeys(duration(end * YEAR) for end in (lower, upper)))
    return [
        ("Reliability", estimate.reliability_text()),
        ("Unreliability", unreliability),
        ("Method", f"{estimate.method}{unfinished}{used}"),
        ("Interval", proven),
        ("Downtime", f"{downtime} a year, if the probabilities are availabilities"),
        ("Terminals", question_text(problem)),
    ]
