import math

import pytest
from bridge3d_msgs.action import Pick, Place
from conftest import SCENES, until
from geometry_msgs.msg import PoseStamped
from messages import detection, goal, grid, rooms, xy
from nav_msgs.msg import Path
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from bridge3d_ros.example_robot import Failed

BOX = (0.3, 0.3, 0.3)


def test_a_team_arrives_with_each_member_in_its_namespace(ros):
    ros.start_node(scene=str(SCENES / "teams" / "go2-and-g1.xml"))
    dog, humanoid = ros.robot(0.4, 1.5, namespace="Go2"), ros.robot(6, 3.5, namespace="G1")
    paths = [ros.listen(Path, f"{name}/bridge3d/path") for name in ("Go2", "G1")]
    assert ros.execute().wait().message == "arrived"
    assert math.dist((dog.x, dog.y), xy(until(lambda: paths[0])[-1].poses[-1])) < 0.01 and dog.z > 0
    assert {Pick.Goal, Place.Goal} <= set(map(type, humanoid.goals)) and until(lambda: paths[1])[-1].poses


def test_a_team_on_a_map(ros):
    ros.start_node(robot="a=diff-drive b=diff-drive")
    ros.latch("map", grid(rooms()))
    a, b = ros.robot(1, 1, namespace="a"), ros.robot(5, 1, namespace="b")
    markers, detector = ros.listen(MarkerArray, "bridge3d/markers"), ros.detect()
    goal_tool = ros.node.create_publisher(PoseStamped, "bridge3d/goal_pose", 1)
    until(goal_tool.get_subscription_count)
    goal_tool.publish(goal(5, 3).pose)
    assert "['a', 'b']" in " ".join(until(lambda: markers)[0].markers[-1].text.split())

    a.stalls = b.stalls = lambda goal: not detector.detections
    call = ros.execute(goal(5, 3, robot="a"), goal(1, 3, robot="b"))
    until(lambda: a.is_moving or b.is_moving)
    until(lambda: [marker.ns for marker in markers[-1].markers].count("ways") == 2)
    a.stalls = b.stalls = lambda goal: not any("Ann" in event for each in call.feedback for event in each.events)
    detector.detections = [detection("Ann", "person", (0.3, 0.3, 1.7), 2, 1.45)]
    assert call.wait().message == "arrived", call.result.events
    assert math.dist((a.x, a.y), (5, 3)) < 0.26 and math.dist((b.x, b.y), (1, 3)) < 0.26


def test_rviz_gives_a_team_its_goals_one_by_one_and_a_member_may_touch_a_wall(ros):
    ros.start_node(robot="a=diff-drive b=diff-drive")
    ros.latch("map", grid(rooms()))
    a, b = ros.robot(0.35, 1, namespace="a"), ros.robot(5, 1, namespace="b")
    for name, at in ("a", (2, 1)), ("b", (5, 3)), ("a", (1, 3)):
        paths = ros.listen(Path, f"{name}/bridge3d/path")
        goal_tool = ros.node.create_publisher(PoseStamped, f"{name}/bridge3d/goal_pose", 1)
        until(goal_tool.get_subscription_count)
        goal_tool.publish(goal(*at).pose)
        until(lambda: any(math.dist(xy(pose), at) < 0.26 for path in paths for pose in path.poses[-1:]))
    assert ros.execute().wait().message == "arrived"
    assert math.dist((a.x, a.y), (1, 3)) < 0.26 and math.dist((b.x, b.y), (5, 3)) < 0.26
    assert min(math.dist(xy(pose), (2, 1)) for trip in a.goals for pose in trip.path.poses) > 0.5


def test_what_appears_in_the_way_ends_the_trip_and_the_plan_goes_round_it(ros):
    ros.start_node(robot="diff-drive")
    ros.latch("map", grid(rooms()))
    robot, detector = ros.robot(1.5, 0.6), ros.detect()
    robot.stalls = lambda goal: len(robot.goals) == 1
    call = ros.execute(goal(1.5, 3.4))
    until(lambda: robot.is_moving)
    detector.detections = [detection("Ann", "person", (0.4, 0.4, 1.7), 1.5, 2)]
    assert call.wait().message == "arrived" and any("person (Ann)" in event for event in call.result.events)
    assert min(math.dist(xy(pose), (1.5, 2)) for trip in robot.goals[1:] for pose in trip.path.poses) > 0.45


def test_a_controller_may_stop_a_little_short_but_nav2s_default_tolerance_is_refused_by_name(ros):
    ros.start_node(scene=str(SCENES / "pushing" / "cart-in-the-corridor.xml"))
    robot = ros.robot(1, 1)
    robot.tolerance = 0.25
    assert "xy_goal_tolerance to about 0.05" in ros.execute().wait().message
    robot.tolerance = 0.05
    assert ros.execute().wait().message == "arrived"


def test_blocks_and_hands_are_remembered_from_run_to_run(ros):
    ros.start_node(robot="diff-drive", blocks="box=1", settings="robot.max-push=none")
    ros.latch("map", grid(rooms()))
    robot = ros.robot(1, 1)
    detector = ros.detect(detections=[detection("Parcel", "box", BOX, 2, 3)])

    def slips_once_and_stalls_when_laden(step):
        detector.detections = []
        if isinstance(step, Pick.Goal) and sum(isinstance(each, Pick.Goal) for each in robot.goals) == 1:
            raise Failed("the grasp slipped")
        return robot.held is not None

    robot.stalls = slips_once_and_stalls_when_laden
    call = ros.execute(goal(5, 1, block="Parcel", radius=0.05))
    until(lambda: robot.held and robot.is_moving and not isinstance(robot.goals[-1], Pick.Goal))
    call.handle.cancel_goal_async()
    assert call.wait().message == "cancelled"
    picks = [step for step in robot.goals if isinstance(step, Pick.Goal)]
    assert len(picks) == 2 and (*xy(picks[1].pose), picks[1].pose.pose.position.z) == pytest.approx((2, 3, 0.15))

    robot.goals, robot.stalls = [], lambda step: False
    assert ros.execute().wait().message == "arrived"
    (place,) = [step for step in robot.goals if hasattr(step, "block")]
    assert isinstance(place, Place.Goal) and math.dist(xy(place.pose), (5, 1)) < 0.06

    def blocks():
        return [xy(marker) for marker in ros.plan(goal(1, 1)).result.markers.markers if marker.ns == "blocks"]

    assert blocks() == [pytest.approx(xy(place.pose))]
    forget = ros.node.create_client(Trigger, "bridge3d/forget")
    until(forget.service_is_ready)
    until(forget.call_async(Trigger.Request()).done)
    assert blocks() == []
