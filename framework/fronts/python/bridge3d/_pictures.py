"""Replays in notebooks, and files."""

import html
import os

from bridge3d import _core
from bridge3d._document import PathLike


def inline(page: str) -> str:
    """A whole page as a frame, which keeps its styles and scripts apart from the notebook's."""
    style = "width: 100%; height: 560px; border: 0"
    return f'<iframe title="bridge3d" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def suffix_of(path: PathLike) -> str:
    return os.path.splitext(path)[1].lower()


def write(path: PathLike, text: str) -> None:
    """Whole or not at all."""
    _core.write_file(os.fsencode(path), text)
