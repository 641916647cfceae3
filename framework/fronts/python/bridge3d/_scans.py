"""What an import is asked for, in the form that the core takes."""

from __future__ import annotations

import math
import numbers
import os
from typing import Any, Optional, Sequence

from bridge3d._document import attributes_of
from bridge3d.errors import InputError


class Request:
    def __init__(
        self, task: dict[str, Any], movable: Sequence[str] = (), fixed: Sequence[str] = (), skipped: Sequence[str] = ()
    ) -> None:
        self.resolution, self.tolerance = (_length(name, task.pop(name, None)) for name in ("resolution", "tolerance"))
        scale = task.pop("scale", None)
        self.scale = _numbers("scale", [scale] * 3 if isinstance(scale, numbers.Real) else scale, 3)
        if self.scale is not None and 0 in self.scale:
            raise InputError("scale: no factor may be 0")
        self.z_range, self.origin = (_numbers(name, task.pop(name, None), 2) for name in ("z_range", "origin"))
        self.level = bool(task.pop("level", False))
        self.crop = _numbers("crop", task.pop("crop", None), 4, 6)
        self.clear = [_numbers("each region of clear", region, 4, 6) for region in task.pop("clear", ())]
        self.up = task.pop("up", None)
        if self.up not in (None, "x", "y", "z"):
            raise InputError(f'up: expected "x", "y" or "z", not {self.up!r}')
        folders = task.pop("model_path", None) or []
        self.model_path = list(map(os.fsencode, [folders] if isinstance(folders, (str, os.PathLike)) else folders))
        self.task = attributes_of(task)
        self.movable, self.fixed, self.skipped = _names(movable), _names(fixed), _names(skipped)


def _numbers(name: str, values: Any, *counts: int) -> Optional[list[float]]:
    if values is None:
        return None
    try:
        result = [float(value) for value in values]
    except (TypeError, ValueError):
        result = []
    if len(result) not in counts or not all(map(math.isfinite, result)):
        raise InputError(f"{name}: expected {' or '.join(map(str, counts))} finite numbers, not {values!r}")
    return result


def _length(name: str, value: Any) -> Optional[float]:
    if value is not None and not (isinstance(value, numbers.Real) and 1e-4 <= float(value) <= 1e4):
        raise InputError(f"{name}: expected a length from 0.0001 to 10000, not {value!r}")
    return None if value is None else float(value)


def _names(names: Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _array(values: Any, number_type: str, what: str) -> Any:
    import numpy  # Only scans need it, and it is slow to load.

    try:
        if isinstance(values, numpy.ma.MaskedArray):
            values = numpy.where(values.mask, numpy.nan, values.data)
        return numpy.ascontiguousarray(values, dtype=number_type)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what}: expected an array of numbers: {error}") from None


def cloud_array(points: Any) -> Any:
    """An organised cloud, of rows by columns by 3, will do too."""
    array = _array(points, "float64", "points")
    if array.ndim < 2 or array.shape[-1] != 3:
        raise InputError(f"points: expected an array of N by 3, not one of the shape {array.shape}")
    return array.reshape(-1, 3)


def height_array(heights: Any, what: str = "heights") -> Any:
    array = _array(heights, "float32", what)
    if array.ndim != 2:
        raise InputError(f"{what}: expected an array of rows by columns, not one of the shape {array.shape}")
    return array


def occupancy(cells: Any, resolution: Any, origin: Any) -> tuple[Any, float, list[float]]:
    """The cells become 0 if free, 1 if unknown and 2 if occupied. The threshold is that of Nav2's map saver."""
    chances = height_array(cells, "cells")
    if (chances > 0).any() and not (chances > 1).any():
        raise InputError("cells: expected percentages, as in ROS, but none is above 1; multiply them by 100")
    states = (~(chances >= 0)).astype("uint8")
    states[chances >= 25] = 2
    if states.all():
        raise InputError("cells: none is free, which takes a value from 0 to 24")
    return (
        states,
        _length("resolution", resolution or 0) or 0,
        _numbers("origin", () if origin is None else origin, 3) or [],
    )
