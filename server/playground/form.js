// "All settings", generated from the job's schema, and the search and errors of every setting.
import { button, byId, make, titleOf } from "./dom.js";
import { rowFor } from "./row.js";
import { copyOf, get, onChange, presetValue, set, state } from "./state.js";

/**
 * @typedef {import("./schema.js").Field} Field
 * @typedef {import("./state.js").Path} Path
 * @typedef {{element: HTMLElement, refresh: () => void}} Part
 */

/** @param {Path} path */
const pointerOf = (path) =>
  path.map((key) => `/${String(key).replace(/~/g, "~0").replace(/\//g, "~1")}`).join("");

/** @param {Field} field */
const isGroup = (field) => Object.keys(field.members).length > 0;

/** @param {Path} path a list's @returns {object[]} */
const itemsAt = (path) => [get(path) || presetValue(path) || []].flat();

/**
 * @param {Field} field
 * @param {Path} path
 * @param {any} value
 */
function assign(field, path, value) {
  // A job's list replaces the preset's, so one item can only be changed in a copy of it all.
  const listEnd = path.findIndex((key) => typeof key === "number");
  if (listEnd > 0 && !Array.isArray(get(path.slice(0, listEnd))))
    setAt(path.slice(0, listEnd), copyOf(itemsAt(path.slice(0, listEnd))));
  const cleared = value === undefined ? [] : field.excludes.map((key) => [key, undefined]);
  set(path.slice(0, -1), Object.fromEntries([...cleared, [path[path.length - 1], value]]));
}

/**
 * @param {Path} path
 * @param {any} value
 */
function setAt(path, value) {
  set(path.slice(0, -1), { [path[path.length - 1]]: value });
}

/**
 * What applies where the job says nothing.
 * @param {Field} field
 * @param {Path} path
 */
function inheritedValue(field, path) {
  const parent = path.slice(0, -1);
  if (field.excludes.some((key) => get([...parent, key]) !== undefined)) return undefined;
  const inOwnList = Array.isArray(get(path.slice(0, -2)));
  const value = inOwnList ? undefined : presetValue(path);
  return value === undefined ? field.fallback : value;
}

/** @type {(field: Field, path: Path) => Part} */
const valuePart = (field, path) => rowFor({
  label: titleOf(String(path[path.length - 1])),
  fullName: path.join(" ").replace(/_/g, " "),
  field,
  keys: [],
  read: () => get(path),
  inherited: () => inheritedValue(field, path),
  write: (value) => assign(field, path, value),
}, pointerOf(path));

/**
 * @param {Field} field
 * @param {Path} path
 * @returns {Part}
 */
function membersPart(field, path) {
  // The model's source and the preset have places of their own on the page.
  const isElsewhere = (/** @type {string} */ key) =>
    ["builtin", "preset"].includes(key) || field.members[key].excludes.includes("builtin");
  const parts = Object.keys(field.members).filter((key) => !isElsewhere(key))
    .sort((a, b) => Number(isGroup(field.members[a])) - Number(isGroup(field.members[b])))
    .map((key) => partFor(field.members[key], [...path, key]));
  return {
    element: make("div", { class: "members" }, ...parts.map((part) => part.element)),
    refresh: () => parts.forEach((part) => part.refresh()),
  };
}

/**
 * The items of a list or a map, rebuilt whenever there are other ones.
 * @param {Field} field
 * @param {Path} path
 * @param {{keys: () => Path, remove: (key: any) => void, adder: HTMLElement}} collection
 * @returns {Part}
 */
function itemsPart(field, path, { keys, remove, adder }) {
  const items = make("div");
  /** @type {Part[]} */
  let parts = [];
  let shown = "";
  const build = (/** @type {string | number} */ key) => {
    const part = membersPart(field, [...path, key]);
    const title = typeof key === "number" ? `No. ${key + 1}` : key;
    const remover = button("Remove", { class: "quiet", "aria-label": `Remove ${title}` }, () => {
      remove(key);
      adder.querySelectorAll("button")[0].focus();
    });
    items.append(make("div", { class: "item" },
      make("div", { class: "heading" }, title, remover), part.element));
    return part;
  };
  return {
    element: make("div", { class: "members" }, items, adder),
    refresh() {
      if (JSON.stringify(keys()) !== shown) {
        shown = JSON.stringify(keys());
        items.textContent = "";
        parts = keys().map(build);
      }
      parts.forEach((part) => part.refresh());
      adder.querySelectorAll("button")[0].disabled = parts.length >= field.form.maxItems;
    },
  };
}

/** @type {(field: Field, path: Path) => Part} */
function listPart(field, path) {
  return itemsPart(field, path, {
    keys: () => itemsAt(path).map((item, index) => index),
    remove: (gone) => setAt(path, itemsAt(path).filter((item, index) => index !== gone)),
    adder: make("div", { class: "adder" },
      button("Add", {}, () => setAt(path, [...itemsAt(path), {}]))),
  });
}

/** @type {(field: Field, path: Path) => Part} */
function mapPart(field, path) {
  const known = make("datalist", { id: `${pointerOf(path)}:names` });
  const name = make("input", {
    type: "text", placeholder: "Name", "aria-label": "Name of a material or part", list: known.id,
  });
  const add = () => {
    if (name.value && !get([...path, name.value])) setAt([...path, name.value], {});
    name.value = "";
  };
  name.addEventListener("keydown", (event) => event.key === "Enter" && add());
  name.addEventListener("focus", () =>
    known.replaceChildren(...(path[0] === "style" ? state.materials : state.parts)
      .map((value) => make("option", { value }))));
  return itemsPart(field, path, {
    keys: () => Object.keys(get(path) || {}),
    remove: (gone) => setAt([...path, gone], undefined),
    adder: make("div", { class: "adder" }, name, known, button("Add", {}, add)),
  });
}

/** @type {(field: Field, path: Path) => Part} */
function partFor(field, path) {
  if (!isGroup(field)) return valuePart(field, path);
  const inner = field.kind === "list" ? listPart : field.kind === "map" ? mapPart : membersPart;
  const { element, refresh } = inner(field, path);
  const summary = make("summary", { title: field.help }, titleOf(String(path[path.length - 1])));
  return { element: make("details", { id: pointerOf(path) }, summary, element), refresh };
}

/** @param {string} words */
function filter(words) {
  const wanted = words.toLowerCase().split(/[\s._]+/).filter(Boolean);
  const settings = byId("settings");
  for (const field of settings.querySelectorAll(".field"))
    field.hidden = !wanted.every((word) => field.dataset.words.toLowerCase().includes(word));
  for (const group of settings.querySelectorAll("details, section")) {
    group.open = wanted.length > 0;
    group.hidden = wanted.length > 0 && !group.querySelector(".field:not([hidden])");
  }
  byId("no-match").hidden = Boolean(settings.querySelector(".field:not([hidden]):not(.dormant)"));
}

/**
 * The row for a key: among the essentials if it is there, unless the user is in the full form.
 * @param {string} pointer
 * @returns {any}
 */
function rowAt(pointer) {
  const key = pointer.slice(1).replace(/\/\d+/g, "").replace(/\//g, ".");
  const essential = !byId("form").contains(document.activeElement)
    && [...byId("essentials").querySelectorAll(".field:not([hidden])")]
      .find((row) => row.dataset.keys.split(" ").includes(key));
  while (pointer && !byId(pointer)) pointer = pointer.slice(0, pointer.lastIndexOf("/"));
  return essential || (pointer && byId(pointer).closest(".field"));
}

/**
 * Puts an error beside the setting that it points at, in place of the last one.
 * @param {string} pointer empty to show none
 * @param {string} message
 */
export function showFault(pointer, message) {
  const settings = byId("settings");
  for (const fault of settings.querySelectorAll(".fault")) fault.remove();
  for (const input of settings.querySelectorAll("[aria-invalid]"))
    input.removeAttribute("aria-invalid");
  const row = pointer && rowAt(pointer);
  if (!row) return;
  row.querySelector(".control > :last-child").setAttribute("aria-invalid", "true");
  row.append(make("p", { class: "fault" }, message));
  for (let group = row; group !== settings; group = group.parentElement) group.open = true;
}

/** @param {Field} job */
export function startForm(job) {
  const parts = Object.keys(job.members).map((key) => partFor(job.members[key], [key]));
  byId("form").append(...parts.map((part) => part.element));
  byId("filter").addEventListener("input", () => filter(byId("filter").value));
  onChange(() => parts.forEach((part) => part.refresh()));
}
