// Asks the service what a picture shows, with format "json".
import { render } from "./service.js";
import { state } from "./state.js";

/** @typedef {number[]} Vector */

const PICK_SIDE = 5; // pixels around a click that count as under it

/** @param {object} job */
async function describe(job) {
  const { blob } = await render(job, state.files);
  return JSON.parse(await blob.text());
}

/** @type {(job: any, output?: object) => object} */
const asDescription = (job, output = job.output) =>
  ({ ...job, output: { ...output, format: "json", animate: undefined } });

/**
 * The job in one tiny frame, without the notes that would need room in it.
 * @param {any} job
 * @param {object} camera
 */
function glimpse(job, camera) {
  const noNotes = { balloons: null, parts_list: null, labels: null, dimensions: null };
  const figure = { ...job.figure, ...noNotes };
  return asDescription({ model: job.model, style: job.style, figure, camera },
    { width: PICK_SIDE, height: PICK_SIDE, dpi: 96 });
}

/**
 * @param {object} model
 * @returns {Promise<{path: string, item: number}[]>}
 */
export const partsOf = async (model) => (await describe(glimpse({ model }, {}))).frames[0].parts;

/**
 * A part's box also holds much that is not the part. So this looks again, through the same camera,
 * at just the pixels around the point.
 * @param {any} job
 * @param {number} x a share of the picture's width
 * @param {number} y
 * @returns {Promise<string | undefined>} a path; none for the background or a sheet
 */
export async function partAt(job, x, y) {
  if (job.frames || (job.figure && job.figure.steps)) return undefined;
  const { width, height, frames: [{ camera }] } = await describe(asDescription(job));
  const pan = [(0.5 + camera.pan[0] - x) * width / PICK_SIDE,
    (camera.pan[1] - 0.5 + y) * height / PICK_SIDE];
  const near = await describe(glimpse(job, { ...camera, pan, zoom: height / PICK_SIDE }));
  /** @type {{path: string, box: number[]}[]} */
  const seen = near.frames[0].parts.filter((/** @type {any} */ part) => part.box);
  const area = (/** @type {number[]} */ [x0, y0, x1, y1]) => (x1 - x0) * (y1 - y0);
  return seen.length ? seen.sort((a, b) => area(b.box) - area(a.box))[0].path : undefined;
}

/** @type {(a: Vector, b: Vector) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
const cross = (a, b) => [0, 1, 2].map((i) =>
  a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

/** @type {(job: object, camera: object) => Promise<{back: Vector, right: Vector, up: Vector}>} */
async function axesOf(job, camera) {
  const { eye, target, up } = (await describe(glimpse(job, camera))).frames[0].camera;
  const back = [0, 1, 2].map((i) => eye[i] - target[i]);
  return { back: back.map((part) => part / Math.hypot(...back)), right: cross(up, back), up };
}

/**
 * Only the service knows the angles that it chose for a model, and which way is up in it.
 * @param {any} job
 * @returns {Promise<{azimuth: number, elevation: number}>} in degrees
 */
export async function anglesOf(job) {
  const camera = job.camera || {}, views = job.frames && job.frames.views;
  const [shown, front] = await Promise.all([
    axesOf(job, views ? { view: [views].flat()[0], up: camera.up } : camera),
    axesOf({ model: job.model }, { view: "front", up: camera.up })]);
  const azimuth =
    Math.atan2(dot(cross(front.right, shown.right), front.up), dot(front.right, shown.right));
  const elevation = Math.asin(Math.min(Math.max(dot(shown.back, front.up), -1), 1));
  return { azimuth: azimuth * 180 / Math.PI, elevation: elevation * 180 / Math.PI };
}
