"""The task without its geometry, as a `SymbolicPlanner` gets it. Spots go by their index.

The robot can stand on a region, and on a site that holds a block. It follows a link if it can stand on both ends and no
spot in `blocked_by` holds a block. A move picks a block from one of its spot's `access` entries, and places it on a
spot that accepts it. The task is done when the robot can get to `goal` with empty hands.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Optional, Sequence

from bridge3d import _core
from bridge3d.world import Point

# A block, and the spot that it goes to.
Move = tuple[str, int]


@dataclass(frozen=True)
class Access:
    """A spot to stand on while handling a block, usable while no spot in `blocked_by` holds one."""

    spot: int
    blocked_by: tuple[int, ...]


@dataclass(frozen=True)
class Spot:
    """A "region" of a fixed surface, a "site" with room for one block, or "parking" for any number."""

    kind: str
    surface: str
    position: Point
    gap: Optional[tuple[str, str]]
    accepts: list[str]
    access: list[Access]
    crowded_by: tuple[int, ...]


@dataclass(frozen=True)
class Link:
    start: int
    end: int
    blocked_by: tuple[int, ...]


@dataclass(frozen=True)
class Failure:
    """Earlier advice that could not be followed. The spots and links already allow for it."""

    block: str
    plane: str
    gap: Optional[tuple[str, str]]
    reason: str


@dataclass(frozen=True)
class SymbolicProblem:
    """`blocks` gives each block's spot, or None for the one in hand, which the first move must place."""

    spots: list[Spot]
    links: list[Link]
    blocks: dict[str, Optional[int]]
    start: int
    goal: int
    failures: list[Failure]
    seconds_left: float
    _problem: _core.Problem = field(repr=False)

    def allows(self, moves: Sequence[Move]) -> bool:
        """Whether the moves can be made, one after another."""
        return self._problem.replay(list(moves))[0] == len(moves)

    def is_solved_by(self, moves: Sequence[Move]) -> bool:
        """Whether they can, and the robot then gets to the goal."""
        return self._problem.replay(list(moves))[1]
