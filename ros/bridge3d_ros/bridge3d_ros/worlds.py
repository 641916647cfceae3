"""The scene to plan in: that of a file, or one made of the latest map or cloud."""

from __future__ import annotations

import copy
import itertools
import math
from typing import Any, Iterator, Mapping, Optional, Sequence

import numpy as np
from nav_msgs.msg import OccupancyGrid
from sensor_msgs.msg import PointCloud2, PointField

from bridge3d import InputError, Scene, Solid
from bridge3d_ros.boxes import Box
from bridge3d_ros.geometry import Array, matrix_of, on_ground, rotation_by, yaw_of
from bridge3d_ros.parameters import Parameters, pairs

# The points of a block lie within this distance of its box.
SCATTER = 0.05

# Each robot's position, and its yaw in degrees.
Starts = Mapping[str, tuple[Array, float]]


class WorldSource:
    def __init__(self, parameters: Parameters) -> None:
        if bool(parameters.scene) == bool(parameters.robot):
            raise InputError("give either the parameter scene, or the parameter robot for a world from a map or cloud")
        self.file = Scene.load(parameters.scene) if parameters.scene else None
        self._likes = pairs("robot", parameters.robot) if "=" in parameters.robot else {"": parameters.robot}
        for like in () if self.file else self._likes.values():
            _step_of(like)
        self.robots = (list(self.file.robots) if self.file else list(self._likes)) or [""]
        #: The latest map or cloud, and its transform to the map frame.
        self.scan: Optional[tuple[Any, Array]] = None

    def scene(self, poses: Mapping[str, Array], blocks: Sequence[Box]) -> tuple[Scene, list[Solid]]:
        """With each robot at its pose; and its fixed solids. Where a map or a cloud shows a block, there is floor."""
        scene = copy.copy(self.file) if self.file else self._imported(blocks)
        solids = scene.check().solids
        starts = {name: (on_ground(solids, pose[:3, 3]), math.degrees(yaw_of(pose))) for name, pose in poses.items()}
        place = self._with_team if len(starts) > 1 and not self.file else _with_starts
        return place(scene, starts), [solid for solid in solids if solid.kind != "block"]

    def _with_team(self, scene: Scene, starts: Starts) -> Scene:
        """A map has no starts for a team to fall back on, so each member gets the nearest one that is accepted."""
        team = copy.copy(scene)
        team.clear("robot", "start", "goal")
        for name, (at, yaw) in starts.items():
            alone = copy.copy(scene)
            alone.robot.like = self._likes[name]
            start = next((near for near in _points_around(at, alone.robot.radius) if _accepts(alone, near)), at)
            team.add_robot(name, at=start, yaw_deg=yaw, like=self._likes[name])
        return team

    def _imported(self, blocks: Sequence[Box]) -> Scene:
        assert self.scan
        read = _scene_of_map if isinstance(self.scan[0], OccupancyGrid) else _scene_of_cloud
        # The detail that an import keeps must do for the robot that steps least.
        return read(*self.scan, blocks, min(self._likes.values(), key=_step_of))


def _with_starts(scene: Scene, starts: Starts) -> Scene:
    placed = copy.copy(scene)
    for name, (at, yaw) in starts.items():
        placed.set_start(at, yaw_deg=yaw, robot=name if len(starts) > 1 else None)
    if _is_sound(placed):
        return placed
    # One is a little too near a wall, say. The run's first report moves it from the scene's start, and snaps it.
    if len(starts) == 1:
        scene.set_start(on_ground(scene.check().solids, np.array([*(scene.start or ()), 0][:3])), yaw_deg=yaw)
    return scene


def _points_around(at: Array, distance: float) -> Iterator[Array]:
    """`at`, and then rings about it."""
    yield at
    for share, eighth in itertools.product((0.125, 0.25, 0.5, 1), range(8)):
        yield at + share * distance * rotation_by(eighth * math.pi / 4)[:, 0]


def _accepts(scene: Scene, start: Array) -> bool:
    scene.set_start(start)
    return _is_sound(scene)


def _is_sound(scene: Scene) -> bool:
    try:
        scene.check()
    except InputError:
        return False
    return True


def _step_of(like: str) -> float:
    robot = Scene().robot
    robot.like = like
    return robot.max_step


def _scene_of_map(grid: OccupancyGrid, to_map: Array, blocks: Sequence[Box], like: str) -> Scene:
    info = grid.info
    origin = to_map @ matrix_of(info.origin.position, info.origin.orientation, "the map's origin")
    if origin[2, 2] < 0.9999:
        raise InputError(f"the map, in the frame {grid.header.frame_id!r}, is not level")
    if len(grid.data) != info.width * info.height:
        raise InputError(f"the map has {len(grid.data)} cells, not {info.width} by {info.height}")
    cells = np.array(grid.data, dtype=np.int8).reshape(info.height, info.width)
    if blocks:
        rows, columns = np.nonzero(cells)
        middles = (np.stack([columns, rows], axis=1) + 0.5) * info.resolution @ origin[:3, :2].T + origin[:3, 3]
        for block in blocks:
            distances = block.distances(middles) / info.resolution
            # Cells that lie only along its sides are no image of it, but a wall that it stands against.
            covered = (distances < 0.5) & (distances < -1.5).any()
            cells[rows[covered], columns[covered]] = 0
    return Scene.from_occupancy(cells, info.resolution, (*origin[:2, 3], yaw_of(origin)), like=like)


def _scene_of_cloud(cloud: PointCloud2, to_map: Array, blocks: Sequence[Box], like: str) -> Scene:
    points = points_of(cloud) @ to_map[:3, :3].T + to_map[:3, 3]
    # A block hides the ground under it, so its points are dropped to the level of that around it.
    for block in sorted(blocks, key=lambda block: -float(block.at[2])):
        distances, heights = block.distances(points), points[:, 2] - block.at[2]
        around = heights[(distances > SCATTER) & (distances < 5 * SCATTER) & (np.abs(heights) < SCATTER)]
        inside = (distances <= SCATTER) & (heights > -SCATTER) & (heights < block.sides[2] + SCATTER)
        points[inside, 2] = block.at[2] + (np.median(around) if around.size else 0)
    return Scene.from_cloud(points, like=like)


def points_of(cloud: PointCloud2) -> Array:
    """Those that are finite."""
    formats = {PointField.FLOAT32: "f4", PointField.FLOAT64: "f8"}
    fields = {field.name: field for field in cloud.fields if field.datatype in formats}
    shape, strides = (cloud.height, cloud.width), (cloud.row_step, cloud.point_step)
    columns: list[Any] = []
    for axis in "xyz":
        if axis not in fields:
            raise InputError(f"the cloud has no floating-point field {axis!r}")
        number = (">" if cloud.is_bigendian else "<") + formats[fields[axis].datatype]
        try:
            columns.append(np.ndarray(shape, number, cloud.data, fields[axis].offset, strides).ravel())
        except (TypeError, ValueError):
            raise InputError(f"the cloud's {len(cloud.data)} bytes do not hold its {shape} points") from None
    points = np.stack(columns, axis=1).astype(float)
    return np.asarray(points[np.isfinite(points).all(axis=1)])
