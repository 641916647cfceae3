// Fills in the page's text, and connects its controls to the timeline and the 3D view.
/** @import {Chapter, Animation} from "./animation" */
import { SceneView } from "./scene_view.js";
import { Timeline } from "./timeline.js";

/** @type {(id: string) => HTMLElement} */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {(id: string) => HTMLInputElement} */
const input = (id) => /** @type {HTMLInputElement} */ (element(id));

/** @type {Animation} */
const animation = JSON.parse(element("animation").textContent ?? "");
animation.urdfs = JSON.parse(element("urdfs").textContent ?? "");
const timeline = new Timeline(animation);
const player = { time: 0, playing: false, lastFrame: 0, drawing: false, chapter: -1 };

const PREFIXES = { move: "", trip: "", failure: "Failed: ", disturbance: "Disturbance: ", replan: "" };
const SIGNS = { move: "", trip: "→", failure: "×", disturbance: "!", replan: "↻" };
/** @type {(chapter: Chapter) => string} */
const captionOf = (chapter) => PREFIXES[chapter.kind] + chapter.caption;

function writeHeadings() {
  document.title = `${animation.title} · bridge3d`;
  element("title").textContent = animation.title;
  element("headline").textContent = animation.headline;
  element("headline").className = animation.result;
  element("detail").textContent = animation.detail;
  element("player").hidden = animation.keyframes.length === 0;
  for (const [name, colour] of Object.entries(animation.palette)) {
    document.documentElement.style.setProperty(`--${name}`, colour);
  }
  for (const [colour, meaning] of animation.key) {
    const row = element("key").appendChild(document.createElement("li"));
    row.style.setProperty("--colour", colour);
    row.textContent = meaning;
  }
}

/** Each robot of a team has a lane of its own on the scrubber's track, under its name. */
function addLanes() {
  element("track").classList.toggle("team", timeline.isTeam);
  element("track").style.setProperty("--lanes", String(animation.robots.length));
  if (timeline.isTeam) {
    input("show-reach").parentElement?.append(` by ${animation.robots[0].name}`);
  }
  return animation.robots.map(({ name, colour }) => {
    const lane = element("marks").appendChild(document.createElement("div"));
    lane.style.setProperty("--robot", colour);
    lane.appendChild(document.createElement("span")).textContent = timeline.isTeam ? name : "";
    return lane;
  });
}

/** Each chapter gets an entry in the list, and a stretch of its robot's lane, with a gap wherever the robot waits. */
function listChapters() {
  const lanes = addLanes();
  let moves = 0;
  return animation.chapters.map((chapter, index) => {
    const button = document.createElement("button");
    const sign = button.appendChild(document.createElement("b"));
    const clips = timeline.clips.slice(chapter.first, chapter.end);
    const firsts = clips.filter((clip, i) => clip.start !== clips[i - 1]?.end);
    const lasts = clips.filter((clip, i) => clip.end !== clips[i + 1]?.start);
    const marks = firsts.map(({ keyframe, start }, i) => {
      const mark = lanes[keyframe.member].appendChild(document.createElement("i"));
      mark.style.left = `${(100 * start) / timeline.duration}%`;
      mark.style.width = `${(100 * (lasts[i].end - start)) / timeline.duration}%`;
      return mark;
    });
    const block = chapter.kind === "move" ? animation.keyframes[chapter.end - 1].solid : null;
    for (const part of [button, ...marks]) {
      part.className = chapter.kind;
      part.style.setProperty("--tone", block === null ? null : animation.solids[block].colour);
    }
    sign.textContent = block === null ? SIGNS[chapter.kind] : String(++moves);
    button.append(captionOf(chapter));
    button.addEventListener("click", () => seek(timeline.startOf(index)));
    return element("chapters").appendChild(document.createElement("li")).appendChild(button);
  });
}

function openView() {
  try {
    return new SceneView(timeline, /** @type {HTMLCanvasElement} */ (element("canvas")), element("labels"));
  } catch (error) {
    element("detail").append(` The scene cannot be drawn; it needs a browser with WebGL. (${error})`);
    return null;
  }
}

/** @param {number} seconds */
const clockText = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;

/** @param {number} now */
function drawFrame(now) {
  if (player.playing) {
    const passed = (Math.max(now - player.lastFrame, 0) / 1000) * Number(input("speed").value) * timeline.rate;
    player.time = Math.min(player.time + passed, timeline.duration);
    player.playing = player.time < timeline.duration;
    player.lastFrame = now;
  }
  const moment = timeline.at(player.time);
  const [reach, names, follow] = ["show-reach", "show-names", "follow"].map((id) => input(id).checked);
  view?.draw(moment, { reach, names, follow });

  input("scrubber").value = String(player.time);
  element("clock").textContent = `${clockText(player.time)} / ${clockText(timeline.duration)}`;
  element("play").setAttribute("aria-pressed", String(player.playing));
  if (moment.chapter !== player.chapter) {
    entries[player.chapter]?.removeAttribute("aria-current");
    player.chapter = moment.chapter;
    entries[player.chapter].setAttribute("aria-current", "step");
    entries[player.chapter].scrollIntoView({ block: "nearest" });
    element("caption").textContent = captionOf(animation.chapters[player.chapter]);
    element("caption").className = animation.chapters[player.chapter].kind;
  }
  player.drawing = false;
  if (player.playing) {
    redraw();
  }
}

/** Nothing is drawn while nothing changes. */
function redraw() {
  if (!player.drawing) {
    player.drawing = true;
    requestAnimationFrame(drawFrame);
  }
}

/** @param {number} time */
function seek(time) {
  player.time = Math.min(Math.max(time, 0), timeline.duration);
  player.lastFrame = performance.now();
  redraw();
}

function playOrPause() {
  player.playing = !player.playing;
  seek(player.playing && player.time >= timeline.duration ? 0 : player.time);
}

const starts = animation.chapters.map((_, index) => timeline.startOf(index)).sort((a, b) => a - b);
const toNext = () => seek(starts.find((start) => start > player.time) ?? timeline.duration);

/** It pauses, or fast playback would win back each press before the next. */
function toPrevious() {
  player.playing = false;
  seek(starts.findLast((start) => start < player.time) ?? 0);
}

const toTimeInAddress = () => seek(Number(new URLSearchParams(location.hash.slice(1)).get("t")) || 0);

/** It follows the robot if the whole scene would make that too small to watch. */
function showFirstView() {
  view?.rig.reset();
  input("follow").checked = Boolean(view?.rig.farOff) && animation.keyframes.length > 0;
  if (input("follow").checked) {
    view?.rig.closeIn();
  }
  redraw();
}

const TURN = Math.PI / 18;
const ZOOM = 1.2;
/** @type {Record<string, (() => void) | undefined>} */
const KEYS = {
  " ": playOrPause,
  ArrowRight: toNext,
  ArrowLeft: toPrevious,
  "Shift+ArrowLeft": () => view?.rig.turn(-TURN, 0),
  "Shift+ArrowRight": () => view?.rig.turn(TURN, 0),
  "Shift+ArrowUp": () => view?.rig.turn(0, TURN),
  "Shift+ArrowDown": () => view?.rig.turn(0, -TURN),
  "+": () => view?.rig.zoom(1 / ZOOM),
  "=": () => view?.rig.zoom(1 / ZOOM),
  "-": () => view?.rig.zoom(ZOOM),
  0: showFirstView,
};

/**
 * The browser keeps its shortcuts, and a focused control keeps the keys that work it.
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  const action = (event.shiftKey && KEYS[`Shift+${event.key}`]) || KEYS[event.key];
  const controls = event.key === " " ? "select, button, [type=checkbox]" : "select";
  const forControl = event.target instanceof Element && event.target.matches(controls);
  if (action && !forControl && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    action();
  }
}

function connectControls() {
  input("scrubber").max = String(timeline.duration);
  input("scrubber").addEventListener("input", () => seek(input("scrubber").valueAsNumber));
  element("play").addEventListener("click", playOrPause);
  element("next").addEventListener("click", toNext);
  element("previous").addEventListener("click", toPrevious);
  element("options").addEventListener("change", redraw);
  element("follow").addEventListener("change", () => input("follow").checked && view?.rig.closeIn());
  element("reset").addEventListener("click", showFirstView);
  window.addEventListener("hashchange", toTimeInAddress);
  document.addEventListener("keydown", onKey);
  view?.rig.orbit.addEventListener("change", redraw);
  new ResizeObserver(redraw).observe(element("view"));
}

writeHeadings();
const entries = listChapters();
const view = openView();
connectControls();
showFirstView();
toTimeInAddress();
