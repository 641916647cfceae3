"""What an import is asked for, in the form that the core takes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Optional, Sequence

from bridge3d._document import Attribute, attributes_of
from bridge3d.errors import InputError


@dataclass
class Request:
    task: dict[str, Attribute]
    resolution: Optional[float]
    tolerance: Optional[float]
    movable: list[str]
    fixed: list[str]
    skipped: list[str]

    @classmethod
    def of(
        cls, task: dict[str, Any], movable: Sequence[str] = (), fixed: Sequence[str] = (), skipped: Sequence[str] = ()
    ) -> Request:
        resolution, tolerance = (task.pop(name, None) for name in ("resolution", "tolerance"))
        return cls(attributes_of(task), resolution, tolerance, _names(movable), _names(fixed), _names(skipped))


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


def height_array(heights: Any) -> Any:
    array = _array(heights, "float32", "heights")
    if array.ndim != 2:
        raise InputError(f"heights: expected an array of rows by columns, not one of the shape {array.shape}")
    return array
