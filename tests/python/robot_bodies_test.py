"""The executors whose robots have bodies."""

import json
import math
import subprocess
import sys

import mujoco
import numpy as np
import pytest
from conftest import SCENES, SOURCE

import bridge3d
from bridge3d.physics import Legs, Wheels

sys.path.append(str(SOURCE / "experiments"))
import rooms  # noqa: E402
from physics import course  # noqa: E402

BODIES = {"wheels": Wheels, "legs": Legs}
both = pytest.mark.parametrize("pipeline", BODIES)


def run(scene, pipeline, settings=None, **options):
    return bridge3d.run(scene, pipeline, settings=settings, plugins=[BODIES[pipeline](**options)])


def reports(run):
    return [event for event in run.events if event["event"] == "report"]


def replayed(folder):
    """As the manual has it, with nothing of ours. Returns the model, its last state and the record."""
    model = mujoco.MjModel.from_xml_path(str(folder / "model.xml"))
    data, record = mujoco.MjData(model), dict(np.load(folder / "run.npz"))
    data.qpos[:] = record["qpos"]
    for tick, controls in enumerate(record["ctrl"]):
        for _, block, *pose in record["moves"][record["moves"][:, 0] == tick]:
            data.joint(int(block)).qpos, data.joint(int(block)).qvel = pose, 0
        data.ctrl[:] = controls
        mujoco.mj_step(model, data, int(record["nstep"]))
    return model, data, record


@both
@pytest.mark.parametrize("seed", range(4))
def test_a_random_room_arrives(pipeline, seed):
    done = run(rooms.generate(pipeline, seed), pipeline)
    assert done.outcome == "arrived" and done.plan.horizon > 0 and done.goal_distance < 0.11, done.reason


@pytest.mark.parametrize("drop, tread", [(0.119, 0.5), (0.117, 0.575), (0.12, 0.595), (0.114, 0.54)])
def test_the_go2_goes_down_short_stairs_at_its_max_drop(drop, tread):
    scene = bridge3d.Scene("stairs")
    scene.robot.like = "go2"
    for stair, x in enumerate([(-2, 0), (0, tread), (tread, 3)]):
        scene.add_plane(f"Stair {stair}", top=-stair * drop, x=x, y=(-2, 2))
    scene.set_start((-0.7, 0, 0), yaw_deg=0)
    scene.set_goal((tread + 0.7, 0.2, -2 * drop), radius=0.1)
    done = run(scene, "legs")
    assert (done.outcome, done.failed_steps) == ("arrived", 0), done.reason


def test_the_go2_takes_a_drop_square_though_an_oblique_step_has_more_room():
    done = run(course("max-drop", 0.12, 0), "legs", {"robot.max-drop": 0.13})
    assert (done.outcome, done.failed_steps) == ("arrived", 0), done.reason
    assert all(abs(point["yaw"]) < 0.27 for point in done.plan.steps[0]["path"])


@pytest.mark.parametrize("pipeline, motors, moves", [("wheels", 2, 4), ("legs", 12, 0)])
def test_the_ready_pipeline_arrives_and_so_does_its_record_in_plain_mujoco(pipeline, motors, moves, tmp_path):
    command = [sys.executable, "-m", "bridge3d", "run", pipeline, "--trace", "-"]
    command += ["--set", f"executor.command=bridge3d-physics {pipeline} --record 'my record'"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    events = [json.loads(line) for line in done.stdout.splitlines()]
    assert any(event["step"]["action"] == "push" for event in events if event["event"] == "step")

    model, data, record = replayed(tmp_path / "my record")
    assert (model.nu, model.neq, model.nmocap, len(record["moves"])) == (motors, 0, 0, moves)
    assert not model.body_gravcomp.any()
    x, y, z = data.body("base").xpos + record["origin"]
    goal = {"wheels": (9.3, 2, 0.15), "legs": (4.1, 1.2, 0.28)}[pipeline]
    assert math.dist((x, y), goal[:2]) < 0.11 and 0.1 < z - goal[2] < 0.35


def test_the_go2_has_the_mass_and_the_torque_limits_of_its_urdf(tmp_path):
    run(course("max-step", 0.1, 0), "legs", record=tmp_path)
    model = mujoco.MjModel.from_xml_path(str(tmp_path / "model.xml"))
    joints = model.actuator_trnid[:, 0]
    assert model.body("base").subtreemass[0] == pytest.approx(16.08, abs=0.01)
    assert model.jnt_actfrclimited[joints].all() and model.jnt_limited[joints].all()
    assert model.jnt_actfrcrange[joints, 1].tolist() == [23.7, 23.7, 45.43] * 4


def test_the_go2_treads_on_the_planned_footholds():
    class Watched(Legs):
        def execute(self, step):
            planned.extend(foot for point in step["path"] for foot in point["feet"])
            return super().execute(step)

        def _measure_feet(self):
            trodden.extend(self._simulation.data.xpos[self._foot_bodies] + self._zero - (0, 0, 0.0225))
            super()._measure_feet()

    planned, trodden = [], []
    assert bridge3d.run(course("max-step", 0.15, 50), "legs", plugins=[Watched()]).outcome == "arrived"
    misses = np.linalg.norm(np.array(planned)[:, None] - np.array(trodden), axis=2).min(axis=1)
    assert len(planned) > 100 and misses.max() < 0.02


@pytest.mark.parametrize(
    "pipeline, drop, settings",
    [("wheels", 0.4, {}), ("legs", 0.24, {"navig-reach.shin-lean-deg": 0, "navig-reach.max-reach": 0.6})],
)
def test_a_fall_fails_the_run(pipeline, drop, settings):
    done = run(course("max-drop", drop, 0), pipeline, {"robot.max-drop": 0.5, "robot.max-gap": 0.6, **settings})
    assert done.outcome == "failed" and reports(done)[-1]["status"] == "abort"
    assert "fell" in done.reason or "stumbled" in done.reason


@both
def test_a_block_that_is_too_heavy_stays_where_it_is(pipeline):
    done = run(course("max-push", 200, 0), pipeline, {"robot.max-push": 500, "execution.closed-loop": False})
    assert done.outcome == "failed" and "Box is stuck" in done.reason
    assert math.dist(done.world["Box"].centre, (1.2, 0)) < 0.02


@both
def test_a_push_at_the_side_of_a_fragile_block_is_no_load(pipeline):
    assert run(course("max-push", 5, 125), pipeline).outcome == "arrived"


def test_the_go2_says_that_it_needs_footholds():
    done = run(bridge3d.Scene.load(SCENES / "robots/go2-ledge.xml"), "legs", {"navig-reach.plugin": "exact"})
    assert done.outcome == "failed" and 'plugin="legs"' in done.reason


@both
def test_a_halted_robot_stays_upright_and_says_where_it_is(pipeline):
    class Halted(BODIES[pipeline]):
        def _stand(self):
            if self.seconds > 3:
                self.stop()
            super()._stand()

    done = bridge3d.run(
        course("max-step", 0, 0), pipeline, settings={"execution.closed-loop": False}, plugins=[Halted()]
    )
    assert "halted" in done.reason and 0.1 < reports(done)[-1]["robot"]["at"][0] < 2


def test_a_record_is_never_written_over(tmp_path):
    (tmp_path / "model.xml").write_text("mine")
    with pytest.raises(bridge3d.InputError, match="not empty"):
        Wheels(record=tmp_path)
    with pytest.raises(bridge3d.InputError, match="cannot make the folder"):
        Wheels(record=tmp_path / "model.xml")


@pytest.mark.parametrize("in_process", [False, True])
def test_the_go2_crosses_the_papers_tables_on_blocks_that_a_humanoid_lays(in_process):
    class Humanoid(bridge3d.Executor):
        def execute(self, step):
            return None

    executors = {"Go2": Legs(), "G1": Humanoid()} if in_process else None
    done = bridge3d.run(bridge3d.Scene.load(SCENES / "robots/go2-tables.xml"), "legs-and-humanoid", executors=executors)
    assert (done.outcome, done.plan.horizon, done.robots["Go2"].on) == ("arrived", 2, "Table3"), done.reason


@both
@pytest.mark.parametrize("limit, enough", [("push-height", 0.1), ("depth", 0.2)])
def test_a_push_is_planned_only_if_it_neither_misses_nor_tips_the_block(pipeline, limit, enough):
    done = run(course(limit, enough, 50), pipeline, {"robot.payload": 0})
    assert (done.outcome, done.failed_steps) == ("arrived", 0), done.reason
    assert not bridge3d.plan(course(limit, 0.07, 50), pipeline, settings={"robot.payload": 0}, time_limit=0.3).solved


def test_the_base_keeps_its_wheels_off_the_side_of_a_ramp():
    scene = bridge3d.Scene("pillar")
    scene.start, scene.goal = (0.5, 0.5, 0), (4.5, 1.5, 0.2)
    scene.add_plane("Floor", top=0, x=(0, 4), y=(0, 3))
    scene.add_plane("Landing", top=0.2, x=(4, 5), y=(0, 3))
    scene.add_ramp("Ramp", from_=(3, 1.5, 0), to=(4, 1.5, 0.2), width=0.9)
    # The crate leaves room to get on by a corner, or to push it aside.
    scene.add_block("Crate", size=(0.6, 0.9, 0.3), at=(2.4, 1.5, 0), mass=10)
    assert bridge3d.plan(scene, "wheels", settings={"robot.rolls": False, "search.objective": "moves"}).horizon == 0
    done = run(scene, "wheels", {"search.objective": "moves"})
    assert (done.outcome, done.plan.horizon, done.failed_steps) == ("arrived", 1, 0), done.reason
