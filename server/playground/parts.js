// The model's parts: as a tree, and under a click on the picture.
import { partAt, partsOf } from "./describe.js";
import { button, byId, make } from "./dom.js";
import { anyPartIsChanged, openMenu, restoreParts, startPartMenu, statusOf } from "./part_menu.js";
import { showProblem } from "./preview.js";
import { onChange, onNewModel, state } from "./state.js";

/**
 * @typedef {object} Branch
 * @property {string} name
 * @property {string[]} paths one, or one for each copy in a run of repeats
 * @property {Branch[]} children
 */

/**
 * @param {string[]} paths of the parts below `prefix`
 * @param {string} prefix
 * @returns {Branch[]}
 */
function branchesOf(paths, prefix = "") {
  const below = groupBy(paths, (path) => path.slice(prefix.length).split("/")[0]);
  const branches = [...below].map(([name, inner]) => ({
    name,
    paths: [prefix + name],
    children: branchesOf(inner.filter((path) => path !== prefix + name), `${prefix}${name}/`),
  }));
  // A repeated name ends in #2, #3 and so on. Its copies share a row, which opens.
  return [...groupBy(branches, ({ name }) => name.replace(/#\d+$/, ""))].map(([name, copies]) =>
    (copies.length === 1 ? copies[0] : {
      name: `${name} × ${copies.length}`, paths: copies.flatMap((copy) => copy.paths),
      children: copies,
    }));
}

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => string} keyOf
 */
function groupBy(items, keyOf) {
  /** @type {Map<string, Item[]>} */
  const groups = new Map();
  for (const item of items) {
    const group = groups.get(keyOf(item)) || [];
    group.push(item);
    groups.set(keyOf(item), group);
  }
  return groups;
}

/** @type {(() => void)[]} one for each row that has been built */
let refreshers = [];

/** @type {(branch: Branch, item: HTMLElement) => HTMLButtonElement} fills when first opened */
function twisty(branch, item) {
  const list = make("ul", { hidden: "" });
  const attributes = { class: "twisty", "aria-label": `Inside ${branch.name}` };
  const element = button("", { ...attributes, "aria-expanded": "false" }, () => {
    if (!list.firstChild) item.append(fill(list, branch.children));
    list.hidden = !list.hidden;
    element.setAttribute("aria-expanded", String(!list.hidden));
  });
  return element;
}

/** @param {Branch} branch */
function rowOf(branch) {
  const item = make("li"), status = make("span", { class: "status" });
  const name = button("", { class: "part", "aria-haspopup": "dialog", title: branch.name }, () => {
    const { right, top } = name.getBoundingClientRect();
    openMenu(branch, { clientX: right, clientY: top }, name);
  });
  name.append(make("span", {}, branch.name), status);
  item.append(branch.children.length ? twisty(branch, item) : make("span"), name);
  const refresh = () => {
    status.textContent = item.dataset.status = statusOf(branch.paths).join(" ");
  };
  refresh();
  refreshers.push(refresh);
  return item;
}

/** @type {(list: HTMLElement, branches: Branch[]) => HTMLElement} */
function fill(list, branches) {
  for (const branch of branches) list.append(rowOf(branch));
  return list;
}

/** @param {string[]} paths */
function showParts(paths) {
  state.parts = paths;
  refreshers = [];
  const branches = branchesOf(paths), tree = byId("tree");
  tree.textContent = "";
  fill(tree, branches);
  byId("parts").hidden = paths.length < 2;
  document.body.classList.toggle("has-parts", paths.length > 1);
  if (branches.length === 1 && branches[0].children.length) tree.querySelector(".twisty").click();
}

/** @type {(x: number, y: number, at: PointerEvent) => Promise<void>} in shares of the picture */
export async function pickPart(x, y, at) {
  const job = state.job;
  const path = state.parts.length > 1 && await partAt(job, x, y).catch(showProblem);
  if (path && job === state.job)
    openMenu({ name: path.split("/").pop() || path, paths: [path] }, at, byId("stage"));
}

export function startParts() {
  startPartMenu();
  byId("restore").addEventListener("click", restoreParts);
  onChange(() => {
    refreshers.forEach((refresh) => refresh());
    byId("restore").hidden = !anyPartIsChanged();
  });
  onNewModel(async (source, signal) => {
    showParts([]);
    // If the model cannot be read, the picture says why.
    const parts = await partsOf(source).catch(() => []);
    if (!signal.aborted) showParts(parts.map(({ path }) => path));
  });
}
