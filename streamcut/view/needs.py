"""What pictures and reports need before their modules load."""

from streamcut.base.errors import require
from streamcut.model.network import Network
from streamcut.write.output import check_writable

VIEW_TIME_LIMIT = 20.0  # seconds


def require_plot(command: str) -> None:
    for module in ("matplotlib", "networkx", "scipy", "jinja2"):
        require(module, "plot", command)


def check_chart(path: str, network: Network) -> None:
    """What could not be drawn is refused before the work."""
    require_plot("A picture")
    check_writable(path, network)
