/** @import {BlockPose, Deviation, Point, Pose, Solid} from "./animation" */
/** @import {Clip, Moment, Timeline} from "./timeline.js" */
import * as THREE from "three";
import { Rig } from "./camera.js";
import { Labels } from "./labels.js";
import { MeshBuilder, vector } from "./mesh_builder.js";
import {
  arrowModel,
  footholdsModel,
  gapModel,
  ghostModel,
  goalModel,
  lineModel,
  mastModel,
  paintModel,
  ringModel,
  robotModel,
  solidModel,
  withXRay,
} from "./models.js";
import { firstPose } from "./timeline.js";
import { UrdfModel } from "./urdf_model.js";

/** @type {(object: THREE.Object3D, pose: Pose) => THREE.Object3D} */
function put(object, { at, yaw }) {
  object.position.set(...at);
  object.rotation.z = yaw;
  return object;
}

/**
 * A block turns over about its middle.
 * @type {(object: THREE.Object3D, block: Solid, pose: BlockPose) => THREE.Object3D}
 */
function lay(object, block, { at, yaw, roll, pitch, height }) {
  object.rotation.set(roll, pitch, block.yaw + yaw, "ZYX");
  object.rotateZ(-block.yaw);
  const middle = new THREE.Vector3(0, 0, block.height / 2).applyQuaternion(object.quaternion);
  object.position.set(at[0], at[1], at[2] + height / 2).sub(middle);
  return object;
}

/** @type {(block: Solid) => THREE.Vector3[]} */
const cornersOf = ({ rings, bottom }) => rings[0].flatMap(([x, y, z]) => [vector([x, y, z]), vector([x, y, bottom])]);

/** The 3D picture of an animation, at any moment. */
export class SceneView {
  #scene = new THREE.Scene();
  #sun = new THREE.DirectionalLight(0xfff6e8, 0.36);
  /**
   * The blocks that move. All other solids are one mesh, so that thousands cost little.
   * @type {Map<number, THREE.Object3D>}
   */
  #movers = new Map();
  /**
   * For each fixed solid, the corners of its top in that mesh.
   * @type {Map<number, [number, number]>}
   */
  #tops = new Map();
  /** @type {number | null} */
  #reachable = null;

  /**
   * @param {Timeline} timeline
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLElement} labelLayer
   */
  constructor(timeline, canvas, labelLayer) {
    const { animation } = timeline;
    this.animation = animation;
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.renderer.shadowMap.enabled = true;
    this.renderer.shadowMap.type = THREE.PCFSoftShadowMap;
    this.rig = new Rig(animation, canvas);
    this.labels = new Labels(labelLayer);

    this.scenery = this.#addSolids();
    this.bounds = new THREE.Box3().setFromObject(this.#scene).getBoundingSphere(new THREE.Sphere());
    this.masts = animation.robots.map(mastModel);
    this.urdfModels = animation.urdfs.map((urdf) => urdf && new UrdfModel(urdf));
    this.robots = animation.robots.map((robot, member) =>
      (this.urdfModels[member] ? new THREE.Group() : robotModel(robot)).add(this.masts[member]),
    );
    this.lanes = this.robots.map((_, member) => timeline.clips.filter(({ keyframe }) => keyframe.member === member));
    for (const model of this.urdfModels.filter((each) => each !== null)) {
      this.#scene.add(model.object);
    }
    this.patches = animation.reachableAreas.map(({ patches }) => {
      const builder = new MeshBuilder();
      for (const { solid, rings } of patches) {
        builder.addCap(rings, new THREE.Color(animation.solids[solid].tint));
      }
      return paintModel(builder);
    });
    this.marks = timeline.clips.map((clip) => ({ chapter: clip.chapter, model: this.#markOf(clip, timeline) }));
    animation.chapters.forEach(({ deviations }, chapter) => {
      this.marks.push(...deviations.map((deviation) => ({ chapter, model: this.#deviationMark(deviation) })));
    });
    this.#scene.add(...this.robots, ...this.patches, ...this.marks.map(({ model }) => model));
    this.#addGoalsAndNames();
    this.#addExplanation();

    const sky = new THREE.HemisphereLight(0xffffff, 0xb9c3d9, 0.73);
    sky.position.set(0, 0, 1);
    this.#sun.castShadow = true;
    this.#sun.shadow.mapSize.set(2048, 2048);
    this.#sun.shadow.camera.up.set(0, 0, 1);
    this.#scene.add(sky, this.#sun, this.#sun.target);
  }

  #addSolids() {
    const { solids, keyframes, chapters, palette } = this.animation;
    const moving = new Set(
      [...keyframes, ...chapters.flatMap(({ deviations }) => deviations)].map(({ solid }) => solid),
    );
    const still = new MeshBuilder();
    const roofs = new MeshBuilder();
    solids.forEach((solid, id) => {
      const colour = new THREE.Color(solid.colour);
      const spot = vector(solid.label);
      if (solid.visibility === "outline") {
        roofs.addPrism(solid, colour);
      }
      if (solid.visibility === "outline" || solid.visibility === "nothing") {
        return;
      }
      if (moving.has(id)) {
        const builder = new MeshBuilder();
        builder.addPrism(solid, colour);
        const model = withXRay(solidModel(builder, palette.ink), solid.colour);
        this.#movers.set(id, model);
        this.#scene.add(model);
        this.labels.all.push({
          text: solid.name,
          spot,
          on: model,
          corners: cornersOf(solid),
          colour: solid.colour,
          rank: 1,
        });
        return;
      }
      if (solid.mesh) {
        still.addMesh(solid.mesh, colour);
      } else if (solid.block) {
        still.addPrism(solid, colour, solid.at);
      } else {
        this.#tops.set(id, still.addPrism(solid, colour));
      }
      const corners = solid.block ? cornersOf(solid).map((corner) => corner.add(vector(solid.at))) : undefined;
      this.labels.all.push({
        text: solid.name,
        spot: spot.add(vector(solid.at)),
        corners,
        rank: solid.featured ? 2 : 3,
      });
    });
    const scenery = solidModel(still, palette.ink);
    this.#scene.add(scenery);
    if (roofs.cornerCount > 0) {
      this.#scene.add(roofs.outline(palette.ink, 0.28));
    }
    return /** @type {THREE.BufferGeometry} */ (scenery.geometry);
  }

  #addGoalsAndNames() {
    const { robots, goals } = this.animation;
    robots.forEach(({ name, colour, height }, member) => {
      if (robots.length > 1) {
        this.labels.all.push({ text: name, spot: vector([0, 0, height]), on: this.robots[member], colour, rank: 0 });
      }
    });
    for (const goal of goals) {
      this.#scene.add(goalModel(goal, this.animation));
      if (goal.label) {
        this.labels.all.push({ text: goal.label, spot: vector(goal.at), rank: 1 });
      }
    }
  }

  #addExplanation() {
    const [robot] = this.animation.robots;
    const { gap, suggestions, palette } = this.animation;
    if (gap) {
      this.#scene.add(gapModel([gap.from, gap.to], 0.07 * robot.height, palette.goal));
      this.labels.all.push({ text: "Blocking gap", spot: vector(gap.to), colour: palette.goal, rank: 0 });
    }
    for (const box of suggestions) {
      this.#scene.add(withXRay(ghostModel(box, palette.suggestion), palette.suggestion));
      this.labels.all.push({ text: box.name, spot: vector(box.label), colour: palette.suggestion, rank: 0 });
    }
  }

  /**
   * An outline where the plan had a block or the robot, and an arrow from there to where it was seen.
   * @param {Deviation} deviation
   */
  #deviationMark(deviation) {
    const { solids, robots, palette } = this.animation;
    const [robot] = robots;
    const colour = palette.suggestion;
    const mark = new THREE.Group();
    let top = 0;
    if (deviation.solid === null) {
      mark.add(put(withXRay(ringModel(robot.radius, robot.radius / 4, colour), colour), deviation.planned));
    } else {
      const block = solids[deviation.solid];
      const [outline] = block.rings;
      const rim = lineModel([...outline, outline[0]], 0.03 * robot.height, colour);
      mark.add(lay(ghostModel(block, colour).add(rim), block, deviation.planned));
      top = deviation.seen.height;
    }
    /** @type {Point[]} */
    const [from, to] = [deviation.planned, deviation.seen].map(({ at: [x, y, z] }) => [x, y, z + top]);
    const thickness = Math.min(0.06 * robot.height, vector(from).distanceTo(vector(to)) / 8);
    this.labels.all.push({ text: "Planned", spot: vector(from), on: mark, colour, rank: 0 });
    return mark.add(arrowModel(from, to, thickness, palette.ink));
  }

  /**
   * A trip's path; or a see-through block where one is about to go, or where a disturbed one should have been.
   * @type {(clip: Clip, timeline: Timeline) => THREE.Object3D}
   */
  #markOf({ keyframe, legs, load, before, chapter }, timeline) {
    const { solids, robots, chapters } = this.animation;
    const robot = robots[keyframe.member];
    if (keyframe.solid !== null) {
      const pose = chapters[chapter].kind === "disturbance" ? before : keyframe.pose;
      const block = solids[keyframe.solid];
      const mark = new THREE.Group();
      if (pose && !pose.gone) {
        mark.add(lay(ghostModel(block, block.colour), block, pose));
      }
      if (pose && before && keyframe.path.length > 0) {
        mark.add(arrowModel(before.at, pose.at, 0.06 * robot.height, block.colour));
      }
      return mark;
    }
    const shares = Array.from({ length: 13 }, (_, i) => i / 12);
    const points = legs.flatMap((leg) => (leg.step ? shares : [0, 1]).map((share) => timeline.along(leg, share)));
    const radius = (load === null ? 0.045 : 0.085) * robot.height;
    const line = lineModel(points, radius, load === null ? robot.colour : solids[load].colour);
    return new THREE.Group().add(line.translateZ(radius), footholdsModel(keyframe.path, 0.1 * robot.radius));
  }

  /** @param {number | null} index */
  #paint(index) {
    if (index === this.#reachable) {
      return;
    }
    this.#reachable = index;
    const { reachableAreas, solids } = this.animation;
    const reached = new Set(index === null ? [] : reachableAreas[index].surfaces);
    const colours = /** @type {THREE.BufferAttribute} */ (this.scenery.getAttribute("color"));
    for (const [id, [first, end]] of this.#tops) {
      const { r, g, b } = new THREE.Color(reached.has(id) ? solids[id].tint : solids[id].colour);
      for (let corner = first; corner < end; corner++) {
        colours.setXYZ(corner, r, g, b);
      }
    }
    colours.needsUpdate = true;
  }

  /** Shadows cover the whole scene, or what is near the middle of the view if the scene is far larger. */
  #aimSun() {
    const near = new THREE.Sphere(this.rig.orbit.target, 0.8 * this.rig.distance);
    const { center, radius } = this.bounds.radius < near.radius ? this.bounds : near;
    const from = vector(this.animation.eye).setZ(0).normalize().applyAxisAngle(this.rig.camera.up, -1.1).setZ(1.3);
    this.#sun.target.position.copy(center);
    this.#sun.position.copy(center).add(from.setLength(2 * radius));
    const { camera } = this.#sun.shadow;
    Object.assign(camera, { left: -radius, right: radius, bottom: -radius, top: radius, near: 0, far: 4 * radius });
    camera.updateProjectionMatrix();
  }

  /** @type {(moment: Moment, options: {reach: boolean, names: boolean, follow: boolean}) => void} */
  draw(moment, options) {
    this.animation.robots.forEach(({ height }, member) => {
      put(this.robots[member], moment.robots[member]);
      this.masts[member].scale.z = height + moment.masts[member];
      this.masts[member].visible = moment.masts[member] > 0;
      this.urdfModels[member]?.pose(moment.robots[member], this.lanes[member], moment.time);
    });
    const acting = this.animation.keyframes[this.animation.chapters[moment.chapter]?.first]?.member ?? 0;
    for (const [id, model] of this.#movers) {
      const pose = moment.blocks.get(id) ?? firstPose(this.animation.solids[id]);
      lay(model, this.animation.solids[id], pose).visible = !pose.gone;
    }
    for (const { chapter, model } of this.marks) {
      model.visible = moment.chapters.includes(chapter);
    }
    this.#paint(options.reach ? moment.reachable : null);
    this.patches.forEach((patch, index) => {
      patch.visible = index === this.#reachable;
    });

    const { clientWidth, clientHeight, width, height } = this.renderer.domElement;
    const [across, down] = [clientWidth, clientHeight].map((size) => Math.floor(size * Math.min(devicePixelRatio, 2)));
    if (across !== width || down !== height) {
      this.renderer.setSize(across, down, false);
    }
    if (options.follow) {
      this.rig.lookAt(moment.robots[acting].at);
    }
    this.rig.prepare(clientWidth / clientHeight, this.bounds.radius);
    this.#aimSun();
    this.renderer.render(this.#scene, this.rig.camera);
    this.labels.layer.hidden = !options.names;
    const middle = vector([0, 0, this.animation.robots[acting].height / 2]);
    this.labels.draw(this.rig.camera, this.robots[acting].localToWorld(middle));
  }
}
