"""`read_network`, and the first step of every other function: from its arguments to a `Problem`."""

from typing import Any, Unpack, cast

import attrs

from streamcut.api.calls import declared
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.assumptions import current_asking
from streamcut.base.bulk import collector_paused
from streamcut.base.errors import StreamcutError
from streamcut.base.listener import current_listener
from streamcut.base.notes import refuse_warnings
from streamcut.base.options import NetworkOptions, Question, ReadOptions, part_of
from streamcut.base.spelling import flag, option
from streamcut.commands.table import INFO
from streamcut.model.network import Network
from streamcut.model.problem import Problem
from streamcut.pose.problem import pose
from streamcut.read.load import load_network
from streamcut.read.tables.chosen import check_met


@declared(attrs.evolve(INFO, name="read_network"))
def read_network(network: NetworkLike, **options: Unpack[NetworkOptions]) -> Network:
    """Read a network once, to look at it or to ask it several questions.

    Args:
        network: A path, `-` for standard input, a `bench:` name, a graph, a table, a matrix or tuples.
        input_format: The file's format, where its ending and its content do not tell.
        directed: True makes every arc one-way, and False two-way.
        arc_data, node_data, groups, devices: Tables to join to it, or lists of them. A later one outranks an
            earlier.
        strict: Raise StreamcutError in place of any warning.

    What was guessed or ignored is in the result's `notes`. Time and memory are in proportion to the input.
    formats/README.md describes the formats.

    >>> read_network("bench:fig1")
    <Network 'fig1': 7 nodes, 12 arcs>
    """
    read = read_and_tell(network, options)
    return attrs.evolve(read, reading=attrs.evolve(read.reading, hashes=dict(current_asking().files)))


def read_and_tell(network: NetworkLike, options: Any, more_tables: bool = False) -> Network:
    """If `more_tables` are to be read, `columns` may name headings that only those have."""
    reading = part_of(options, ReadOptions)
    asking = current_asking()
    if isinstance(network, Network):
        asking.files.update(network.reading.hashes)
    if options.get("explain") is not None:
        reading["explain"] = options["explain"]
    read = load_network(network, reading)
    if not more_tables:
        check_met(reading, read.reading.chosen)
    if read.reading.strict:
        refuse_warnings(read.notes)
    told_already = len(network.notes) if isinstance(network, Network) else 0
    current_listener().note(*read.notes[told_already:])
    return attrs.evolve(read, notes=(*read.notes, *asking.notes)) if asking.notes else read


def load_problem(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    need_terminals: bool = True,
    more_tables: bool = False,
    **options: Any,
) -> Problem:
    """Read the network and pose the question, with a note of each guess. Other options are passed over."""
    with collector_paused():
        read = read_and_tell(network, options, more_tables)
        problem = pose(read, source, sink, cast(Question, options), need_terminals)
    problem.network.reading.tell(current_listener(), *problem.notes)
    return problem


def is_a_list_alone(network: object, cuts: object, serves_both: bool = False) -> bool:
    if network is None and cuts is None:
        raise StreamcutError(f"there is no network. Give one, or a list of cuts with {flag.cuts}.")
    if network is not None and cuts is not None and not serves_both:
        raise StreamcutError(
            f"here {option.cuts} stands in place of a network. Drop one, or compare the two with check."
        )
    return network is None


def load_supply(
    network: NetworkLike, source: Ends, sink: Ends, options: Any, more_tables: bool = False
) -> Problem:
    """The question of `supply`: every sink, by default every node, must be reached."""
    return load_problem(network, source, sink, True, more_tables, **(options | {"all_sinks": True}))
