"""Stream the minimal cuts of a network, and compute its reliability."""

import importlib
from importlib.machinery import PathFinder
from typing import TYPE_CHECKING, Any

from streamcut.base.version import __version__ as __version__

if TYPE_CHECKING:
    from streamcut.api.batches import stream_batches
    from streamcut.api.counts import count_mcs, count_mps
    from streamcut.api.cuts import save_mcs, stream_mcs
    from streamcut.api.estimators import IET, Bounds
    from streamcut.api.importance import importance
    from streamcut.api.improvements import improve
    from streamcut.api.lists import check_cuts, read_cuts
    from streamcut.api.lives import lifetime, reliability_function
    from streamcut.api.networks import write_network
    from streamcut.api.outages import outages
    from streamcut.api.paths import reliability_polynomial, stream_mps
    from streamcut.api.problem import read_network
    from streamcut.api.reliability import reliability
    from streamcut.api.segments import segments
    from streamcut.api.services import services
    from streamcut.api.supply import supply
    from streamcut.api.write import write_cuts
    from streamcut.api.years import simulate
    from streamcut.base.errors import StreamcutError, StreamcutWarning
    from streamcut.model.cut import MinimalCut
    from streamcut.model.estimate import Estimate, Importance, Supply
    from streamcut.model.network import Arc, Network
    from streamcut.model.path import MinimalPath
    from streamcut.view.public import draw, report


__all__ = [
    "IET",
    "Arc",
    "Bounds",
    "Estimate",
    "Importance",
    "MinimalCut",
    "MinimalPath",
    "Network",
    "StreamcutError",
    "StreamcutWarning",
    "Supply",
    "check_cuts",
    "count_mcs",
    "count_mps",
    "draw",
    "importance",
    "improve",
    "lifetime",
    "outages",
    "read_cuts",
    "read_network",
    "reliability",
    "reliability_function",
    "reliability_polynomial",
    "report",
    "save_mcs",
    "segments",
    "services",
    "simulate",
    "stream_batches",
    "stream_mcs",
    "stream_mps",
    "supply",
    "write_cuts",
    "write_network",
]

_kernel = PathFinder.find_spec("memory", [f"{__path__[0]}/kernels"])
if _kernel and str(_kernel.origin).endswith(".py"):
    raise ImportError(
        f"Python found streamcut's source at {__path__[0]}, where it is not compiled. "
        "Start Python outside the checkout, or run in it: pip install -e ."
    )

# Each name is imported when first used, so that a command loads only what it runs.
_HOMES = {
    name: home
    for home, names in {
        "api.batches": "stream_batches",
        "api.counts": "count_mcs count_mps",
        "api.cuts": "save_mcs stream_mcs",
        "api.importance": "importance",
        "api.reliability": "reliability",
        "api.segments": "segments",
        "api.supply": "supply",
        "api.estimators": "IET Bounds",
        "api.improvements": "improve",
        "api.outages": "outages",
        "api.services": "services",
        "api.years": "simulate",
        "api.lists": "check_cuts read_cuts",
        "api.lives": "lifetime reliability_function",
        "api.networks": "write_network",
        "view.public": "draw report",
        "api.paths": "reliability_polynomial stream_mps",
        "api.problem": "read_network",
        "api.write": "write_cuts",
        "model.cut": "MinimalCut",
        "model.path": "MinimalPath",
        "base.errors": "StreamcutError StreamcutWarning",
        "model.estimate": "Estimate Importance Supply",
        "model.network": "Arc Network",
    }.items()
    for name in names.split()
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'streamcut' has no attribute {name!r}")
    globals()[name] = value = getattr(importlib.import_module(f"streamcut.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
