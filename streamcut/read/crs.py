"""`--crs`: the coordinate system of a network whose file names none."""

from typing import Any

import attrs

from streamcut.base.errors import StreamcutError, require, shown
from streamcut.base.spelling import option
from streamcut.model.network import Network


def crs_named(name: Any) -> Any:
    pyproj = require("pyproj", "gis", option.crs)
    try:
        return pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError:
        raise StreamcutError(
            f"{option.crs} is {shown(name)}, which is no coordinate system. Write it as in EPSG:2229."
        ) from None


def with_crs(network: Network, name: Any) -> Network:
    reading = network.reading
    crs = crs_named(name)
    if not (network.positions or reading.lines):
        raise StreamcutError(
            f"{reading.origin}: it has no coordinates for {option.crs} to apply to. Drop it."
        )
    if network.format == "gis" and reading.crs and crs_named(reading.crs) != crs:
        raise StreamcutError(
            f"{reading.origin}: it names its own system, {shown(reading.crs)}. Drop {option.crs}."
        )
    return attrs.evolve(network, reading=attrs.evolve(reading, crs=crs.to_string()))
