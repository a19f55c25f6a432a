"""The printouts of `info` and `benchmarks`."""

from streamcut.api.calls import Answer
from streamcut.base.quoting import aligned
from streamcut.view.printouts.printout import Printout, Wish


def of_info(answer: Answer, wish: Wish) -> Printout:
    from streamcut.view.facts import fact_rows, facts

    if wish.format == "json":
        return Printout(record=facts(answer.problem))
    return Printout(fact_rows(answer.problem))


def of_built_in(answer: Answer, wish: Wish) -> Printout:
    rows = [("network", "nodes", "arcs", "what it is")]
    for name, (network, description) in answer.result.items():
        nodes = str(len(network.nodes)) if network else ""
        arcs = str(len(network.arcs)) if network else ""
        rows.append((name, nodes, arcs, description))
    return Printout(text=aligned(rows))
