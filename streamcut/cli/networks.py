"""The commands `info`, `convert` and `benchmarks`."""

from typing import Annotated

import typer

from streamcut.base import quoting
from streamcut.cli.options import AsJson, Request
from streamcut.cli.terminal import show


def info(request: Request, as_json: AsJson = False) -> None:
    """Say what was read: the size, the terminals, the format and every doubt. Run it first."""
    import attrs

    from streamcut.view.facts import every_doubt, fact_rows, facts

    request = request._replace(quiet=request.quiet or not as_json)
    problem = request.problem(need_terminals=False)
    problem = attrs.evolve(problem, notes=problem.noted(request.terminal, *every_doubt(problem)))
    show(quoting.as_json(facts(problem), spaced=True) if as_json else quoting.aligned(fact_rows(problem)))


def convert(
    request: Request,
    out: Annotated[
        str,
        typer.Argument(
            metavar="OUT", help="Ends in .yaml, .edgelist, .csv, .tsv, .figure, .graphml or .json."
        ),
    ],
) -> None:
    """Write the network in another format, with the terminals and probabilities given here."""
    from streamcut.write.convert import held_options, write_posed

    request = request._replace(model=held_options(request.model, out, request.terminal))
    write_posed(request.problem(need_terminals=False), out, request.terminal)


def benchmarks() -> None:
    """List the built-in networks."""
    from streamcut.read import builtin
    from streamcut.read.load import load_network

    rows = [("network", "nodes", "arcs", "what it is")]
    for name, path in builtin.figures().items():
        network = load_network(builtin.PREFIX + name, {})
        rows.append(
            (
                builtin.PREFIX + name,
                str(len(network.nodes)),
                str(len(network.arcs)),
                builtin.description(path),
            )
        )
    rows += [(builtin.PREFIX + name, "", "", text) for name, text in builtin.FAMILIES.items()]
    show(quoting.aligned(rows))
