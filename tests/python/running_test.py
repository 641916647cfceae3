import os
import random
import subprocess
import sys

import numpy as np
import pytest
from conftest import SOURCE, moved

import bridge3d


def test_the_caller_gets_the_plans_steps_as_a_driver_does(yard):
    run = bridge3d.Run(yard)
    steps = []
    for step in run:
        assert run.outcome is None and run.next_step() == step
        steps.append(step)
        run.report({"status": "done"})
    assert (run.outcome, run.reason, run.robot.on) == ("arrived", None, "Dock")
    untimed = [{key: step[key] for key in step.keys() - {"begin", "end"}} for step in bridge3d.plan(yard).steps]
    assert steps == [{"id": number, **step} for number, step in enumerate(untimed, 1)]


def test_a_slip_of_the_callers_changes_nothing(yard):
    run = bridge3d.Run(yard)
    with pytest.raises(bridge3d.InputError, match="no step"):
        run.report({"status": "done"})
    step = next(run)
    with pytest.raises(bridge3d.InputError, match="not been reported"):
        next(run)
    for reply in ({"status": "ok"}, {"status": "done", "id": 9}, {"status": "done", "robot": {"at": [1, np.nan, 0]}}):
        with pytest.raises(bridge3d.InputError):
            run.report(reply)
    run.report({"status": "done", "robot": {"at": np.array(step["path"][-1]["at"])}})
    assert next(run).pop("id") == 2
    run.report({"status": "done", "id": 2})
    assert run.world.held is not None


def test_a_run_ends_without_a_plan_at_an_abort_or_when_it_is_stopped(yard):
    aborted, stopped = bridge3d.Run(yard), bridge3d.Run(yard)
    next(aborted), next(stopped)
    aborted.report({"status": "abort", "message": "the battery is flat"})
    stopped.stop()
    assert (list(aborted), aborted.outcome) == ([], "failed") and "battery" in aborted.reason
    assert (list(stopped), stopped.outcome) == ([], "interrupted")

    yard.robot.payload = 0
    hopeless = bridge3d.Run(yard)
    assert (list(hopeless), hopeless.outcome, hopeless.reason) == ([], "failed", bridge3d.plan(yard).reason)


def test_surprises_are_planned_around_and_shown(yard):
    run = bridge3d.Run(yard)
    wall = {"name": "Trolley", "size": [0.5, 5, 1.5], "at": [5.5, 2.5, 0]}
    crate = {"name": "Crate", "size": [0.6, 0.6, 0.2], "at": [2, 5, 0], "movable": True, "mass": 1}
    news = {"blocks": {"Near": None, "Far": None}, "appeared": [wall, crate]}
    for step in run:
        run.report({"status": "done", **(news if step["id"] == 1 else {})})
    assert run.outcome == "arrived" and run.world["Crate"].centre[0] > 6
    assert [event["event"] for event in run.events][:6] == ["report", "appeared", "gone", "gone", "appeared", "replan"]
    assert "Trolley has appeared" in run.to_html()


def test_the_first_plan_starts_from_what_is_observed(yard):
    # Where the scene has it, the block could never be fetched.
    del yard["Near"]
    yard["Far"].at = (9.6, 1, 0.4)
    assert bridge3d.Run(yard).outcome == "failed"
    run = bridge3d.Run(yard, observed={"robot": {"holding": "Far"}})
    assert run.world.held == "Far" and moved(run.plan) == ["Far"]
    for _ in run:
        run.report({"status": "done"})
    assert run.outcome == "arrived"


@pytest.mark.parametrize("observed", [{}, {"noise": {"observation": 0.015}}])
def test_noise_within_snap_never_ends_a_run(yard, observed):
    for seed in range(30):
        draws = random.Random(seed)
        run = bridge3d.Run(yard, observed=observed, seed=seed)
        for step in run:
            at = step["path"][-1]["at"] if step["action"] == "go" else run.robot.at
            reply = {"status": "done", "robot": {"at": [draws.gauss(value, 0.015) for value in at]}}
            if step["action"] == "place":
                reply["blocks"] = {step["block"]: {"at": [draws.gauss(value, 0.015) for value in step["at"]]}}
            run.report(reply)
        assert run.outcome == "arrived", run.reason
        assert all(event["slight"] for event in run.events if event["event"] == "disturbance")


def test_a_run_says_how_far_from_the_goal_it_stopped(yard):
    run = bridge3d.Run(yard)
    run.report({"status": "failed", "id": next(run)["id"]})
    for step in run:
        x, y, z = step["path"][-1]["at"] if step["action"] == "go" else run.robot.at
        run.report({"status": "done", "robot": {"at": [x, y + (0.03 if z > 0.3 else 0), z]}})
    assert (run.outcome, run.failed_steps, run.goal_distance) == ("arrived", 1, pytest.approx(0.03))


class Recorder(bridge3d.Executor):
    def __init__(self, error=None):
        self.calls, self.error = [], error

    def start(self, request):
        self.calls.append(request["action"])

    def execute(self, step):
        self.calls.append(step["action"])
        if self.error:
            raise self.error

    def stop(self):
        self.calls.append("stop")

    def finish(self):
        self.calls.append("finish")


def test_an_executor_is_started_and_finished_however_the_run_ends(yard):
    good, flat, interrupted = Recorder(), Recorder(bridge3d.ExecutionError("flat")), Recorder(KeyboardInterrupt())
    assert bridge3d.run(yard, plugins=[good]).outcome == "arrived"
    assert good.calls == ["start", "go", "pick", "go", "place", "go", "finish"]
    assert "flat" in bridge3d.run(yard, plugins=[flat]).reason and flat.calls == ["start", "go", "finish"]
    with pytest.raises(KeyboardInterrupt):
        bridge3d.run(yard, plugins=[interrupted])
    assert interrupted.calls == ["start", "go", "stop", "finish"]


@pytest.mark.parametrize("answer", [False, True, 0, ""])
def test_an_answer_that_is_no_reply_stops_the_robot(yard, answer):
    executor = Recorder()
    executor.execute = lambda step: answer
    with pytest.raises(TypeError, match="execute must return None or a dict"):
        bridge3d.run(yard, plugins=[executor])
    assert executor.calls == ["start", "stop", "finish"]


def test_what_is_no_scene_is_refused_by_name(yard):
    for call in (bridge3d.plan, bridge3d.run, bridge3d.Run, lambda scene: bridge3d.validate(scene, yard)):
        with pytest.raises(TypeError, match="expected a Scene"):
            call("yard.xml")


def test_the_pipelines_own_executor_is_used_otherwise(yard):
    run = bridge3d.run(yard, settings={"executor.grasp-failure": 1, "search.max-iterations": 50})
    assert run.outcome == "failed" and "keeps failing" in run.reason
    assert bridge3d.run(yard, "noisy").outcome == "arrived"


def test_plugins_may_be_given_by_an_iterator(yard):
    class Broken(bridge3d.ManipReach):
        def check(self, world, stance, block):
            raise RuntimeError("it was asked")

        range = check

    with pytest.raises(bridge3d.PluginError, match="it was asked"):
        bridge3d.run(yard, plugins=iter([Broken()]))


def test_a_drivers_own_fields_in_the_reply_to_a_step_are_ignored(yard, tmp_path):
    (tmp_path / "driver.py").write_text(
        "import json, sys\n"
        "for request in map(json.loads, sys.stdin):\n"
        "    own = {'features': 312, 'noise': 0.02} if request['id'] else {}\n"
        "    print(json.dumps({'id': request['id'], 'status': 'done', **own}), flush=True)\n"
    )
    command = f"'{sys.executable}' '{tmp_path}/driver.py'"
    run = bridge3d.run(yard, settings={"executor.plugin": "process", "executor.command": command})
    assert (run.outcome, run.reason) == ("arrived", None)


def test_a_driver_starts_on_a_kernel_without_close_range(tmp_path):
    source = b'extern "C" int close_range(unsigned, unsigned, int) { return -1; }'
    subprocess.run(["g++", "-shared", "-fPIC", "-xc++", "-", "-o", tmp_path / "old.so"], input=source, check=True)
    driver = ["--set", "executor.plugin=process", "--set", "executor.command=python3 examples/driver/driver.py"]
    command = [bridge3d.prefix() / "bin" / "bridge3d", "run", "default", "--quiet", *driver]
    environment = {**os.environ, "LD_PRELOAD": str(tmp_path / "old.so")}
    subprocess.run(command, cwd=SOURCE, env=environment, check=True, timeout=120)
