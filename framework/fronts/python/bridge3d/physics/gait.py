"""A crawl: one foot moves at a time, and the zero-moment point stays inside the triangle of the other three.

The body follows from that point as a linear inverted pendulum does. A pose is x, y, z, roll, pitch and yaw, and the
feet are the centres of their balls.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bridge3d.physics.bodies import Array, about_z, angle_to, cross
from bridge3d.physics.mjcf import GRAVITY
from bridge3d.physics.robot_simulation import TICK

# Of the base, over the feet.
HEIGHT = 0.27
LONGEST_LEG = 0.38
# How far the zero-moment point keeps from the edges of the support.
MARGIN = 0.045
PENDULUM_SECONDS = math.sqrt(HEIGHT / GRAVITY)
# The most that one round of steps goes ahead, goes sideways, and turns.
STRIDE = (0.2, 0.08, 0.35)
CRAWL_ORDER = (2, 0, 3, 1)
REAR_LEGS = (2, 3)
# A smaller difference in height is uneven ground.
LEAST_EDGE = 0.03
# The pitches that it may add, to reach a foot.
EXTRA_PITCHES = np.array([0, 0.05, 0.1])


@dataclass
class Posture:
    height: float = HEIGHT
    pitch: float = 0.0


class Foothold(NamedTuple):
    """A point of the ground for a leg, and the body's yaw while the foot goes there."""

    leg: int
    at: Array
    yaw: float


@dataclass
class Footstep:
    leg: int
    to: Array
    yaw: float
    #: The height of the highest ground on its way, as the foot's centre would lie on it.
    over: float

    def climbs(self, start: Array) -> bool:
        """Whether the foot goes up or down an edge, or over something."""
        return bool(self.over - min(start[2], self.to[2]) > LEAST_EDGE)


@dataclass
class Phase:
    """A shift of the weight, and then a swing. `weights` are the feet's shares of the load at each tick."""

    poses: Array
    weights: Array
    step: Footstep | None = None
    swing_ticks: int = 0


def ticks(seconds: float) -> int:
    return max(1, round(seconds / TICK))


def ease(share: Array) -> Array:
    return np.asarray((1 - np.cos(math.pi * np.clip(share, 0, 1))) / 2)


def rotations(poses: Array) -> Array:
    (cr, cp, cy), (sr, sp, sy) = np.cos(poses[:, 3:].T), np.sin(poses[:, 3:].T)
    rows = [
        [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
        [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
        [-sp, cp * sr, cp * cr],
    ]
    return np.moveaxis(np.array(rows), -1, 0)


def weights_at(point: Array, feet: Array) -> Array:
    """The most even shares of the load that put its centre at the point."""
    lever = np.vstack([(feet[:, :2] - point[:2]).T, np.ones(len(feet))])
    return np.asarray(lever.T @ np.linalg.solve(lever @ lever.T + 1e-12 * np.eye(3), (0, 0, 1)))


def _weights_on_three(point: Array, feet: Array, lifted: int) -> tuple[Array, float]:
    """Near the point, but MARGIN inside their triangle. Also the radius of the largest circle in that."""
    standing = [leg for leg in range(4) if leg != lifted]
    corners = feet[standing, :2]
    sides = corners[[1, 2, 0]] - corners[[2, 0, 1]]
    least = MARGIN * np.hypot(*sides.T) / max(abs(cross(sides[0], sides[1])), 1e-6)
    room = MARGIN / float(least.sum())
    least /= max(1, least.sum())
    spare = np.maximum(weights_at(point, corners) - least, 1e-9)
    weights = np.zeros(4)
    weights[standing] = least + spare * (1 - least.sum()) / spare.sum()
    return weights, room


def pose_over(feet: Array, stance: Array, posture: Posture, yaw: float) -> Array:
    """Over the middle of the feet, and leaning partly with the ground."""
    centre = feet.mean(axis=0)
    slope = stance.T @ feet[:, 2] / (stance**2).sum(axis=0)
    roll, pitch = 0.3 * math.atan(slope[1]), posture.pitch - 0.8 * math.atan(slope[0])
    return np.array([centre[0], centre[1], centre[2] + posture.height, roll, pitch, yaw])


def _within_reach(pose: Array, feet: Array, stance: Array) -> float:
    """The greatest height of the base, up to the pose's, at which every leg reaches."""
    thighs = stance @ rotations(pose[None])[0, :, :2].T + pose[:3]
    level = ((thighs - feet)[:, :2] ** 2).sum(axis=1)
    spare = feet[:, 2] + np.sqrt(np.maximum(LONGEST_LEG**2 - level, 0.15**2)) - thighs[:, 2]
    return float(pose[2] + min(0, spare.min()))


def _highest_pose(pose: Array, before: Array, after: Array, stance: Array) -> Array:
    """The base pitches down to reach a low foot. Lowering it instead would lay the rear shins on a stair."""
    poses = pose + np.outer(EXTRA_PITCHES, (0, 0, 0, 0, 1, 0))
    poses[:, 2] = [min(_within_reach(each, feet, stance) for feet in (before, after)) for each in poses]
    return np.asarray(poses[np.argmax(poses[:, 2] - 0.05 * EXTRA_PITCHES)])


def _pendulum(reference: Array) -> Array:
    """Solves x - T² x'' = reference in each column, with the ends of the reference."""
    reach = ticks(7 * PENDULUM_SECONDS)
    kernel = np.exp(-np.abs(np.arange(-reach, reach + 1)) * TICK / PENDULUM_SECONDS)
    padded = np.pad(reference, ((reach, reach), (0, 0)), mode="edge")
    smooth = np.stack([np.convolve(column, kernel / kernel.sum(), "valid") for column in padded.T], axis=1)
    decay = np.exp(-np.arange(len(smooth)) * TICK / PENDULUM_SECONDS)[:, None]
    return np.asarray(smooth + decay * (reference[0] - smooth[0]) + decay[::-1] * (reference[-1] - smooth[-1]))


def crawl(pose: Array, feet: Array, steps: list[Footstep], stance: Array, posture: Posture, end: Array) -> list[Phase]:
    """From rest at the pose, to rest at `end`, which is x, y and yaw."""
    weights = weights_at(pose, feet)
    phases = [Phase(np.tile(pose, (ticks(0.2), 1)), np.tile(weights, (ticks(0.2), 1)))]

    def add(next_pose: Array, next_weights: Array, shift: float, stay: float, step: Footstep | None) -> None:
        share = np.minimum(np.arange(1, ticks(shift) + ticks(stay) + 1) / ticks(shift), 1)[:, None]
        poses = pose + share * (next_pose - pose)
        phases.append(Phase(poses, weights + share * (next_weights - weights), step, ticks(stay)))

    for step in steps:
        after = feet.copy()
        after[step.leg] = step.to
        next_pose = pose_over((feet + after) / 2, stance, posture, pose[5] + angle_to(step.yaw, pose[5]))
        if step.leg in REAR_LEGS and step.to[2] < feet[step.leg, 2] - LEAST_EDGE:
            # The foot lands far ahead of its thigh. Unless the base follows it, the shin comes down on the edge.
            next_pose[:2] += 0.4 * (step.to[:2] - next_pose[:2] - about_z(next_pose[5])[:2, :2] @ stance[step.leg])
        next_weights, room = _weights_on_three(next_pose, feet, step.leg)
        next_pose[:2] = next_weights @ feet[:, :2]
        next_pose = _highest_pose(next_pose, feet, after, stance)
        # The pendulum has massless legs and a level path, so it takes its time on uneven ground or a small support.
        is_careful = step.climbs(feet[step.leg]) or np.ptp(feet[:, 2]) > 0.05 or room < 1.7 * MARGIN
        shift = 0.4 if is_careful else 0.1 + 4 * abs(next_pose[2] - pose[2])
        # A quick swing throws the base off its course.
        length = math.dist(step.to, feet[step.leg])
        if step.climbs(feet[step.leg]):
            stay = max(0.7, 3.0 * length)
        elif is_careful:
            stay = max(0.5, 2.5 * length)
        else:
            stay = max(0.28, 1.4 * length)
        add(next_pose, next_weights, shift, stay, step)
        pose, weights, feet = next_pose, next_weights, after
    last = pose_over(feet, stance, posture, pose[5] + angle_to(end[2], pose[5]))
    last[:2] = end[:2]
    last[2] = _within_reach(last, feet, stance)
    add(last, weights_at(last, feet), 0.1 + 4 * float(np.abs(last - pose)[2]), 0.4, None)

    smooth = _pendulum(np.vstack([phase.poses for phase in phases]))
    for phase in phases:
        phase.poses, smooth = smooth[: len(phase.poses)], smooth[len(phase.poses) :]
    return phases


def swing(start: Array, step: Footstep, count: int) -> Array:
    """The foot's way. It is clear of an edge before it moves across."""
    share = np.arange(1, count + 1) / count
    wait = 0.28 if step.climbs(start) else 0.08
    way = start + ease((share - wait) / (1 - 2 * wait))[:, None] * (step.to - start)
    top = max(step.over, start[2], step.to[2]) + 0.045
    way[:, 2] = top + (start[2] - top) * (1 - ease(share / 0.4)) + (step.to[2] - top) * ease((share - 0.6) / 0.4)
    return np.asarray(way)


def footholds_to(start: Array, end: Array, stance: Array) -> list[Foothold]:
    """In a straight line, to a square stance. The ends are x, y and yaw, and the footholds have no height."""
    way, turn = (end - start)[:2], angle_to(end[2], start[2])
    ahead, aside = way @ about_z(start[2] + turn / 2)[:2, :2]
    rounds = math.ceil(math.hypot(ahead / STRIDE[0], abs(aside) / STRIDE[1] + abs(turn) / STRIDE[2]) + 1e-9)
    return [
        Foothold(
            leg,
            start[:2] + way * done / rounds + about_z(start[2] + turn * done / rounds)[:2, :2] @ stance[leg],
            start[2] + turn * (done - 1 + (index + 0.5) / 4) / rounds,
        )
        for done in range(1, rounds + 1)
        for index, leg in enumerate(CRAWL_ORDER if ahead >= 0 else CRAWL_ORDER[::-1])
    ]
