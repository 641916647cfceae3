// What page.cpp writes into the page. Positions are measured from the first robot's start, and z is up.

export type Point = [number, number, number];

/** The outline of a top, then its holes. The inside is on the left of every edge. */
export type Rings = Point[][];

export interface Prism {
  name: string;
  label: Point;
  rings: Rings;
  bottom: number;
}

/** Its shape and label are measured from `at`, which for a block is the middle of its base. */
export interface Solid extends Prism {
  at: Point;
  /** Of a block: the turn that its shape already has, its height, and whether it is yet to appear. */
  yaw: number;
  height: number;
  gone: boolean;
  block: boolean;
  featured: boolean;
  /** Less than the whole is drawn of what would hide action under a roof. The shape is cut off already. */
  visibility: "whole" | "cut-off" | "outline" | "nothing";
  colour: string;
  /** The colour of its top where the robot can get to. */
  tint: string;
  mesh: Point[][] | null;
}

export interface Pose {
  at: Point;
  yaw: number;
}

/** A flipped block is rolled or pitched about its own axes, and is then `height` high. */
export interface BlockPose extends Pose {
  roll: number;
  pitch: number;
  height: number;
  gone: boolean;
}

export interface Waypoint {
  at: Point;
  step: boolean;
  yaw: number | null;
  t: number | null;
  /** Empty unless the plan has footholds. */
  feet: Point[];
  trunk: { at: Point; pitch: number } | null;
}

/**
 * All but `path` is as it is after the keyframe. `pose` is that of the block `solid`, or null while it is held.
 * A keyframe with both a path and a block is a push.
 */
export interface Keyframe {
  /** The robot that acts, and the seconds between which it does. Only those of a team are kept to. */
  member: number;
  begin: number;
  end: number;
  path: Waypoint[];
  robot: Point;
  solid: number | null;
  pose: BlockPose | null;
  grasp: { yaw: number | null; joints: number[] } | null;
  reachable: number;
}

/** A block, or the robot, was seen away from where the plan had it. */
export type Deviation =
  { solid: number; planned: BlockPose; seen: BlockPose } | { solid: null; planned: Pose; seen: Pose };

export interface Chapter {
  kind: "move" | "trip" | "failure" | "disturbance" | "replan";
  caption: string;
  first: number;
  end: number;
  deviations: Deviation[];
}

export interface ReachableArea {
  surfaces: number[];
  patches: { solid: number; rings: Rings }[];
}

export interface Robot {
  name: string;
  colour: string;
  radius: number;
  height: number;
  /** Null if the rules give a load no size. */
  carryHeight: number | null;
  at: Point;
  yaw: number | null;
}

/** Of a robot, or of a block if it is a `delivery`. The only goal of a scene has no label. */
export interface Goal {
  at: Point;
  radius: number;
  colour: string;
  label: string;
  delivery: boolean;
}

/** A link and the joint to its parent, with `turn` as a quaternion. `corners` are in tenths of a millimetre. */
export interface Link {
  parent: number;
  at: Point;
  turn: number[];
  axis: Point;
  slides: boolean;
  value: number;
  lower: number;
  upper: number;
  corners: number[];
  triangles: number[];
}

/** A standing robot, from the ground between its feet. `hips` is their height. Chains and feet index `links`. */
export interface Urdf {
  links: Link[];
  legs: { chain: number[]; foot: number; rest: Point }[];
  hips: number;
  arm: number[];
}

export interface Animation {
  title: string;
  headline: string;
  detail: string;
  result: "none" | "good" | "bad";
  eye: Point;
  frame: Point[];
  palette: { ink: string; reachable: string; goal: string; suggestion: string };
  /** The colours of a scan or a map, each with its meaning. */
  key: [string, string][];
  robots: Robot[];
  /** For each robot that has a URDF. */
  urdfs: (Urdf | null)[];
  goals: Goal[];
  /** Here and in a keyframe, the area that the first robot can get to. */
  reachable: number;
  solids: Solid[];
  keyframes: Keyframe[];
  chapters: Chapter[];
  reachableAreas: ReachableArea[];
  gap: { from: Point; to: Point } | null;
  suggestions: Prism[];
}
