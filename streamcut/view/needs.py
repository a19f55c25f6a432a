"""What pictures and reports need before their modules load."""

from streamcut.base.errors import require
from streamcut.model.network import Network
from streamcut.write.output import check_writable, ending_of

VIEW_TIME_LIMIT = 20.0  # seconds


def require_plot(command: str) -> None:
    for module in ("matplotlib", "networkx", "scipy", "jinja2"):
        require(module, "plot", command)


def picture_format(path: str | None, network: Network) -> str | None:
    """If the path names a picture. What could not be drawn is refused before the work."""
    if (format := ending_of(path)[0].removeprefix(".")) not in ("svg", "png", "pdf"):
        return None
    require_plot("A picture")
    check_writable(path, network)
    return format
