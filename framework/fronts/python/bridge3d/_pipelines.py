"""Loads pipelines, and keeps them: loading takes longer than most plans do."""

from __future__ import annotations

import functools
import numbers
import operator
import os
from typing import Any, Mapping, Optional, Sequence

from bridge3d import _core
from bridge3d._document import PathLike, spelled
from bridge3d.errors import InputError

Settings = Optional[Mapping[str, Any]]


@functools.lru_cache(maxsize=64)
def _loaded(
    config: Optional[bytes], settings: tuple[str, ...], folders: tuple[bytes, ...], with_executor: bool, state: object
) -> _core.Pipeline:
    return _core.Pipeline(config, list(settings), list(folders), with_executor)


def _stamp(path: bytes) -> object:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


def pipeline_for(
    config: Optional[PathLike], settings: Settings, plugin_path: Sequence[PathLike], with_executor: bool = False
) -> _core.Pipeline:
    if isinstance(plugin_path, (str, os.PathLike)):
        plugin_path = [plugin_path]
    file = None if config is None else os.fsencode(config)
    overrides = tuple(f"{key}={'none' if value is None else spelled(value)}" for key, value in (settings or {}).items())
    # What else decides which files are meant.
    state = (os.getcwd(), os.environ.get("BRIDGE3D_PLUGIN_PATH"), file and _stamp(file))
    return _loaded(file, overrides, tuple(map(os.fsencode, plugin_path)), with_executor, state)


def search_changes(seed: Any, time_limit: Any) -> tuple[Optional[int], Optional[float]]:
    if seed is not None and not (isinstance(seed, numbers.Integral) and 0 <= operator.index(seed) < 2**63):
        raise InputError(f"seed: expected a whole number from 0 to 2**63 - 1, not {seed!r}")
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and float(time_limit) >= 0):
        raise InputError(f"time_limit: expected 0 or more seconds, not {time_limit!r}")
    return None if seed is None else int(seed), None if time_limit is None else float(time_limit)
