"""Runs the robots that have bodies in MuJoCo: through random rooms, and up to their limits. See ./dev physics."""

import argparse
import collections
import itertools
import logging
import math
import re
import statistics
import time
from typing import Callable, Iterator

import rooms
from page import figure, machine, publish, table

import bridge3d
from bridge3d.physics import Legs, Wheels

BODIES: dict[str, Callable[[], Wheels | Legs]] = {"wheels": Wheels, "legs": Legs}
TURNS = (0, 50, 125, 200, 290)


def solved_rooms(pipeline: str, first_seed: int, kinds: rooms.Kinds) -> Iterator[tuple[int, bridge3d.Scene]]:
    for seed in itertools.count(first_seed):
        scene = rooms.generate(pipeline, seed, kinds)
        try:
            scene.check()
        except bridge3d.InputError:
            continue  # Its boxes overlap.
        plan = bridge3d.plan(scene, pipeline, time_limit=3)
        if plan.status == "solved" and plan.horizon > 0:
            yield seed, scene


def trial(pipeline: str, first_seed: int, count: int, kinds: rooms.Kinds) -> list[object]:
    causes: collections.Counter[str] = collections.Counter()
    arrived = clean = 0
    speeds = []
    seed = first_seed
    for seed, scene in itertools.islice(solved_rooms(pipeline, first_seed, kinds), count):
        body, began = BODIES[pipeline](), time.process_time()
        run = bridge3d.run(scene, pipeline, plugins=[body])
        speeds.append(body.seconds / (time.process_time() - began))
        arrived += run.outcome == "arrived"
        clean += run.outcome == "arrived" and run.failed_steps == 0
        if run.outcome != "arrived":
            print(f"{pipeline} {scene.name}: {run.reason}", flush=True)
            messages = [event["message"] for event in run.events if event.get("status", "done") in ("failed", "abort")]
            causes[re.sub(r" at \(.*", "", [*messages, str(run.reason)][0])] += 1
    return [
        f"`{pipeline}`",
        ", ".join(dict(kinds[pipeline])),
        f"{first_seed} to {seed}",
        f"{arrived} of {count}",
        clean,
        "; ".join(f"{number}: {cause}" for cause, number in causes.most_common()) or "none",
        f"{figure(statistics.median(speeds))}, {figure(min(speeds))}",
    ]


def course(limit: str, value: float, turn_deg: float) -> bridge3d.Scene:
    """A corridor with one thing in it that takes so much of the limit."""
    cos, sin = math.cos(math.radians(turn_deg)), math.sin(math.radians(turn_deg))
    scene = bridge3d.Scene(limit)

    def at(x: float, z: float, y: float = 0) -> tuple[float, float, float]:
        return cos * x - sin * y, sin * x + cos * y, z

    def plane(name: str, start: float, end: float, top: float) -> None:
        corners = ((start, -0.55), (end, -0.55), (end, 0.55), (start, 0.55))
        scene.add_plane(name, top=top, outline=[at(x, 0, y)[:2] for x, y in corners])

    rise = {"max-step": value, "max-drop": -value, "max-slope-deg": math.tan(math.radians(value))}.get(limit, 0)
    if limit in ("max-push", "push-height", "depth"):
        plane("Floor", -1, 5, 0)
        size = (value if limit == "depth" else 0.6, 1.02, value if limit == "push-height" else 0.3)
        mass = value if limit == "max-push" else 3
        # Nothing may stand on it, so it must be pushed past the goal.
        scene.add_block("Box", size=size, at=at(1.2, 0), yaw_deg=turn_deg, mass=mass, max_load=0)
    else:
        plane("Near", -1, 1, 0)
        plane("Far", 1 + {"max-gap": value, "max-slope-deg": 1}.get(limit, 0), 4, rise)
    if limit == "max-slope-deg":
        scene.add_ramp("Ramp", from_=at(1, 0), to=at(2, rise), width=1.1)
    scene.set_start(at(0, 0), yaw_deg=turn_deg)
    scene.set_goal(at(2.8, rise), radius=0.1)
    return scene


def keeps(pipeline: str, limit: str, value: float) -> str:
    """What ends the series at this value, if anything."""
    settings: dict[str, float] = {"robot.payload": 0}
    settings |= {"robot.push-height": 0.0} if limit in ("push-height", "depth") else {f"robot.{limit}": value + 1e-2}
    if limit in ("max-step", "max-drop") and pipeline == "wheels":
        settings |= {"robot.step-over": value + 1e-2, "robot.ground-clearance": value + 0.03, "robot.roughness": value}
    if limit == "max-gap" and pipeline == "legs":
        del settings["robot.max-gap"]  # It counts from sole to sole, and the legs' reach sets the limit.
    for turn in TURNS:
        scene = course(limit, value, turn)
        if bridge3d.plan(scene, pipeline, settings=settings, time_limit=1).status != "solved":
            return "no plan"
        run = bridge3d.run(
            scene, pipeline, settings={**settings, "execution.closed-loop": False}, plugins=[BODIES[pipeline]()]
        )
        for event in run.events:
            if event.get("status", "done") in ("failed", "abort"):
                return re.sub(r" at \(.*", "", event["message"])
    return ""


SERIES: dict[str, dict[str, tuple[float, ...]]] = {
    "wheels": {
        "max-step": (0.025, 0.035, 0.05, 0.07),
        "max-drop": (0.025, 0.035, 0.05, 0.07),
        "max-gap": (0.06, 0.08, 0.1),
        "max-slope-deg": (12, 15, 18, 21, 24),
        "max-push": (25, 40, 60),
        "push-height": (0.1, 0.09, 0.08),
        "depth": (0.2, 0.15, 0.1),
    },
    "legs": {
        "max-step": (0.18, 0.2, 0.22, 0.24),
        "max-drop": (0.12, 0.14, 0.16, 0.18),
        "max-gap": (0.15, 0.2, 0.25, 0.3, 0.35),
        "max-slope-deg": (20, 25, 30, 35),
        "max-push": (12, 20, 30),
        "push-height": (0.1, 0.09, 0.08),
        "depth": (0.2, 0.15, 0.1),
    },
}


def limits(pipeline: str) -> Iterator[list[object]]:
    for limit, values in SERIES[pipeline].items():
        best, end = "none", "not tried"
        for value in values:
            if cause := keeps(pipeline, limit, value):
                end = f"{value:g}: {cause}"
                break
            best = f"{value:g}"
        yield [f"`{pipeline}`", f"`{limit}`", best, end]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rooms", type=int, default=100, help="for each robot (default: %(default)s)")
    parser.add_argument("--first-seed", type=int, default=4000, help="the controllers were tuned on seeds under 4000")
    options = parser.parse_args()
    logging.getLogger("bridge3d").setLevel(logging.ERROR)
    header = [
        "Pipeline",
        "Rooms",
        "Seeds",
        "Arrived",
        "With no failed step",
        "Failures, by first cause",
        "× real time: median, least",
    ]
    sets = ((options.rooms, rooms.KINDS), (math.ceil(0.4 * options.rooms), rooms.MORE_KINDS))
    trials = table(header, [trial(pipeline, options.first_seed, *each) for each in sets for pipeline in BODIES])
    measured = table(["Pipeline", "Limit", "Works", "Next"], [row for pipeline in BODIES for row in limits(pipeline)])
    publish("physics", [f"On {machine()}.", trials, measured])


if __name__ == "__main__":
    main()
