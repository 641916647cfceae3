from pathlib import Path

import pytest

import bridge3d

SOURCE = Path(__file__).parents[2]
SCENES = SOURCE / "examples" / "scenes"


@pytest.fixture
def yard():
    """Either block makes the step up to the dock."""
    scene = bridge3d.Scene("yard")
    scene.robot.update(radius=0.2, height=0.5, max_step=0.25, max_gap=0.6, reach=1)
    scene.start = (1, 1, 0)
    scene.goal = (9, 2, 0.4)
    scene.add_plane("Floor", top=0, x=(0, 10), y=(0, 8))
    scene.add_plane("Dock", top=0.4, x=(8, 10), y=(0, 4))
    scene.add_block("Near", size=(0.6, 0.6, 0.2), at=(3, 2, 0), mass=4)
    scene.add_block("Far", size=(0.6, 0.6, 0.2), at=(1, 7, 0), mass=2)
    return scene


def moved(plan):
    return [step["block"] for step in plan.steps if step["action"] in ("place", "push")]
