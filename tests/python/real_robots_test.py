"""`import-robot` on the robots of example-robot-data, which are read from the package."""

import subprocess
import sysconfig
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

import bridge3d

ROBOTS = Path(sysconfig.get_path("purelib")) / "cmeel.prefix/share/example-robot-data/robots"
LIBRARIES = Path(bridge3d.prefix()) / "lib/bridge3d"

pytestmark = pytest.mark.skipif(
    not all((LIBRARIES / file).exists() for file in ("modules/urdf.so", "plugins/bridge3d-kdl.so")),
    reason="this build has no urdfdom or no KDL",
)


def import_robot(urdf, folder, *limits, pose=()):
    command = [Path(bridge3d.prefix()) / "bin/bridge3d", "import-robot", ROBOTS / urdf, "-o", folder]
    command += [f"--set=robot.{limit}" for limit in limits] + [f"--pose={joint}" for joint in pose]
    return subprocess.run(command, capture_output=True, text=True)


def room_with_a_ledge():
    scene = bridge3d.Scene("ledge")
    scene.start, scene.goal = (1, 1, 0), (6, 3, 0.28)
    scene.add_plane("Floor", top=0, x=(0, 7), y=(0, 5))
    scene.add_plane("Ledge", top=0.28, x=(5, 7), y=(0, 5))
    scene.add_block("Box", size=(0.6, 0.6, 0.14), at=(3, 3, 0), mass=3)
    return scene


def room_with_a_wedge():
    scene = bridge3d.Scene("wedge")
    scene.start, scene.goal = (1, 1, 0), (6, 1.5, 0.3)
    scene.add_plane("Floor", top=0, x=(0, 5), y=(0, 3))
    scene.add_plane("Ledge", top=0.3, x=(5, 7), y=(0, 3))
    scene.add_block("Wedge", size=(1.2, 0.9, 0.3), at=(3, 1.5, 0), mass=5, wedge=True)
    return scene


def room_with_a_plugged_door():
    scene = bridge3d.Scene("door")
    scene.start, scene.goal = (1, 1, 0), (6, 3, 0)
    scene.add_plane("Floor", top=0, x=(0, 8), y=(0, 5))
    scene.add_plane("South", top=2, x=(4, 4.1), y=(0, 1.8))
    scene.add_plane("North", top=2, x=(4, 4.1), y=(3.3, 5))
    scene.add_block("Box", size=(0.3, 1, 0.6), at=(4, 2.55, 0), mass=3)
    return scene


@pytest.mark.parametrize(
    "urdf, height, feet, joints, limits, room",
    [
        ("go2_description/urdf/go2.urdf", 0.42, 4, 0, ["max-step=0.16", "max-push=8"], room_with_a_ledge),
        ("b1_description/urdf/b1-z1.urdf", 0.9, 4, 7, ["max-step=0.2", "payload=3"], room_with_a_ledge),
        ("g1_description/urdf/g1_29dof_rev_1_0.urdf", 1.32, 2, 8, ["payload=3"], room_with_a_plugged_door),
        ("tiago_description/robots/tiago.urdf", 1.1, 0, 8, ["payload=3"], room_with_a_plugged_door),
    ],
)
def test_a_real_robot_plans_with_its_own_legs_and_arm(tmp_path, urdf, height, feet, joints, limits, room):
    assert import_robot(urdf, tmp_path, *limits).returncode == 0
    robot = ET.parse(tmp_path / "robot.xml").getroot()
    masses = ET.parse(ROBOTS / urdf).findall("link/inertial/mass")
    assert float(robot.get("mass")) == pytest.approx(sum(float(mass.get("value")) for mass in masses), abs=0.01)
    assert float(robot.get("height")) == pytest.approx(height, abs=0.02)

    config = tmp_path / "pipeline.xml"
    plan = bridge3d.plan(room(), config=config)
    assert plan.horizon == 1
    assert bridge3d.validate(room(), plan, config=config) is None
    assert {len(point.get("feet", ())) for step in plan.steps for point in step.get("path", ())} == {feet}
    assert [len(step["grasp"]["joints"]) for step in plan.steps if "grasp" in step] == [joints] * 2 * (joints > 0)

    page = plan.to_html()
    assert page.count('"triangles":[0,') > 10 and len(page) < 4e6


def test_the_import_names_the_arm_that_sets_the_radius_and_a_tucked_pose_brings_it_in(tmp_path):
    urdf = "tiago_description/robots/tiago.urdf"
    summary = import_robot(urdf, tmp_path / "folded").stdout
    assert "Radius: set by hand_" in summary and "from torso_lift_joint to arm_7_joint, each as --pose" in summary

    tucked = [f"arm_{joint}_joint={value}" for joint, value in enumerate((0.2, -1.34, -0.2, 1.94, -1.57, 1.37), 1)]
    import_robot(urdf, tmp_path / "tucked", pose=["torso_lift_joint=0.15", *tucked])
    assert 0.27 < float(ET.parse(tmp_path / "tucked/robot.xml").getroot().get("radius")) < 0.35


@pytest.mark.parametrize("room", [room_with_a_ledge, room_with_a_wedge])
def test_an_imported_go2_keeps_its_footing_under_noise(tmp_path, room):
    import_robot("go2_description/urdf/go2.urdf", tmp_path, "max-step=0.16", "max-push=8")
    noise = {"executor.observation-noise": 0.005, "executor.placement-noise": 0.02}
    for seed in range(1, 4):
        run = bridge3d.run(room(), tmp_path / "pipeline.xml", settings=noise, seed=seed)
        assert (run.outcome, run.failed_steps) == ("arrived", 0)


@pytest.mark.parametrize("urdf", ["panda_description/urdf/panda.urdf", "ur_description/urdf/ur5_robot.urdf"])
def test_an_arm_on_a_fixed_base_is_refused(tmp_path, urdf):
    outcome = import_robot(urdf, tmp_path)
    assert outcome.returncode == 2 and "neither legs nor wheels" in outcome.stderr
