"""Finding a plan, and judging one."""

from __future__ import annotations

import json
import os
from typing import Any, Mapping, Optional, Sequence, Union

from bridge3d import _core, _pictures
from bridge3d._document import PathLike
from bridge3d._pipelines import Settings, pipeline_for, search_changes
from bridge3d._stand_ins import StandIns
from bridge3d.driver import json_line
from bridge3d.plugins import Message, Plugins
from bridge3d.scene import Scene, world_of


class Plan:
    """The answer to a scene, as that scene was then. `print` gives the moves, and a notebook shows the replay."""

    def __init__(self, answer: _core.Answer) -> None:
        self._answer = answer
        #: Why a plan that was loaded is not valid. None if it is.
        self.fault: Optional[str] = None

    @classmethod
    def load(cls, scene: Scene, path: PathLike, config: Optional[PathLike] = None, **options: Any) -> Plan:
        """Reads a plan file and sets its `fault`, as `validate` finds it with `config` and the other options."""
        pipeline = pipeline_for(config, options.get("settings"), options.get("plugin_path", ()))
        loaded = cls(_core.read_plan(world_of(scene, pipeline), os.fsencode(path), pipeline))
        loaded.fault = validate(scene, loaded, config, **options) if loaded.solved else None
        _pictures.note_loaded(path, "plan")
        return loaded

    @property
    def status(self) -> str:
        """One of "solved", "infeasible" (it is proved that no plan exists) and "exhausted" (the budget ran out)."""
        return self._answer.status()

    @property
    def solved(self) -> bool:
        return self.status == "solved"

    @property
    def horizon(self) -> int:
        """How many places and pushes it has."""
        return self._answer.horizon()

    @property
    def lower_bound(self) -> Optional[int]:
        """It is proved that no plan has fewer moves. None if the plan file has no such bound."""
        return self.to_dict().get("lower_bound")

    @property
    def makespan(self) -> Optional[float]:
        """The seconds that the robot takes. Each of `steps` has its `begin` and `end`. None if it is not timed."""
        return self.to_dict().get("makespan")

    @property
    def clearance(self) -> Optional[float]:
        """How much larger all round the robot could be, and the plan still hold. None if the plan file does not say."""
        return self.to_dict().get("clearance")

    @property
    def remedies(self) -> list[Message]:
        """Changes that give a plan where there is none, as in the plan file: `[{"set": ["robot.max-step=0.45"]}]`."""
        return list(self.to_dict().get("remedies", []))

    @property
    def reason(self) -> Optional[str]:
        """Why there is no plan."""
        return None if self.solved else self._answer.reason()

    @property
    def seconds(self) -> float:
        """How long the planning took."""
        return self._answer.seconds()

    @property
    def steps(self) -> list[Message]:
        """As the plan file has them."""
        return list(self.to_dict().get("steps", []))

    def to_dict(self) -> dict[str, Any]:
        """All of the plan file, with the slack, the statistics and any explanation."""
        return dict(json.loads(self._answer.json()))

    def to_html(self) -> str:
        """A 3D replay: one page that needs nothing else."""
        return self._answer.page(self.fault or "")

    def to_svg(self) -> str:
        """A storyboard, with a panel for each move."""
        return self._answer.storyboard(self.fault or "")

    def save(self, path: PathLike) -> None:
        """Writes the plan file; or, if the name ends in .html or .svg, the replay or the storyboard."""
        pictures = {".html": self.to_html, ".svg": self.to_svg}
        _pictures.write(path, pictures.get(_pictures.suffix_of(path), self._answer.json)(), "plan")

    def __str__(self) -> str:
        lines = self._answer.words() if self.solved else [self._answer.reason()]
        return _core.printable("\n".join(lines + ([f"The plan is not valid: {self.fault}"] if self.fault else [])))

    def __repr__(self) -> str:
        return f"<Plan: {self.status}" + (f", horizon {self.horizon}>" if self.solved else ">")

    def _repr_html_(self) -> str:
        return _pictures.inline(self.to_html())


def plan(
    scene: Scene,
    config: Optional[PathLike] = None,
    *,
    seed: Optional[int] = None,
    time_limit: Optional[float] = None,
    settings: Settings = None,
    plugins: Plugins = (),
    plugin_path: Sequence[PathLike] = (),
) -> Plan:
    """Searches for a plan, and validates what it finds. Other threads run meanwhile, and Ctrl-C stops it.

    `config` is a pipeline's file, or a ready one's name. `settings` change it as `--set` does, as in
    `{"manip-reach.plugin": "helper"}`. `plugins`, written in Python, take the places of the pipeline's own. A dict
    of lists gives each robot of a team its own.
    """
    pipeline = pipeline_for(config, settings, plugin_path)
    stand_ins = StandIns(plugins)
    changes = search_changes(seed, time_limit)
    return Plan(stand_ins.call(_core.plan, world_of(scene, pipeline), pipeline, stand_ins, changes))


def validate(
    scene: Scene,
    plan: Union[Plan, Mapping[str, Any]],
    config: Optional[PathLike] = None,
    *,
    settings: Settings = None,
    plugins: Plugins = (),
    plugin_path: Sequence[PathLike] = (),
) -> Optional[str]:
    """Replays a plan, or a plan file's content, with the pipeline's body and arm. None if it is valid; else why not."""
    pipeline = pipeline_for(config, settings, plugin_path)
    stand_ins = StandIns(plugins)
    world = world_of(scene, pipeline)
    text = plan._answer.json() if isinstance(plan, Plan) else json_line(plan)
    return stand_ins.call(_core.validate, world, pipeline, stand_ins, text)
