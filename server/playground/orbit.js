// Turns and zooms the camera by pointer, wheel and keys.
import { button, byId, titleOf } from "./dom.js";
import { get, onChange, set, state, withValue } from "./state.js";

const DEGREES_PER_PIXEL = 0.45, DEGREES_PER_KEY = 10, ZOOM_PER_KEY = 1.15;

/** Azimuth and elevation, so that a drag starts from the picture on show. */
const ANGLES = new Map([
  ["auto", [32, 22]], ["front", [0, 0]], ["back", [180, 0]], ["left", [-90, 0]],
  ["right", [90, 0]], ["top", [0, 90]], ["bottom", [0, -90]], ["iso", [45, 35]],
]);

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(key: string, fallback: number) => number} */
function cameraNumber(key, fallback) {
  const value = get(["camera", key]);
  return typeof value === "number" ? value : fallback;
}

/** @param {Record<string, any>} values for a camera that is placed by angle */
function aim(values) {
  state.job = withValue(state.job, ["frames", "views"], undefined);
  set(["camera"], { ...values, eye: undefined });
}

/** @type {(across: number, up: number) => void} */
function turn(across, up) {
  const [azimuth, elevation] = ANGLES.get(get(["camera", "view"]) || "auto") || [0, 0];
  const around = (cameraNumber("azimuth", azimuth) + across + 540) % 360 - 180;
  const above = clamp(cameraNumber("elevation", elevation) + up, -90, 90);
  aim({ azimuth: Number(around.toFixed(1)), elevation: Number(above.toFixed(1)) });
}

/** @param {number} factor */
function zoom(factor) {
  const value = clamp(cameraNumber("zoom", 1) * factor, 0.1, 100);
  set(["camera"], { zoom: Number(value.toPrecision(3)) });
}

/** @param {string | undefined} view */
const lookFrom = (view) => aim({ view, azimuth: undefined, elevation: undefined, zoom: undefined });

/** @param {HTMLElement} stage */
function followPointers(stage) {
  /** @type {Map<number, PointerEvent>} */
  const held = new Map();
  /** @type {(a: PointerEvent, b: PointerEvent) => number} */
  const gap = (a, b) => Math.max(1, Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY));
  stage.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    stage.setPointerCapture(event.pointerId);
    held.set(event.pointerId, event);
  });
  stage.addEventListener("pointermove", (event) => {
    const before = held.get(event.pointerId);
    const other = [...held.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (!before || (before.clientX === event.clientX && before.clientY === event.clientY)) return;
    held.set(event.pointerId, event);
    if (other) zoom(gap(event, other) / gap(before, other));
    else turn((before.clientX - event.clientX) * DEGREES_PER_PIXEL,
      (event.clientY - before.clientY) * DEGREES_PER_PIXEL);
  });
  for (const end of /** @type {const} */ (["pointerup", "pointercancel"]))
    stage.addEventListener(end, (event) => held.delete(event.pointerId));
  stage.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 30);
    zoom(Math.exp(-clamp(pixels, -200, 200) / 600));
  }, { passive: false });
}

/** @param {HTMLElement} stage */
function followKeys(stage) {
  const actions = new Map([
    ["ArrowLeft", () => turn(DEGREES_PER_KEY, 0)], ["ArrowRight", () => turn(-DEGREES_PER_KEY, 0)],
    ["ArrowUp", () => turn(0, -DEGREES_PER_KEY)], ["ArrowDown", () => turn(0, DEGREES_PER_KEY)],
    ["+", () => zoom(ZOOM_PER_KEY)], ["=", () => zoom(ZOOM_PER_KEY)],
    ["-", () => zoom(1 / ZOOM_PER_KEY)], ["0", () => lookFrom(undefined)],
  ]);
  stage.addEventListener("keydown", (event) => {
    const action = actions.get(event.key);
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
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
