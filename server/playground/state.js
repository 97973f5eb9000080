// The job being edited. It holds only what the user has chosen; the rest is left to the service.

/** @typedef {(string | number)[]} Path */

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
 * except a list's item or a named material.
 * @param {any} node
 * @param {Path} path
 * @param {any} value
 * @returns {any}
 */
export function withValue(node, [key, ...rest], value, keepsItems = false) {
  const inner = rest.length
    ? withValue(lookUp(node, [key]), rest, value, key === "materials") : value;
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
  /** @type {File[]} sent with every job, where the server could not store them */
  files: [],
  /** For the names of downloads. */
  name: "inkpot",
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
