// A robot's true links, posed by the footholds and the grasps of a plan.
/** @import {Urdf, Link, Point, Pose, Waypoint} from "./animation" */
/** @import {Clip} from "./timeline.js" */
import * as THREE from "three";
import { vector } from "./mesh_builder.js";
import { ease, mix, turn } from "./timeline.js";

/**
 * The middle of the hips, and each foot.
 * @typedef {{at: THREE.Vector3, yaw: number, pitch: number, feet: THREE.Vector3[]}} Posture
 */

const UP = new THREE.Vector3(0, 0, 1);

/** @type {(link: Link, material: THREE.Material) => THREE.Mesh} */
function linkModel({ corners, triangles }, material) {
  const geometry = new THREE.BufferGeometry();
  geometry.setAttribute("position", new THREE.Float32BufferAttribute(corners, 3));
  geometry.setIndex(triangles);
  const mesh = new THREE.Mesh(geometry.scale(1e-4, 1e-4, 1e-4), material);
  mesh.castShadow = true;
  return mesh;
}

/**
 * The trunk shifts first, and then the foot swings.
 * @type {(from: Waypoint, to: Waypoint, share: number, lift: number) => Posture | null}
 */
function plannedPosture(from, to, share, lift) {
  if (!from.trunk || !to.trunk) {
    return null;
  }
  const [shifted, swung] = [ease(2 * share), ease(Math.max(1.5 * share - 0.5, 0))];
  const feet = from.feet.map((before, foot) => {
    const [start, end] = [before, to.feet[foot]].map(vector);
    const arc = start.equals(end) ? 0 : lift + Math.abs(end.z - start.z) / 2;
    return start.lerp(end, swung).addScaledVector(UP, arc * Math.sin(Math.PI * swung));
  });
  return {
    at: vector(from.trunk.at).lerp(vector(to.trunk.at), shifted),
    yaw: turn(from.yaw ?? 0, to.yaw ?? 0, shifted),
    pitch: mix(from.trunk.pitch, to.trunk.pitch, shifted),
    feet,
  };
}

export class UrdfModel {
  object = new THREE.Group();

  /** @param {Urdf} urdf */
  constructor(urdf) {
    this.urdf = urdf;
    const material = new THREE.MeshPhongMaterial({ color: "#8d99ad", flatShading: true, side: THREE.DoubleSide });
    this.nodes = urdf.links.map((link) => new THREE.Group().add(linkModel(link, material)));
    urdf.links.forEach(({ parent, value }, link) => {
      (link === 0 ? this.object : this.nodes[parent]).add(this.nodes[link]);
      this.#setJoint(link, value);
    });
    this.object.updateMatrixWorld();
    /** For each leg, the points in its foot's frame that go onto a foothold. With an ankle, three keep it level. */
    this.soles = urdf.legs.map(({ chain, foot, rest }) =>
      this.#soleAt(vector(rest), 0, chain).map((point) => this.nodes[foot].worldToLocal(point)),
    );
  }

  /** @type {(at: THREE.Vector3, yaw: number, chain: number[]) => THREE.Vector3[]} */
  #soleAt(at, yaw, chain) {
    const spoke = new THREE.Vector3(this.urdf.hips / 4, 0, 0);
    return chain.length < 5
      ? [at]
      : [0, 2.1, -2.1].map((angle) =>
          spoke
            .clone()
            .applyAxisAngle(UP, yaw + angle)
            .add(at),
        );
  }

  /** @type {(link: number, value: number) => void} */
  #setJoint(link, value) {
    const { at, turn: rotation, axis, slides } = this.urdf.links[link];
    const node = this.nodes[link];
    node.position.set(...at);
    node.quaternion.fromArray(rotation).normalize();
    if (slides) {
      node.translateOnAxis(vector(axis), value);
    } else {
      node.rotateOnAxis(vector(axis), value);
    }
  }

  /**
   * Inverse kinematics by cyclic coordinate descent, from a pose that is a little bent.
   * @type {(leg: number, targets: THREE.Vector3[]) => void}
   */
  #reach(leg, targets) {
    const { chain, foot } = this.urdf.legs[leg];
    const joints = chain.map((link) => this.urdf.links[link]);
    const values = joints.map(({ value, lower, upper }) => mix(value, (lower + upper) / 2, 0.2));
    chain.forEach((link, i) => {
      this.#setJoint(link, values[i]);
    });
    this.object.updateMatrixWorld();
    const points = this.soles[leg].map((point) => this.nodes[foot].localToWorld(point.clone()));
    const pivots = chain.map((link) => this.nodes[link].localToWorld(new THREE.Vector3()));
    const axes = chain.map((link, i) => vector(joints[i].axis).transformDirection(this.nodes[link].matrixWorld));
    for (let round = 0; round < 150 * chain.length; round++) {
      const i = round % chain.length;
      let [sine, cosine] = [0, 0];
      points.forEach((point, k) => {
        const [has, wants] = [point, targets[k]].map((end) => end.clone().sub(pivots[i]).projectOnPlane(axes[i]));
        cosine += has.dot(wants);
        sine += has.cross(wants).dot(axes[i]);
      });
      const wanted = values[i] + (joints[i].slides ? 0 : Math.atan2(sine, cosine));
      const angle = Math.min(Math.max(wanted, joints[i].lower), joints[i].upper) - values[i];
      values[i] += angle;
      for (const point of [...points, ...pivots.slice(i + 1)]) {
        point.sub(pivots[i]).applyAxisAngle(axes[i], angle).add(pivots[i]);
      }
      for (const axis of axes.slice(i + 1)) {
        axis.applyAxisAngle(axes[i], angle);
      }
    }
    chain.forEach((link, i) => {
      this.#setJoint(link, values[i]);
    });
  }

  /**
   * Where no footholds are planned, as in a push, the feet are drawn in a trot over the way that it has `walked`.
   * @type {(robot: Pose, walked: number) => Posture}
   */
  #plainPosture({ at, yaw }, walked) {
    const { legs, hips } = this.urdf;
    const stride = walked === 0 ? 0 : hips / 2;
    const feet = legs.map(({ rest }, leg) => {
      const phase = 2 * Math.PI * (walked / (stride || 1) + (leg === 1 || leg === 2 ? 0.5 : 0));
      /** @type {Point} */
      const offset = [(-stride / 4) * Math.cos(phase), 0, (stride / 4) * Math.max(Math.sin(phase), 0)];
      return vector(rest).add(vector(offset)).applyAxisAngle(UP, yaw).add(vector(at));
    });
    return { at: vector(at).addScaledVector(UP, 0.92 * hips), yaw, pitch: 0, feet };
  }

  /**
   * `clips` are this robot's own.
   * @type {(robot: Pose, clips: Clip[], time: number) => void}
   */
  pose(robot, clips, time) {
    const { links, arm, hips, legs } = this.urdf;
    // The hand is on the block when a pick begins and when a place ends.
    /** @type {(clip: Clip) => number} */
    const nearness = ({ start, end, before }) => 1 - Math.abs(time - (before ? start : end)) / (end - start || 1);
    const handling = clips.findLast((clip) => clip.keyframe.grasp && nearness(clip) > 0);
    const grasp = handling?.keyframe.grasp;
    const extended = handling ? ease(nearness(handling)) : 0;
    const joints = grasp?.joints ?? [];
    arm.forEach((link, i) => {
      this.#setJoint(link, mix(links[link].value, joints.at(i - arm.length) ?? links[link].value, extended));
    });

    const clip = clips.findLast(({ start }) => start <= time);
    const index = clip?.legs.findLastIndex(({ start }) => start <= time) ?? -1;
    let posture = null;
    let walked = 0;
    if (clip && index >= 0 && clip.keyframe.path.length > 1) {
      const { start, end, from } = clip.legs[index];
      const share = time >= end ? 1 : (time - start) / (end - start);
      posture = plannedPosture(clip.keyframe.path[index], clip.keyframe.path[index + 1], share, hips / 6);
      walked = share < 1 ? vector(from).distanceTo(vector(robot.at)) : 0;
    }
    if (!posture || legs.length !== posture.feet.length || extended > 0) {
      posture = this.#plainPosture({ at: robot.at, yaw: turn(robot.yaw, grasp?.yaw ?? robot.yaw, extended) }, walked);
    }
    // A joint before those of the URDF's arm is the crouch.
    const crouch = joints.length > arm.length ? joints[0] : 0;
    posture.at.z = mix(posture.at.z, robot.at[2] + hips + crouch, extended);

    this.object.position.copy(posture.at);
    this.object.rotation.set(0, posture.pitch, posture.yaw, "ZYX");
    this.object.translateZ(-hips);
    legs.forEach(({ chain }, leg) => {
      this.#reach(leg, this.#soleAt(posture.feet[leg], posture.yaw, chain));
    });
  }
}
