// What the pointer, the wheel and the keys do on the picture.
import { clamp, lookFrom, move, turn } from "./camera.js";
import { button, byId, titleOf } from "./dom.js";
import { pickPart } from "./parts.js";
import { get, onChange } from "./state.js";

const DEGREES_PER_PIXEL = 0.45, DEGREES_PER_KEY = 10, ZOOM_PER_KEY = 1.15, PAN_PER_KEY = 0.05;
const CLICK_SLACK = 4; // pixels that a click may wander

/** @typedef {{clientX: number, clientY: number}} Point */

/** @type {(a: Point, b: Point) => number} */
const gap = (a, b) => Math.max(1, Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY));

/** @type {(point: Point) => number[]} right and up from the centre, in shares of the picture */
function placeOf({ clientX, clientY }) {
  const { left, top, width, height } = byId("picture").getBoundingClientRect();
  return width ? [(clientX - left) / width - 0.5, 0.5 - (clientY - top) / height] : [0, 0];
}

/** @type {(before: PointerEvent, now: PointerEvent, other?: PointerEvent) => void} */
function drag(before, now, other) {
  const from = placeOf(before), step = placeOf(now).map((share, i) => share - from[i]);
  if (other) {
    const middle = placeOf(other).map((share, i) => (share + from[i]) / 2);
    move(gap(now, other) / gap(before, other), middle, step.map((share) => share / 2));
  } else if (now.shiftKey || now.buttons > 1) {
    move(1, from, step);
  } else {
    turn((before.clientX - now.clientX) * DEGREES_PER_PIXEL,
      (now.clientY - before.clientY) * DEGREES_PER_PIXEL);
  }
}

/** @param {HTMLElement} stage */
function followPointers(stage) {
  /** @type {Map<number, PointerEvent>} */
  const held = new Map();
  let isClick = false;
  stage.addEventListener("pointerdown", (event) => {
    stage.setPointerCapture(event.pointerId);
    held.set(event.pointerId, event);
    isClick = held.size === 1;
  });
  stage.addEventListener("pointermove", (event) => {
    const before = held.get(event.pointerId);
    if (!before || (isClick && gap(before, event) < CLICK_SLACK)) return;
    isClick = false;
    held.set(event.pointerId, event);
    drag(before, event, [...held.values()].find((other) => other !== event));
  });
  stage.addEventListener("pointerup", (event) => {
    const [right, up] = placeOf(event);
    if (held.delete(event.pointerId) && isClick && Math.abs(right) < 0.5 && Math.abs(up) < 0.5)
      pickPart(0.5 + right, 0.5 - up, event);
  });
  stage.addEventListener("pointercancel", (event) => held.delete(event.pointerId));
  stage.addEventListener("contextmenu", (event) => event.preventDefault());
  stage.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 30);
    move(Math.exp(-clamp(pixels, -200, 200) / 600), placeOf(event));
  }, { passive: false });
}

/** @type {(right: number, up: number) => (event: KeyboardEvent) => void} */
const arrow = (right, up) => ({ shiftKey }) => (shiftKey
  ? move(1, [0, 0], [right * PAN_PER_KEY, up * PAN_PER_KEY])
  : turn(-right * DEGREES_PER_KEY, -up * DEGREES_PER_KEY));

/** @param {HTMLElement} stage */
function followKeys(stage) {
  const actions = new Map([
    ["ArrowLeft", arrow(-1, 0)], ["ArrowRight", arrow(1, 0)],
    ["ArrowUp", arrow(0, 1)], ["ArrowDown", arrow(0, -1)],
    ["+", () => move(ZOOM_PER_KEY)], ["=", () => move(ZOOM_PER_KEY)],
    ["-", () => move(1 / ZOOM_PER_KEY)], ["0", () => lookFrom(undefined)],
  ]);
  stage.addEventListener("keydown", (event) => {
    const action = actions.get(event.key);
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(event);
  });
}

export function startOrbit() {
  followPointers(byId("stage"));
  followKeys(byId("stage"));
  for (const view of ["auto", "front", "right", "top", "iso"]) {
    const chip = button(titleOf(view), { class: "chip" },
      () => lookFrom(view === "auto" ? undefined : view));
    byId("views").append(chip);
    onChange(() => {
      const { view: chosen = "auto", azimuth, elevation, eye } = get(["camera"]) || {};
      const turned = [azimuth, elevation, eye].some((value) => value !== undefined);
      chip.setAttribute("aria-pressed", String(chosen === view && !turned));
    });
  }
}
