"""Stream the minimal cuts of a network, and compute its reliability."""

import importlib
from importlib.machinery import PathFinder
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from streamcut.api.cuts import stream_mcs
    from streamcut.estimate.bounds import Bounds
    from streamcut.estimate.count import count_mcs
    from streamcut.estimate.iet import IET
    from streamcut.estimate.importance import importance
    from streamcut.estimate.reliability import reliability
    from streamcut.model.cut import MinimalCut
    from streamcut.model.errors import StreamcutError, StreamcutWarning
    from streamcut.model.estimate import Estimate, Importance
    from streamcut.model.network import Arc, Network
    from streamcut.read.load import read_network
    from streamcut.runs.save import save_mcs
    from streamcut.write.cuts import write_cuts

__version__ = "0.2.0"
__all__ = [
    "IET",
    "Arc",
    "Bounds",
    "Estimate",
    "Importance",
    "MinimalCut",
    "Network",
    "StreamcutError",
    "StreamcutWarning",
    "count_mcs",
    "importance",
    "read_network",
    "reliability",
    "save_mcs",
    "stream_mcs",
    "write_cuts",
]

_kernel = PathFinder.find_spec("memory", [f"{__path__[0]}/kernels"])
if _kernel and str(_kernel.origin).endswith(".py"):
    raise ImportError(
        f"Python found streamcut's source at {__path__[0]}, where it is not compiled. "
        "Start Python outside the checkout, or run in it: pip install -e ."
    )

# Each name is imported when first used, so that a command loads only what it runs.
_HOMES = {
    "Arc": "model.network",
    "Bounds": "estimate.bounds",
    "Estimate": "model.estimate",
    "IET": "estimate.iet",
    "Importance": "model.estimate",
    "MinimalCut": "model.cut",
    "Network": "model.network",
    "StreamcutError": "model.errors",
    "StreamcutWarning": "model.errors",
    "count_mcs": "estimate.count",
    "importance": "estimate.importance",
    "read_network": "read.load",
    "reliability": "estimate.reliability",
    "save_mcs": "runs.save",
    "stream_mcs": "api.cuts",
    "write_cuts": "write.cuts",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'streamcut' has no attribute {name!r}")
    globals()[name] = value = getattr(importlib.import_module(f"streamcut.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
