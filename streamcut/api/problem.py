"""`read_network`, and the first step of every other function: from its arguments to a `Problem`."""

import inspect
from collections.abc import Callable, Mapping
from typing import TypeVar, Unpack, get_args

from streamcut.api.types import Ends, NetworkLike
from streamcut.base.bulk import collector_paused
from streamcut.base.listener import LIBRARY, Listener
from streamcut.base.notes import refuse_warnings
from streamcut.base.options import ModelOptions, ReadOptions, part_of
from streamcut.model.network import Network
from streamcut.model.problem import Problem
from streamcut.pose.problem import pose
from streamcut.read.load import load_network
from streamcut.read.tables.chosen import check_met

F = TypeVar("F", bound=Callable[..., object])
_DEFAULTS = {"algorithm": "grow", "stream_batches.algorithm": "auto", "jobs": 1, "seed": 0}


def showing_options(function: F) -> F:
    """Let `help` and notebooks show each keyword that `**options` stands for."""
    signature = inspect.signature(function)
    *own, options = signature.parameters.values()
    for name, hint in get_args(options.annotation)[0].__annotations__.items():
        kind = get_args(hint)[0]
        default = False if kind is bool else _DEFAULTS.get(f"{function.__name__}.{name}", _DEFAULTS.get(name))
        own.append(inspect.Parameter(name, options.KEYWORD_ONLY, default=default, annotation=kind))
    function.__signature__ = signature.replace(parameters=own)  # type: ignore[attr-defined]
    return function


def check_keywords(options: Mapping[str, object], group: type) -> None:
    for name in options.keys() - group.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")


@showing_options
def read_network(network: NetworkLike, **options: Unpack[ReadOptions]) -> Network:
    """Read a network once, to look at it or to ask it several questions.

    Args:
        network: A path, `-` for standard input, a `bench:` name, a graph, a table, a matrix or tuples.
            formats/README.md describes the formats.
        **options: How to read it, and the tables to join to it.

    What was guessed or ignored is in the result's `notes`. Time and memory are in proportion to the input.

    >>> read_network("bench:fig1")
    <Network 'fig1': 7 nodes, 12 arcs>
    """
    check_keywords(options, ReadOptions)
    return read_and_tell(network, options, LIBRARY)


def read_and_tell(
    network: NetworkLike, options: ReadOptions, listener: Listener, more_tables: bool = False
) -> Network:
    read = load_network(network, options)
    if not more_tables:
        check_met(options, read.reading.chosen)
    refuse_warnings(read.notes if read.reading.strict else ())
    listener.note(*read.notes[len(network.notes) if isinstance(network, Network) else 0 :])
    return read


def load_problem(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    need_terminals: bool = True,
    listener: Listener = LIBRARY,
    more_tables: bool = False,
    **options: Unpack[ModelOptions],
) -> Problem:
    """Read the network and pose the question, with a note of each guess. Commands come this way too.

    If `more_tables` are to be read, `columns` may name headings that only those have.
    """
    check_keywords({name: None for name in options if name != "ratings"}, ModelOptions)
    with collector_paused():
        problem = pose(
            read_and_tell(network, part_of(options, ReadOptions), listener, more_tables),
            source,
            sink,
            options,
            need_terminals,
        )
    problem.network.reading.tell(listener, *problem.notes)
    return problem
