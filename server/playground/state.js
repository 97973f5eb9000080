// The job being edited. It holds only what the user has chosen; the rest is left to the service.

/** @typedef {(string | number)[]} Path */

/** Objects whose keys are the user's own names. */
export const MAPS = ["materials", "move"];

/** @param {any} value */
export const isObject = (value) => typeof value === "object" && !!value && !Array.isArray(value);

/** @param {any} value */
export const copyOf = (value) => JSON.parse(JSON.stringify(value));

/**
 * @param {any} tree
 * @param {Path} path
 */
export function lookUp(tree, path) {
  const step = (/** @type {any} */ node, /** @type {string | number} */ key) =>
    node && Object.prototype.hasOwnProperty.call(node, key) ? node[key] : undefined;
  return path.reduce(step, tree);
}

/**
 * A copy of `node` with one value changed. `undefined` removes it, and any object left empty,
 * except a list's item or a map's.
 * @param {any} node
 * @param {Path} path
 * @param {any} value
 * @returns {any}
 */
export function withValue(node, [key, ...rest], value, keepsItems = false) {
  const inner = rest.length
    ? withValue(lookUp(node, [key]), rest, value, MAPS.includes(String(key))) : value;
  if (Array.isArray(node)) return node.map((item, index) => (index === key ? inner || {} : item));
  const copy = { ...node, [key]: keepsItems && rest.length ? inner || {} : inner };
  if (copy[key] === undefined) delete copy[key];
  return Object.keys(copy).length ? copy : undefined;
}

const FIRST_JOB = { model: { builtin: "teapot" } };
const LONGEST_LINK = 8000;

/** The job in the address's fragment, so that a reload or a shared link keeps it. */
function jobFromLink() {
  try {
    const job = JSON.parse(decodeURIComponent(location.hash.slice(1)));
    const valid = Object.values(job).every(isObject) && (job.model.builtin || job.model.id);
    return valid ? job : FIRST_JOB;
  } catch (error) {
    return FIRST_JOB;
  }
}

export const state = {
  /** @type {any} */
  job: jobFromLink(),
  /** @type {File[]} sent with every job, where the server does not store them */
  files: [],
  /** @type {string[]} the built-in's, or each model file's */
  names: [],
  /** @type {string[]} paths */
  parts: [],
  /** @type {string[]} */
  materials: [],
  /** @type {Record<string, any>} the reply of /v1/styles */
  styles: {},
};

export function saveLink() {
  const link = encodeURIComponent(JSON.stringify(state.job));
  history.replaceState(null, "", link.length < LONGEST_LINK ? `#${link}` : "#");
}

/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export function onChange(listener) {
  listeners.push(listener);
}

/** @param {any} job */
export function setJob(job) {
  state.job = job || {};
  listeners.forEach((listener) => listener());
}

/** @type {((source: any, signal: AbortSignal) => void)[]} */
const modelListeners = [];
let modelWork = new AbortController();

/** @param {typeof modelListeners[0]} listener its signal is aborted when there is a newer model */
export function onNewModel(listener) {
  modelListeners.push(listener);
}

/** @type {(source: object, files: File[], names: string[]) => void} */
export function setModel(source, files, names) {
  Object.assign(state, { files, names });
  modelWork.abort();
  modelWork = new AbortController();
  set(["model"], { builtin: undefined, id: undefined, ...source });
  modelListeners.forEach((listener) => listener(source, modelWork.signal));
}

/** @param {Path} path */
export const get = (path) => lookUp(state.job, path);

/**
 * Sets several keys of one object.
 * @param {Path} path
 * @param {Record<string, any>} values
 */
export function set(path, values) {
  setJob(Object.entries(values).reduce(
    (job, [key, value]) => withValue(job, [...path, key], value), state.job));
}

export const presetName = () => get(["style", "preset"]) || Object.keys(state.styles)[0];

/** @param {Path} path */
export const presetValue = (path) => lookUp({ style: lookUp(state.styles, [presetName()]) }, path);
