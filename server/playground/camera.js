// Moves the job's camera.
import { anglesOf } from "./describe.js";
import { showProblem } from "./preview.js";
import { get, set, state, withValue } from "./state.js";

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {Record<string, any>} values for a camera that is placed by angle */
function aim(values) {
  state.job = withValue(state.job, ["frames", "views"], undefined);
  set(["camera"], { ...values, eye: undefined });
}

/** @type {(azimuth: number, elevation: number) => void} */
function aimAt(azimuth, elevation) {
  const around = (azimuth % 360 + 540) % 360 - 180, above = clamp(elevation, -90, 90);
  aim({ azimuth: Number(around.toFixed(1)), elevation: Number(above.toFixed(1)) });
}

/** @type {{across: number, up: number} | null} turns that wait for the angles they start from */
let waiting = null;

async function turnFromShown() {
  const job = state.job, turns = waiting = { across: 0, up: 0 };
  try {
    const { azimuth, elevation } = await anglesOf(job);
    if (waiting === turns && state.job.model === job.model)
      aimAt(azimuth + turns.across, elevation + turns.up);
  } finally {
    if (waiting === turns) waiting = null;
  }
}

/** @type {(across: number, up: number) => void} in degrees */
export function turn(across, up) {
  const { azimuth, elevation } = get(["camera"]) || {};
  if (typeof azimuth === "number" && typeof elevation === "number" && !get(["frames", "views"]))
    return aimAt(azimuth + across, elevation + up);
  if (!waiting) turnFromShown().catch(showProblem);
  if (!waiting) return;
  waiting.across += across;
  waiting.up += up;
}

/**
 * Zooms about a point and then pans. Both are [right, up] in shares of the picture.
 * @param {number} factor
 * @param {number[]} about from the picture's centre
 * @param {number[]} by
 */
export function move(factor, about = [0, 0], by = [0, 0]) {
  const { zoom, pan } = get(["camera"]) || {};
  const before = typeof zoom === "number" ? zoom : 1;
  const after = Number(clamp(before * factor, 0.1, 100).toPrecision(4));
  const moved = (Array.isArray(pan) ? pan : [0, 0]).map((share, i) =>
    Number((about[i] + (share - about[i]) * after / before + by[i]).toFixed(4)));
  set(["camera"],
    { zoom: after === 1 ? undefined : after, pan: moved.some(Boolean) ? moved : undefined });
}

/** @param {string | undefined} view */
export function lookFrom(view) {
  waiting = null;
  aim({ view, azimuth: undefined, elevation: undefined, zoom: undefined, pan: undefined });
}
