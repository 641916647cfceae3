import numpy as np
import pytest
from conftest import SOURCE, moved

import bridge3d

ROBOT = {"radius": 0.2, "height": 0.5, "max_step": 0.25, "max_gap": 0.6, "reach": 1}


def dock_heights():
    """6 by 4 in cells of 0.05, with a dock of 0.4 where x > 4 and y < 2."""
    heights = np.zeros((80, 120))
    heights[:40, 80:] = 0.4
    return heights


def needs_one_step(scene):
    assert not bridge3d.plan(scene).solved
    scene.add_block("Crate", size=(0.6, 0.6, 0.2), at=(12, 3, 0))
    return moved(bridge3d.plan(scene)) == ["Crate"]


def test_a_height_map_becomes_a_scene_whatever_its_layout():
    heights = np.ma.masked_array(np.asfortranarray(dock_heights()), mask=False)
    heights[70:, :10] = np.ma.masked
    scene = bridge3d.Scene.from_heights(heights, 0.05, origin=(10, 0), start=(11, 1, 0), goal=(15, 1, 0.4), **ROBOT)
    assert needs_one_step(scene)
    scene.start = (10.2, 3.8, 0)
    with pytest.raises(bridge3d.InputError, match="start"):
        scene.check()


def test_a_cloud_becomes_a_scene():
    y, x = np.mgrid[0.025:4:0.05, 10.025:16:0.05]
    points = np.stack([x, y, dock_heights()], axis=-1).astype(np.float32)
    points[0, 0] = np.nan
    scene = bridge3d.Scene.from_cloud(points, start=(11, 1, 0), goal=(15, 1, 0.4), **ROBOT)
    assert scene.import_summary and needs_one_step(scene)


def test_an_occupancy_grid_becomes_a_scene_whose_unknown_cells_are_no_floor():
    cells = np.zeros((40, 120), dtype=np.int8)
    # Turned by a right angle, it runs north from (10, 0).
    task = {"origin": (10, 0, np.pi / 2), "start": (9, 1), "goal": (9, 5), "like": "wheeled"}
    for value, is_open in [(24, True), (25, False), (-1, False)]:
        cells[:, 55:65] = value
        assert bridge3d.plan(bridge3d.Scene.from_occupancy(cells, 0.05, **task)).solved == is_open
    with pytest.raises(bridge3d.InputError, match="none is free"):
        bridge3d.Scene.from_occupancy([[-1, 100]], 0.05)
    for walls in (cells < 0, 0.97 * (cells < 0)):
        with pytest.raises(bridge3d.InputError, match="percentages"):
            bridge3d.Scene.from_occupancy(walls, 0.05)
    with pytest.raises(bridge3d.InputError, match="resolution"):
        bridge3d.Scene.from_occupancy(cells, 0)


def test_a_simulators_world_becomes_a_scene():
    assert bridge3d.plan(
        bridge3d.Scene.from_file(SOURCE / "examples" / "worlds" / "workshop.xml", like="humanoid")
    ).solved


def test_a_missing_model_stops_an_import_until_it_is_found_or_skipped(tmp_path):
    world = tmp_path / "w.sdf"
    includes = "".join(f"<include><uri>model://{name}</uri></include>" for name in ("ground_plane", "post"))
    world.write_text(f"<sdf version='1.7'><world name='w'>{includes}</world></sdf>")
    with pytest.raises(bridge3d.InputError, match="model://post"):
        bridge3d.Scene.from_file(world)
    scene = bridge3d.Scene.from_file(world, skip="post")
    assert '<left-out name="post"' in scene.to_xml() and "--like wheeled" in scene.import_summary
    (tmp_path / "kit/post").mkdir(parents=True)
    (tmp_path / "kit/post/model.sdf").write_text("<sdf version='1.7'><model name='post'/></sdf>")
    assert "left-out" not in bridge3d.Scene.from_file(world, model_path=tmp_path / "kit").to_xml()


@pytest.mark.parametrize("array", [np.zeros(6), np.zeros((0, 3)), np.zeros((2, 2, 2)), [["a", "b", "c"]]])
def test_an_array_that_is_no_scan_is_refused(array):
    with pytest.raises(bridge3d.InputError):
        bridge3d.Scene.from_cloud(array)
    with pytest.raises(bridge3d.InputError):
        bridge3d.Scene.from_heights(array, 0.1)
