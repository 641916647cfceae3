"""The closed loop."""

from __future__ import annotations

import json
import threading
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import Any, Callable, Iterable, Mapping, Optional, Sequence, TypeVar, Union

from bridge3d import _core, _pictures
from bridge3d._document import PathLike
from bridge3d._pipelines import Settings, pipeline_for, search_changes
from bridge3d._program import expose_scripts
from bridge3d._stand_ins import StandIns
from bridge3d.driver import json_line, reply_to
from bridge3d.errors import InputError
from bridge3d.planning import Plan
from bridge3d.plugins import Executor, Message, Plugins
from bridge3d.scene import Scene, world_of
from bridge3d.world import Stance, World

Result = TypeVar("Result")


class Run:
    """The closed loop, driven by the caller: it hands out one step, and takes one report.

        run = bridge3d.Run(scene)
        for step in run:
            run.report({"status": "done"})

    Steps and reports are the driver protocol's. After each report the plan is checked against what was seen, and
    repaired or replaced. `observed` is the reply to `start`: what the robot sees and holds before it sets out, its
    "noise" and its "features". The first plan starts from that. The other arguments are those of `plan`.

    A team is driven with `ready`, and its `observed` holds a reply for each robot by name.
    """

    _needs_pipelines_executor = False

    def __init__(
        self,
        scene: Scene,
        config: Optional[PathLike] = None,
        *,
        observed: Optional[Mapping[str, Any]] = None,
        seed: Optional[int] = None,
        time_limit: Optional[float] = None,
        settings: Settings = None,
        plugins: Plugins = (),
        plugin_path: Sequence[PathLike] = (),
    ) -> None:
        pipeline = pipeline_for(config, settings, plugin_path, self._needs_pipelines_executor)
        changes = search_changes(seed, time_limit)
        self._lock = threading.RLock()
        # By robot, as text: the step that is handed out is the caller's to change.
        self._under_way: dict[int, str] = {}
        self._stand_ins = StandIns(plugins)
        self._session = _core.Session(world_of(scene, pipeline), pipeline, self._stand_ins, changes)
        self._names = self._session.robots()
        self._set_out(observed or {})

    def ready(self) -> list[Message]:
        """Hands out, once, each step that now waits for nothing. In a team, each has the name of its "robot".

        It is empty while all that could go are under way. If the run ends then, halting those robots is up to you.
        """
        with self._lock:
            steps = dict(self._call(self._session.ready))
            self._under_way.update(steps)
        named = len(self._names) > 1
        return [{**json.loads(line), **({"robot": self._names[i]} if named else {})} for i, line in steps.items()]

    def next_step(self) -> Optional[Message]:
        """A lone robot's step to carry out now: the same until it is reported, and None once the run is over."""
        self._expect_one_robot("ready()")
        with self._lock:
            self.ready()
            return None if self.outcome else dict(json.loads(self._under_way[0]))

    def report(self, reply: Mapping[str, Any], robot: Optional[str] = None) -> None:
        """Says how a step went, and what was seen. A malformed reply raises `InputError`, and changes nothing.

        In a team, name the `robot`, or give the step's "id" in the reply.
        """
        with self._lock:
            ids = {json.loads(step)["id"]: index for index, step in self._under_way.items()}
            if robot is not None:
                ids = {number: index for number, index in ids.items() if index == self._index_of(robot)}
            if not ids:
                raise InputError("there is no step to report on" + (": the run is over" if self.outcome else ""))
            line = json_line(reply)
            if robot is None and "id" not in reply:
                self._expect_one_robot('`robot`, or the step\'s "id"')
            number = reply.get("id", min(ids))
            if number not in list(ids):
                raise InputError(f'"id" is {number!r}, but step {" or ".join(map(str, ids))} is under way')
            self._call(self._session.report, ids[number], line)
            del self._under_way[ids[number]]

    def stop(self) -> None:
        """Ends the run as interrupted, from any thread, even while it plans. Halting the robot is up to the caller."""
        self._session.stop()
        self._call(self._session.give_up, "")
        self._under_way.clear()

    def __iter__(self) -> Run:
        return self

    def __next__(self) -> Message:
        self._expect_one_robot("ready()")
        if self._under_way and not self.outcome:
            raise InputError(f"step {json.loads(self._under_way[0])['id']} has not been reported")
        step = self.next_step()
        if step is None:
            raise StopIteration
        return step

    @property
    def outcome(self) -> Optional[str]:
        """None while it goes on; then "arrived", "failed" or "interrupted". Without a plan, it has failed at once."""
        return self._call(self._session.outcome) if self._call(self._session.over) else None

    @property
    def reason(self) -> Optional[str]:
        """Why the robot did not arrive."""
        return self._call(self._session.reason) or None

    @property
    def goal_distance(self) -> float:
        """How far from the goal's centre the robot was last seen."""
        return self._call(self._session.goal_distance)

    @property
    def failed_steps(self) -> int:
        """How many steps were reported as not done."""
        return self._call(self._session.failed_steps)

    @property
    def plan(self) -> Plan:
        """The plan that it set out with."""
        return Plan(self._call(self._session.first_plan))

    @property
    def world(self) -> World:
        """The current estimate of the world."""
        return World(self._call(self._session.belief, 0)[0])

    @property
    def robot(self) -> Stance:
        """The current estimate of the robot's stance."""
        self._expect_one_robot("`robots`")
        return self.robots[self._names[0]]

    @property
    def robots(self) -> dict[str, Stance]:
        """The same for each robot, by name."""
        return {name: Stance(*self._call(self._session.belief, i)[1:]) for i, name in enumerate(self._names)}

    @property
    def events(self) -> list[Message]:
        """The reports, disturbances, repairs and re-plans so far, as a trace has them."""
        return [json.loads(line) for line in self._call(self._session.events)]

    def to_html(self) -> str:
        """A 3D replay of what has happened."""
        return self._call(self._session.page)

    def __repr__(self) -> str:
        return f"<Run: {self.outcome or 'under way'}" + (f": {self.reason}>" if self.reason else ">")

    def _repr_html_(self) -> str:
        return _pictures.inline(self.to_html())

    def _set_out(self, observed: Mapping[str, Any]) -> None:
        replies = [observed] if len(self._names) == 1 else self._in_order(observed, {})
        self._call(self._session.begin, [json_line({"status": "done", **reply}) for reply in replies])

    def _index_of(self, robot: str) -> int:
        if robot not in self._names:
            raise InputError(f"the scene has no robot {robot!r}; it has {', '.join(map(repr, self._names))}")
        return self._names.index(robot)

    def _in_order(self, by_name: Mapping[str, Any], missing: Any) -> list[Any]:
        given = {self._index_of(name): value for name, value in by_name.items()}
        return [given.get(index, missing) for index in range(len(self._names))]

    def _expect_one_robot(self, instead: str) -> None:
        if len(self._names) > 1:
            raise InputError(f"the scene has several robots; use {instead}")

    def _call(self, method: Callable[..., Result], *arguments: Any) -> Result:
        with self._lock:
            return self._stand_ins.call(method, *arguments)


def _stop_all(executors: Iterable[Executor]) -> None:
    """One that raises does not keep the others from stopping."""
    with ExitStack() as stopping:
        for executor in executors:
            stopping.callback(executor.stop)


class _Workers:
    """Gives a team's steps to threads. One that aborts or raises stops all at once, even while the loop re-plans."""

    def __init__(self, executors: Mapping[str, Executor], threads: ThreadPoolExecutor) -> None:
        self._executors, self._threads = executors, threads
        self._halted = threading.Event()

    def submit(self, robot: str, step: Message) -> Future[Message]:
        job = self._threads.submit(self._carry_out, robot, step)
        job.add_done_callback(self._halt_if_fatal)
        return job

    def _carry_out(self, robot: str, step: Message) -> Message:
        if self._halted.is_set():
            return {"id": step["id"], "status": "failed", "message": "stopped"}
        return reply_to(self._executors[robot], step)

    def _halt_if_fatal(self, job: Future[Message]) -> None:
        if job.exception() or job.result()["status"] == "abort":
            self._halted.set()
            _stop_all(self._executors.values())


class _ExecutedRun(Run):
    """A run that plans first, and that executors then drive to its end: those given, or else the pipeline's."""

    def __init__(
        self,
        executors: Union[None, Executor, Mapping[str, Executor]],
        scene: Scene,
        config: Optional[PathLike],
        **options: Any,
    ) -> None:
        self._executors = executors
        self._needs_pipelines_executor = executors is None
        super().__init__(scene, config, **options)

    def _set_out(self, observed: Mapping[str, Any]) -> None:
        executors: list[Executor] = []
        if isinstance(self._executors, Executor):
            self._expect_one_robot("`executors`, with one for each")
            executors = [self._executors]
        elif self._executors is not None:
            executors = self._in_order(self._executors, None)
            if len({id(each) for each in executors if isinstance(each, Executor)}) < len(executors):
                raise InputError(f"executors: each robot needs an Executor of its own: {', '.join(self._names)}")
        if not self._call(self._session.plan):
            return
        if executors:
            self._drive(executors)
        else:
            expose_scripts()
            self._call(self._session.execute)

    def _drive(self, executors: list[Executor]) -> None:
        """Those of a team each work in a thread, and are all stopped if the run ends in any other way than arrival."""
        with ExitStack() as finishing, ThreadPoolExecutor(len(executors)) as threads:
            started: list[Executor] = []
            must_stop = True
            try:
                replies = []
                for index, executor in enumerate(executors):
                    started.append(executor)
                    finishing.callback(executor.finish)
                    replies.append(
                        reply_to(executor, json.loads(self._session.start_request(index, executor.describe)))
                    )
                self._call(self._session.begin, [json_line(reply) for reply in replies])
                if len(executors) == 1:
                    for step in self:
                        self.report(reply_to(executors[0], step))
                else:
                    self._drive_team(dict(zip(self._names, executors)), threads)
                must_stop = len(executors) > 1 and self.outcome != "arrived"
            finally:
                _stop_all(started if must_stop else ())

    def _drive_team(self, executors: dict[str, Executor], threads: ThreadPoolExecutor) -> None:
        workers = _Workers(executors, threads)
        jobs: dict[Future[Message], tuple[str, Optional[str]]] = {}
        # An executor that simulates the world is told where the blocks are that the others have handled.
        untold: dict[str, set[str]] = {name: set() for name, executor in executors.items() if executor.describe}
        while True:
            for step in self.ready():
                robot = step.pop("robot")
                if untold.get(robot):
                    poses = {block: {**pose, "at": list(pose["at"])} for block, pose in self.world.poses.items()}
                    step["blocks"] = {block: poses.get(block) for block in sorted(untold[robot])}
                    untold[robot].clear()
                jobs[workers.submit(robot, step)] = robot, step.get("block")
            if self.outcome:
                return
            ended = wait(jobs, return_when=FIRST_COMPLETED).done
            for job in sorted(ended, key=lambda job: bool(job.result()["status"] != "abort")):
                self.report(job.result())
                robot, block = jobs.pop(job)
                for other in untold.keys() - {robot}:
                    untold[other] |= {block} if block else set()


def run(
    scene: Scene,
    config: Optional[PathLike] = None,
    *,
    seed: Optional[int] = None,
    time_limit: Optional[float] = None,
    settings: Settings = None,
    plugins: Plugins = (),
    plugin_path: Sequence[PathLike] = (),
    executors: Optional[Mapping[str, Executor]] = None,
) -> Run:
    """Plans and executes, as `bridge3d run` does, and returns the finished run. Without a plan, no executor is started.

    The executor is the `Executor` among `plugins`, or else the pipeline's. A team takes `executors`, one for each robot
    by name. The other arguments are those of `plan`.
    """
    given: list[Executor] = []
    if not isinstance(plugins, Mapping):
        plugins = list(plugins)  # It is gone through twice.
        given = [plugin for plugin in plugins if isinstance(plugin, Executor)]
        plugins = [plugin for plugin in plugins if not isinstance(plugin, Executor)]
    if len(given) + (executors is not None) > 1:
        raise InputError("plugins: two are given for the role executor")
    return _ExecutedRun(
        given[0] if given else executors,
        scene,
        config,
        seed=seed,
        time_limit=time_limit,
        settings=settings,
        plugins=plugins,
        plugin_path=plugin_path,
    )
