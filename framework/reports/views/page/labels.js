import * as THREE from "three";

/**
 * A name at a spot on an object. One with a colour stands over its spot, and stands out.
 * @typedef {{text: string, spot: THREE.Vector3, on?: THREE.Object3D, colour?: string, rank: number}} Label
 */

const MOST_LABELS = 40;

/** Names over the canvas, as text. Where they would overlap, the lower rank wins, and then the nearer. */
export class Labels {
  /** @type {Label[]} */
  all = [];
  /** @type {HTMLElement[]} */
  #elements = [];

  /** @param {HTMLElement} layer */
  constructor(layer) {
    this.layer = layer;
    for (let i = 0; i < MOST_LABELS; i++) {
      this.#elements.push(layer.appendChild(document.createElement("span")));
    }
  }

  /**
   * @param {THREE.Camera} camera
   * @param {THREE.Vector3} robot No name covers this point.
   */
  draw(camera, robot) {
    const { clientWidth, clientHeight } = this.layer;
    const inView = this.all
      .map((label) => ({
        label,
        at: (label.on?.localToWorld(label.spot.clone()) ?? label.spot.clone()).project(camera),
      }))
      .filter(({ at }) => Math.max(Math.abs(at.x), Math.abs(at.y), Math.abs(at.z)) < 1)
      .sort((a, b) => a.label.rank - b.label.rank || a.at.z - b.at.z);
    // In a crowd, names for what plays no part would hide the scene.
    const worthShowing = inView.length > 2 * MOST_LABELS ? inView.filter(({ label }) => label.rank < 3) : inView;

    /** @type {(at: THREE.Vector3) => {x: number, y: number}} */
    const inPixels = (at) => ({ x: ((1 + at.x) * clientWidth) / 2, y: ((1 - at.y) * clientHeight) / 2 });
    const taken = [{ ...inPixels(robot.clone().project(camera)), half: 8 }];
    /** @type {{label: Label, x: number, y: number}[]} */
    const shown = [];
    for (const { label, at } of worthShowing) {
      const { x, y: spotY } = inPixels(at);
      const half = Math.min(4 * label.text.length + 8, 110);
      /** @param {number} y */
      const isFree = (y) =>
        taken.every((other) => Math.abs(other.x - x) > other.half + half || Math.abs(other.y - y) > 19);
      const y = (label.colour ? [-20, 36, -42] : [0, 20, -20]).map((shift) => spotY + shift).find(isFree);
      if (y !== undefined) {
        taken.push({ x, y, half });
        shown.push({ label, x, y });
      }
    }
    this.#elements.forEach((element, i) => {
      element.hidden = i >= shown.length;
      if (!element.hidden) {
        const { label, x, y } = shown[i];
        element.textContent = label.text;
        element.className = label.colour ? "strong" : "";
        element.style.setProperty("--colour", label.colour ?? null);
        element.style.transform = `translate(${x}px, ${y}px) translate(-50%, -50%)`;
      }
    });
  }
}
