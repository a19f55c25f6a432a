"""Metres on the ground, from coordinates in any system."""

from typing import Any

import numpy
import pyproj

Array = Any


class Ground:
    """Points are rows of x and y. With no coordinate system, a unit is taken for a metre."""

    def __init__(self, crs: Any, points: Array) -> None:
        self.crs = crs
        self.is_on_earth = bool(crs and crs.geodetic_crs and (crs.is_geographic or crs.is_projected))
        self.unit = crs.axis_info[0].unit_conversion_factor if crs and crs.axis_info else 1.0
        if self.is_on_earth:
            self.ellipsoid = crs.get_geod()
            self.to_angles = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
            self.degrees = numpy.degrees(
                crs.geodetic_crs.axis_info[0].unit_conversion_factor
            )  # in an angle's unit
        # A stretch that makes the middle of the drawing true in shape, and keeps its lines straight.
        self.stretch = self.scales(numpy.median(points, axis=0, keepdims=True))[0]

    def distances(self, starts: Array, ends: Array) -> Array:
        if not self.is_on_earth:
            return numpy.hypot(*(ends - starts).T) * self.unit
        both = numpy.concatenate([starts, ends])
        x, y = (numpy.asarray(angles) * self.degrees for angles in self.to_angles.transform(*both.T.tolist()))
        count = len(starts)
        return numpy.asarray(
            self.ellipsoid.inv(*(array.tolist() for array in (x[:count], y[:count], x[count:], y[count:])))[2]
        )

    def scales(self, points: Array) -> Array:
        """At each point, the metres in a unit of x and in one of y."""
        step = 1e-5 if self.is_on_earth and self.crs.is_geographic else 1.0
        towards_middle = numpy.where(points > 0, -step, step)
        return numpy.column_stack(
            [self.distances(points, points + towards_middle * axis) / step for axis in numpy.eye(2)]
        )

    def text(self, point: Array) -> str:
        digits = 7 if self.stretch[1] > 1000 or not self.crs else 2
        return "({}, {})".format(*(f"{round(float(value), digits):.15g}" for value in point))
