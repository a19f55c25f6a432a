"""The list of commands."""

from collections.abc import Callable
from typing import Annotated

import typer

from streamcut.base.version import __version__
from streamcut.cli import (
    cuts,
    estimates,
    improve,
    lives,
    networks,
    outages,
    paths,
    segments,
    services,
    views,
    years,
)
from streamcut.cli.options import with_network_options
from streamcut.cli.terminal import reporting_errors

EXAMPLES: dict[Callable[..., None], tuple[str, ...]] = {
    cuts.enum: ("enum bench:grid-5x5 --max-order 3 --format text", "enum net.yaml -o cuts.jsonl.gz --resume"),
    cuts.count: ("count bench:grid-8x8 --by-order",),
    estimates.reliability: ("reliability bench:arpanet --p 0.9",),
    estimates.importance: ("importance bench:fig1", "importance net.inp --by load --rate 0.5 --repair 12"),
    improve.improve: (
        "improve bench:arpanet --p 0.99 --budget 3",
        "improve net.inp --by load --rate 0.5 --repair 12 --candidates works.csv --budget 250000",
    ),
    estimates.supply: (
        "supply bench:grid-4x4 --rate 0.5 --repair 12",
        "supply net.inp --rate-per-km 0.1 --rate 0.5 --repair 12",
    ),
    outages.outages: ("outages bench:fig1 --max-order 2", "outages grid.json --own-devices --ratings"),
    services.services: ("services bench:arpanet --p 0.999 --routing protected --target 0.99999",),
    years.simulate: ("simulate bench:grid-4x4 --rate 0.5 --repair 12 --threshold 1",),
    lives.lifetime: ("lifetime bench:bridge --rate 0.5 --shape 3",),
    segments.segments: ("segments net.inp --devices valves.csv --arc P12",),
    paths.paths: ("paths bench:fig1 --sort probability --limit 5",),
    paths.polynomial: ("polynomial bench:bridge",),
    networks.info: ("info links.xlsx",),
    networks.convert: ("convert bench:fig1 fig1.yaml",),
    views.draw: ("draw bench:fig1 --cut a1,a2 -o fig1.svg",),
    views.report: ("report bench:arpanet --p 0.99 -o arpanet.html",),
    networks.benchmarks: ("benchmarks",),
}


QUESTIONS = {
    "How reliable is it?": "reliability supply services simulate lifetime polynomial",
    "Where is it weak?": "outages importance segments enum count paths",
    "What should we do, and how do we show it?": "improve report draw",
    "What is in the file?": "info convert benchmarks",
}
_PANELS = {name: question for question, names in QUESTIONS.items() for name in names.split()}
_LIMITS, _JOINED = "max_hops max_length max_stretch", "terminals all_terminal separators"
_DEVICES, _INDICES = "devices own_devices switching", "momentary temporary"
_DEMAND, _CHANCES = "demand capacity capacity_column", "p q default_p node_p group_p p_column q_column"
_UNSERVED = {
    **dict.fromkeys(("enum", "count"), _INDICES),
    **dict.fromkeys(("reliability", "draw"), f"separators {_INDICES}"),
    "importance": "separators temporary",
    "improve": f"separators temporary {_DEMAND}",
    "report": "separators",
    "supply": f"{_JOINED} all_sinks {_DEMAND} {_LIMITS}",
    "segments": f"{_JOINED} all_sinks {_DEMAND} {_LIMITS} {_INDICES}",
    "outages": f"{_JOINED} all_sinks demand temporary",
    "simulate": f"{_JOINED} all_sinks demand temporary {_CHANCES} mission shape",
    "services": f"source sink {_JOINED} all_sinks {_DEMAND} {_DEVICES} {_INDICES}",
    "lifetime": f"separators {_CHANCES} repair node_repair mission switching {_INDICES} {_LIMITS}",
    "paths": f"{_JOINED} groups group_p {_DEVICES} {_INDICES}",
    "polynomial": f"separators groups group_p {_DEMAND} {_DEVICES} {_INDICES} {_LIMITS}",
    "convert": f"separators demand switching {_INDICES} {_LIMITS}",
}


def new_app(first_argument: str = "") -> typer.Typer:
    """If the argument names a command, the app has no other. Declaring all is a sixth of a short run."""
    app = typer.Typer(
        callback=streamcut,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        epilog=_epilog("enum bench:fig1 | head", "reliability net.csv --source plant --sink town --p 0.99"),
    )
    named = [command for command in EXAMPLES if command.__name__ == first_argument]
    for command in named or sorted(EXAMPLES, key=lambda command: list(_PANELS).index(command.__name__)):
        unserved = _UNSERVED.get(name := command.__name__, "").split()
        run = command if command is networks.benchmarks else with_network_options(command, unserved)
        app.command(epilog=_epilog(*EXAMPLES[command]), rich_help_panel=_PANELS[name])(reporting_errors(run))
    return app


def _epilog(*lines: str) -> str:
    return "\n\n".join(
        ["Examples:" if len(lines) > 1 else "Example:", *(f"streamcut {line}" for line in lines)]
    )


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"streamcut {__version__}")
        raise typer.Exit


def streamcut(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Stream the minimal cuts of a network, and compute its reliability."""
