"""Scenes: read from a file, imported, or built up in code."""

from __future__ import annotations

import copy
import os
from typing import TYPE_CHECKING, Any, Iterable, Iterator, Optional, Sequence

from bridge3d import _core, _pictures, _scans
from bridge3d._document import Element, Field, PathLike, attributes_of, corners_in, element, flag_in, numbers_in
from bridge3d.errors import InputError
from bridge3d.robot import Robot
from bridge3d.world import World

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Numbers = Iterable[float]
Outline = Iterable[Iterable[float]]

_SOLIDS = ("plane", "ramp", "obstacle", "block")


class Item:
    """A plane, ramp, obstacle, block or goal, with the attributes of a scene file. One that is not given is None."""

    __slots__ = ("_element", "_scene")

    name: Field[str] = Field()
    at: Field[Optional[tuple[float, ...]]] = Field(numbers_in)
    on: Field[Optional[str]] = Field()
    yaw_deg: Field[Optional[float]] = Field(float)
    size: Field[Optional[tuple[float, ...]]] = Field(numbers_in)
    x: Field[Optional[tuple[float, ...]]] = Field(numbers_in)
    y: Field[Optional[tuple[float, ...]]] = Field(numbers_in)
    outline: Field[Optional[list[tuple[float, float]]]] = Field(corners_in)
    height: Field[Optional[float]] = Field(float)
    top: Field[Optional[float]] = Field(float)
    bottom: Field[Optional[float]] = Field(float)
    slope: Field[Optional[tuple[float, ...]]] = Field(numbers_in)
    from_: Field[Optional[tuple[float, ...]]] = Field(numbers_in)
    to: Field[Optional[tuple[float, ...]]] = Field(numbers_in)
    width: Field[Optional[float]] = Field(float)
    mass: Field[Optional[float]] = Field(float)
    max_load: Field[Optional[float]] = Field(float)
    upright: Field[Optional[bool]] = Field(flag_in)
    wedge: Field[Optional[bool]] = Field(flag_in)
    robot: Field[Optional[str]] = Field()
    block: Field[Optional[str]] = Field()
    radius: Field[Optional[float]] = Field(float)

    def __init__(self, given: Element, scene: Scene) -> None:
        self._element = given
        self._scene = scene

    @property
    def kind(self) -> str:
        """The name of its element, such as "block"."""
        return self._element.tag

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name or self.at!r}>"

    def _get(self, name: str) -> Any:
        return self._element.get(name)

    def _set(self, name: str, value: Any) -> None:
        given = attributes_of({name: value})
        self._element.attributes.pop(name, None)
        self._element.attributes.update(given)
        if name == "at" and len(numbers_in(self._element.get("at") or "")) == 3:
            self._element.attributes.pop("on", None)
        self._scene._changed()


class Scene:
    """Planes, blocks, robots, starts and goals. Keywords are the attributes of a scene file, with `_` for `-`.

    A scene is checked when it is used, so it may be built in any order. An `InputError` then gives the line of the
    file, or of your code, that each fault came from.
    """

    # So a misspelt attribute is an error.
    __slots__ = ("_root", "_file", "_worlds", "import_summary", "__weakref__")

    def __init__(self, name: str = "scene") -> None:
        self._root = element("scene", version="1", name=name)
        self._file = b""  # Its meshes are looked for beside it.
        self._worlds: dict[Optional[_core.Pipeline], _core.World] = {}
        #: What an import kept, approximated, skipped and chose.
        self.import_summary: Optional[str] = None

    @classmethod
    def load(cls, path: PathLike) -> Scene:
        """Reads and checks a scene file. What it includes becomes part of it."""
        scene = cls._of(_core.read_xml(os.fsencode(path), Element), os.fsencode(os.path.abspath(path)))
        _pictures.note_loaded(path, "scene")
        return scene

    @classmethod
    def from_xml(cls, text: str) -> Scene:
        """The same for a file's text."""
        return cls._of(_core.parse_xml(text, "scene", Element), b"scene")

    @classmethod
    def from_file(
        cls,
        path: PathLike,
        *,
        movable: Sequence[str] = (),
        fixed: Sequence[str] = (),
        skip: Sequence[str] = (),
        **task: Any,
    ) -> Scene:
        """Imports a simulator's world, a mesh, a cloud or a map, as `bridge3d import` does.

        `task` holds its other flags, such as `start`, `goal`, `resolution`, `scale` and the robot's attributes.
        """
        return cls._imported(_core.import_file(os.fsencode(path), _scans.Request(task, movable, fixed, skip)))

    @classmethod
    def from_cloud(cls, points: ArrayLike, **task: Any) -> Scene:
        """The surfaces of a point cloud, an array of N by 3. `task` is as for `from_file`."""
        return cls._imported(_core.import_cloud(_scans.cloud_array(points), _scans.Request(task)))

    @classmethod
    def from_heights(
        cls, heights: ArrayLike, resolution: float, origin: tuple[float, float] = (0, 0), **task: Any
    ) -> Scene:
        """The surfaces of a height map, in which NaN is unknown. `task` is as for `from_file`.

        `heights[row, column]` is the cell whose lower left corner is `origin + (column, row) * resolution`.
        """
        request = _scans.Request({**task, "resolution": resolution or 0, "origin": origin})
        return cls._imported(_core.import_heights(_scans.height_array(heights), request))

    @classmethod
    def from_occupancy(cls, cells: ArrayLike, resolution: float, origin: Numbers = (0, 0, 0), **task: Any) -> Scene:
        """The floor and walls of a ROS occupancy grid, laid out as for `from_heights`. `origin` is x, y and yaw.

        A cell from 0 to 24 is floor, a higher one a wall, and any other unknown. `task` is as for `from_file`.
        """
        return cls._imported(_core.import_occupancy(*_scans.occupancy(cells, resolution, origin), _scans.Request(task)))

    def save(self, path: PathLike) -> None:
        """Checks the scene and writes its file; or, if the name ends in .html or .svg, its picture."""
        world = self._checked()
        pictures = {".html": world.page, ".svg": world.storyboard}
        folder = os.fsencode(os.path.dirname(os.path.abspath(path)))
        _pictures.write(path, pictures.get(_pictures.suffix_of(path), lambda: world.xml(folder))(), "scene")

    def to_xml(self) -> str:
        """The text of its file, once it is checked."""
        return self._checked().xml(b"")

    def check(self) -> World:
        """Raises `InputError` with every fault of the scene, or gives its solids as they stand."""
        return World(self._checked())

    @property
    def name(self) -> str:
        return self._root.get("name") or os.fsdecode(os.path.splitext(os.path.basename(self._file))[0])

    @name.setter
    def name(self, name: str) -> None:
        self._root.attributes.update(attributes_of({"name": name}))
        self._changed()

    @property
    def robot(self) -> Robot:
        """The only robot. With several, this raises `InputError`; so do `start` and `goal`, if there are several."""
        return Robot(self._single("robot") or self._add(element("robot")), self._changed)

    @property
    def robots(self) -> dict[str, Robot]:
        """By name, which is "" for a lone robot that has none."""
        return {robot.get("name") or "": Robot(robot, self._changed) for robot in self._all("robot")}

    @property
    def goals(self) -> list[Item]:
        """Those of all robots and blocks, in their order."""
        return [Item(goal, self) for goal in self._all("goal")]

    @property
    def start(self) -> Optional[Numbers]:
        """Where the robot stands, as it was given."""
        return self._position("start")

    @start.setter
    def start(self, at: Numbers) -> None:
        self._move("start", at)

    @property
    def goal(self) -> Optional[Numbers]:
        """Where it must get to, as it was given. Setting it keeps the goal's radius."""
        return self._position("goal")

    @goal.setter
    def goal(self, at: Numbers) -> None:
        self._move("goal", at)

    def set_start(
        self, at: Numbers, *, on: Optional[str] = None, yaw_deg: Optional[float] = None, robot: Optional[str] = None
    ) -> None:
        """`at` is x, y and z; or x and y, with the surface that it is `on`. In a team, name the `robot`."""
        self._replace(element("start", robot=robot, at=at, on=on, yaw_deg=yaw_deg))

    def set_goal(
        self, at: Numbers, *, on: Optional[str] = None, radius: Optional[float] = None, robot: Optional[str] = None
    ) -> None:
        """Takes the place of all the goals of a robot. The arguments are as for `set_start`."""
        self._replace(element("goal", robot=robot, at=at, on=on, radius=radius))

    def add_robot(
        self, name: str, *, at: Numbers, on: Optional[str] = None, yaw_deg: Optional[float] = None, **limits: Any
    ) -> Robot:
        """One more robot, with its start. `limits` are as for `Robot.update`."""
        added = element("robot", name=name)
        robot = Robot(added, self._changed)
        robot.update(**limits)
        self._root.children = [child for child in self._root.children if child.tag != "robot" or child.attributes]
        self._add(added)
        self._add(element("start", robot=name, at=at, on=on, yaw_deg=yaw_deg))
        return robot

    def add_goal(
        self,
        at: Numbers,
        *,
        on: Optional[str] = None,
        radius: Optional[float] = None,
        robot: Optional[str] = None,
        block: Optional[str] = None,
    ) -> Item:
        """A place that a robot visits after its earlier goals, or where a `block` must end."""
        return Item(self._add(element("goal", robot=robot, block=block, at=at, on=on, radius=radius)), self)

    def clear(self, *kinds: str) -> None:
        """Takes out every element of those kinds, such as "goal"."""
        self._root.children = [child for child in self._root.children if child.tag not in kinds]
        self._changed()

    def add_plane(
        self,
        name: str,
        *,
        top: float,
        x: Optional[Numbers] = None,
        y: Optional[Numbers] = None,
        outline: Optional[Outline] = None,
        holes: Iterable[Outline] = (),
        bottom: Optional[float] = None,
        slope: Optional[Numbers] = None,
    ) -> Item:
        """A fixed prism whose top can be walked on, over the ranges `x` and `y` or an `outline`."""
        plane = element("plane", name=name, top=top, x=x, y=y, outline=outline, bottom=bottom, slope=slope)
        plane.children = [element("hole", outline=hole) for hole in holes]
        return Item(self._add(plane), self)

    def add_ramp(self, name: str, *, from_: Numbers, to: Numbers, width: float) -> Item:
        """A fixed wedge. `from_` and `to` are the middles of its ends."""
        return Item(self._add(element("ramp", name=name, from_=from_, to=to, width=width)), self)

    def add_obstacle(self, name: str, *, mesh: Optional[PathLike] = None, **shape: Any) -> Item:
        """A fixed solid that nobody stands on: a prism, given as a plane is; or a `mesh`, with its `at` and angles."""
        holes = shape.pop("holes", ())
        obstacle = element("obstacle", name=name, mesh=mesh and os.path.abspath(mesh), **shape)
        obstacle.children = [element("hole", outline=hole) for hole in holes]
        return Item(self._add(obstacle), self)

    def add_block(
        self,
        name: str,
        *,
        at: Numbers,
        size: Optional[Numbers] = None,
        outline: Optional[Outline] = None,
        height: Optional[float] = None,
        on: Optional[str] = None,
        yaw_deg: Optional[float] = None,
        mass: Optional[float] = None,
        max_load: Optional[float] = None,
        upright: Optional[bool] = None,
        wedge: Optional[bool] = None,
    ) -> Item:
        """A movable prism: a box of a `size`, with `at` the centre of its base; or an `outline` and a `height`."""
        block = element("block", name=name, at=at, size=size, outline=outline, height=height, on=on, yaw_deg=yaw_deg)
        block.attributes.update(attributes_of({"mass": mass, "max_load": max_load, "upright": upright, "wedge": wedge}))
        return Item(self._add(block), self)

    @property
    def blocks(self) -> dict[str, Item]:
        return self._items(("block",))

    @property
    def planes(self) -> dict[str, Item]:
        return self._items(("plane",))

    def __getitem__(self, name: str) -> Item:
        return self._items(_SOLIDS)[name]

    def __contains__(self, name: object) -> bool:
        return name in self._items(_SOLIDS)

    def __iter__(self) -> Iterator[str]:
        return iter(self._items(_SOLIDS))

    def __delitem__(self, name: str) -> None:
        unwanted = self[name]._element
        self._root.children = [child for child in self._root.children if child is not unwanted]
        self._changed()

    def __repr__(self) -> str:
        return f"<Scene {self.name!r}: {len(self.planes)} planes, {len(self.blocks)} blocks>"

    def __getstate__(self) -> tuple[Optional[dict[str, Any]], dict[str, Any]]:
        slots = {"_root": self._root, "_file": self._file, "_worlds": {}, "import_summary": self.import_summary}
        return getattr(self, "__dict__", None), slots

    def __copy__(self) -> Scene:
        """Shares nothing: a change through one copy would not reach the checked world that the other keeps."""
        return copy.deepcopy(self)

    def _repr_html_(self) -> Optional[str]:
        """None, which a notebook takes as no picture, while the scene is not yet sound."""
        try:
            return _pictures.inline(self._checked().page())
        except ValueError:
            return None

    @classmethod
    def _of(cls, root: Element, file: bytes) -> Scene:
        scene = cls()
        scene._root, scene._file = root, file
        scene._checked()
        if scene._all("include"):
            scene._root = _core.with_includes(root, file, Element)
        return scene

    @classmethod
    def _imported(cls, result: tuple[_core.World, str]) -> Scene:
        scene = cls()
        scene._root = _core.parse_xml(result[0].xml(b""), "the imported scene", Element)
        scene._worlds[None], scene.import_summary = result
        return scene

    def _checked(self, pipeline: Optional[_core.Pipeline] = None) -> _core.World:
        """With the pipeline's robot over its own."""
        key = pipeline if pipeline is not None and pipeline.changes_robot() else None
        worlds = self._worlds
        world = worlds.get(key)
        if world is None:
            world = _core.check_scene(self._root, self._file, key)
            self._worlds = {None: worlds[None], key: world} if None in worlds else {key: world}
        return world

    def _changed(self) -> None:
        self._worlds = {}

    def _add(self, child: Element) -> Element:
        self._root.children.append(child)
        self._changed()
        return child

    def _all(self, tag: str) -> list[Element]:
        return [child for child in self._root.children if child.tag == tag]

    def _single(self, tag: str) -> Optional[Element]:
        found = [child for child in self._all(tag) if child.get("block") is None]
        if len(found) > 1:
            ways = {
                "robot": "`robots`",
                "start": "`set_start` with a robot",
                "goal": "`goals`, `set_goal` or `add_goal`",
            }
            raise InputError(f"the scene has several {tag}s; use {ways[tag]}")
        return found[0] if found else None

    def _replace(self, new: Element) -> None:
        is_team = len(self._all("robot")) > 1
        if is_team and new.get("robot") is None:
            raise InputError(f"the scene has several robots; say whose {new.tag} it is, with `robot`")

        def is_replaced(old: Element) -> bool:
            return old.tag == new.tag and not old.get("block") and (not is_team or old.get("robot") == new.get("robot"))

        self._root.children = [child for child in self._root.children if not is_replaced(child)]
        self._add(new)

    def _position(self, tag: str) -> Optional[Numbers]:
        given = self._single(tag)
        return None if given is None else Item(given, self).at

    def _move(self, tag: str, at: Numbers) -> None:
        Item(self._single(tag) or self._add(element(tag)), self).at = at

    def _items(self, tags: Sequence[str]) -> dict[str, Item]:
        return {child.get("name") or "": Item(child, self) for child in self._root.children if child.tag in tags}


def world_of(scene: Scene, pipeline: _core.Pipeline) -> _core.World:
    """The checked world, with the pipeline's robot over the scene's."""
    if not isinstance(scene, Scene):
        raise TypeError(f"scene: expected a Scene, such as Scene.load(path) gives, not {scene!r}")
    return scene._checked(pipeline)
