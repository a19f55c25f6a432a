"""`write_network`, and what `info` and `benchmarks` find."""

import os
from itertools import islice
from typing import Unpack

import attrs

from streamcut.api.calls import answer, declared
from streamcut.api.problem import load_problem
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.errors import check_whole
from streamcut.base.listener import current_listener
from streamcut.base.options import FilePath, ModelOptions
from streamcut.base.spelling import option
from streamcut.commands.table import CONVERT, INFO
from streamcut.model.network import Network
from streamcut.model.problem import Problem
from streamcut.read import builtin
from streamcut.read.load import load_network


@declared(CONVERT)
def write_network(
    network: NetworkLike,
    path: FilePath,
    source: Ends = None,
    sink: Ends = None,
    **options: Unpack[ModelOptions],
) -> None:
    """Write the network in the format that the path's ending names, as `streamcut convert` does.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        path: It ends in .yaml, .json, .csv, .tsv, .edgelist, .graphml or .figure.
        source, sink: The terminals to store. By default only those that the network names.
        p, rate, repair, arc_data, devices: These, and the other figures that are given, are stored too.

    A StreamcutWarning names what the format cannot hold. It takes time in proportion to the network.

    >>> write_network([("plant", "town")], "link.yaml", "plant", "town", p=0.99)
    """
    from streamcut.write.convert import held_options, write_posed

    listener = current_listener()
    held = held_options(options, os.fspath(path), listener)
    write_posed(load_problem(network, source, sink, need_terminals=False, **held), os.fspath(path), listener)


@declared(INFO)
def look_over(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    explain: str | None = None,
    **options: Unpack[ModelOptions],
) -> Problem:
    """The problem with every doubt, also those that other commands keep until they use the data."""
    from streamcut.estimate.prove.notes import every_doubt

    problem = load_problem(network, source, sink, need_terminals=False, explain=explain, **options)
    if explain is not None:
        from streamcut.pose.explained import explained

        return answer(problem, problem, details=explained(problem, explain, options))
    problem = attrs.evolve(problem, notes=problem.noted(current_listener(), *every_doubt(problem)))
    return answer(problem, problem)


def list_built_in(limit: int | None = None) -> dict[str, tuple[Network | None, str]]:
    """By name, each built-in network and what it is. A family of them has no network."""
    found: dict[str, tuple[Network | None, str]] = {}
    for name, path in builtin.figures().items():
        found[builtin.PREFIX + name] = load_network(builtin.PREFIX + name, {}), builtin.description(path)
    for name, description in builtin.FAMILIES.items():
        found[builtin.PREFIX + name] = None, description
    check_whole(option.limit, limit, 0)
    return answer(dict(islice(found.items(), limit)), None)
