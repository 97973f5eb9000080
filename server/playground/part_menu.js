// What can be done to parts, and the menu that offers it.
import { button, byId } from "./dom.js";
import { get, setJob, state, withValue } from "./state.js";

/** Each keeps the paths of its parts in one selector of the job. */
const ACTIONS = [
  { verb: "Hide", done: "hidden", key: ["figure", "hide"] },
  { verb: "Ghost", done: "ghost", key: ["figure", "ghost"] },
  { verb: "Highlight", done: "highlight", key: ["figure", "highlight"] },
  { verb: "Frame", done: "framed", key: ["camera", "focus"] },
  { verb: "Isolate", done: "isolated", key: ["figure", "only"] },
];
const [HIDE, GHOST, HIGHLIGHT, FRAME] = ACTIONS, LOOKS = [HIDE, GHOST, HIGHLIGHT];
const EDGE_GAP = 8; // pixels

/** @typedef {typeof ACTIONS[0]} Action */

/** @type {(action: Action) => string[]} */
const listed = ({ key }) => [get(key) || []].flat();

/** @type {(path: string) => string} one that matches that path alone */
const selectorOf = (path) => path.replace(/[\\*]/g, "\\$&");

/** @type {(action: Action, paths: string[]) => boolean} */
const isApplied = (action, paths) =>
  paths.every((path) => listed(action).includes(selectorOf(path)));

/** @param {string[]} paths */
export const statusOf = (paths) =>
  ACTIONS.filter((action) => isApplied(action, paths)).map(({ done }) => done);

export const anyPartIsChanged = () => ACTIONS.some((action) => listed(action).length > 0);

export const restoreParts = () =>
  setJob(ACTIONS.reduce((job, { key }) => withValue(job, key, undefined), state.job));

/** @type {(action: Action, paths: string[]) => void} */
function toggle(action, paths) {
  const selectors = paths.map(selectorOf), added = isApplied(action, paths) ? [] : selectors;
  // A part has one look at a time, and one that is hidden cannot be framed or isolated.
  const rivals = action === HIDE ? ACTIONS : LOOKS.includes(action) ? LOOKS : [action, HIDE];
  let job = state.job;
  for (const rival of added.length ? rivals : [action]) {
    const others = listed(rival).filter((selector) => !selectors.includes(selector));
    const list = rival !== action ? others : action === FRAME ? added : [...others, ...added];
    job = withValue(job, rival.key, list.length ? list : undefined);
  }
  for (const key of action === FRAME ? ["zoom", "pan"] : [])
    job = withValue(job, ["camera", key], undefined);
  setJob(job);
}

/** @type {HTMLElement | null} */
let opener = null;

function closeMenu() {
  const hadFocus = byId("part-menu").contains(document.activeElement);
  byId("part-menu").hidden = true;
  if (opener && hadFocus) opener.focus({ preventScroll: true });
}

/**
 * @param {{name: string, paths: string[]}} part
 * @param {{clientX: number, clientY: number}} at
 * @param {HTMLElement} from gets the focus back
 */
export function openMenu({ name, paths }, { clientX, clientY }, from) {
  const menu = byId("part-menu");
  opener = from;
  byId("part-name").textContent = name;
  byId("part-actions").replaceChildren(...ACTIONS.map((action) =>
    button(action.verb, { "aria-pressed": String(isApplied(action, paths)) }, () => {
      closeMenu();
      toggle(action, paths);
    })));
  menu.hidden = false;
  const { clientWidth, clientHeight } = document.documentElement;
  menu.style.left = `${Math.min(clientX, clientWidth - menu.offsetWidth - EDGE_GAP)}px`;
  menu.style.top = `${Math.min(clientY, clientHeight - menu.offsetHeight - EDGE_GAP)}px`;
  menu.querySelector("button").focus({ preventScroll: true });
}

export function startPartMenu() {
  const menu = /** @type {HTMLElement} */ (byId("part-menu"));
  menu.addEventListener("keydown", (event) => event.key === "Escape" && closeMenu());
  for (const type of ["pointerdown", "focusin", "wheel"])
    document.addEventListener(type, ({ target }) => {
      menu.hidden = menu.hidden || !menu.contains(/** @type {Node} */ (target));
    }, { passive: true });
}
