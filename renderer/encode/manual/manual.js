// Steps through a manual, and lights up a part when its row or its picture is pointed at.

/**
 * @param {ParentNode} within
 * @param {string} selector
 */
const all = (within, selector) =>
  /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

const sections = all(document, "main > *");

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 */
const create = (tag, properties) => Object.assign(document.createElement(tag), properties);

// ---- stepping ----

/** @param {HTMLElement} section */
function titleOf(section) {
  const number = section.querySelector("h3");
  if (!number) return section.querySelector("h1, h2")?.textContent || "";
  const names = all(section, ".name").map((name) => name.textContent).join(", ");
  return `${number.textContent} / ${all(document, ".step").length}${names && `: ${names}`}`;
}

const back = create("button", { textContent: "←", title: "Back (left arrow)" });
const next = create("button", { textContent: "→", title: "Next (right arrow)" });
const menu = create("select", { title: "Go to" });

/** The last section that starts in the top of the window. */
const current = () =>
  Math.max(sections.filter((each) => each.getBoundingClientRect().top < 80).length - 1, 0);

function showPlace() {
  menu.selectedIndex = current();
  back.disabled = menu.selectedIndex === 0;
  next.disabled = menu.selectedIndex === sections.length - 1;
}

/** @param {number} index */
function go(index) {
  const section = sections[Math.min(Math.max(index, 0), sections.length - 1)];
  section.scrollIntoView();
  history.replaceState(null, "", `#${section.id}`);
  showPlace();
}

/** @param {KeyboardEvent} event */
function stepByKey(event) {
  const by = { ArrowRight: 1, j: 1, ArrowLeft: -1, k: -1 }[event.key];
  const isTaken = event.target === menu || event.target instanceof HTMLInputElement;
  if (!by || isTaken || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(current() + by);
}

function startStepping() {
  const bar = create("nav", {});
  menu.append(...sections.map((section) => new Option(titleOf(section))));
  bar.append(back, menu, next);
  document.body.append(bar);
  back.addEventListener("click", () => go(current() - 1));
  next.addEventListener("click", () => go(current() + 1));
  menu.addEventListener("change", () => go(menu.selectedIndex));
  addEventListener("keydown", stepByKey);
  addEventListener("scroll", showPlace, { passive: true });
  showPlace();
}

// ---- pointing ----

const tip = create("div", { className: "tip", hidden: true });

/** @param {HTMLElement} row */
const partsOf = (row) => (row.dataset.parts || "").split(" ");

/**
 * The first row that has the part: an item's, as these come before any sub-assembly's.
 * @param {ParentNode} within
 * @param {string} part
 */
const rowOf = (within, part) => all(within, `[data-parts~="${part}"]`)[0];

/**
 * Lights a row and its parts in one section. A part that an earlier step added lights alone.
 * @param {EventTarget | null} target
 * @returns {HTMLElement | undefined} the row that names it, if it is a part of a picture
 */
function light(target) {
  for (const each of all(document, ".lit")) each.classList.remove("lit");
  const pointed = target instanceof Element && target.closest("[data-part], [data-parts]");
  const section = pointed && pointed.closest("main > *");
  if (!pointed || !section) return undefined;
  const part = pointed.getAttribute("data-part");
  const row = part ? rowOf(section, part) : /** @type {HTMLElement} */ (pointed);
  const named = row || rowOf(document, part || "");
  const parts = new Set(named ? partsOf(named) : [part]);
  row?.classList.add("lit");
  for (const region of all(section, "figure [data-part]")) {
    const own = region.dataset.part || "";
    region.classList.toggle("lit", parts.has(own) && (!!row || !rowOf(section, own)));
  }
  return part ? named : undefined;
}

/** @param {PointerEvent} event */
function placeTip(event) {
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  tip.style.left = `${Math.max(Math.min(event.clientX + 12, room), 4)}px`;
  const gap = event.pointerType === "touch" ? 36 : 8;
  tip.style.top = `${event.clientY - tip.offsetHeight - gap}px`;
}

/** @param {PointerEvent} event */
function point(event) {
  const row = light(event.target);
  tip.hidden = !row;
  tip.textContent = row ? all(row, ".item, .name").map((each) => each.textContent).join(" · ") : "";
  placeTip(event);
}

function startPointing() {
  document.body.append(tip);
  addEventListener("pointerover", point);
  addEventListener("pointermove", placeTip);
  addEventListener("focusin", (event) => light(event.target));
  addEventListener("scroll", () => { tip.hidden = true; }, { passive: true });
}

// ---- actual size ----

/** A browser does not know how large its screen is, so the reader sets the ruler. */
function startRuler() {
  const slider = document.querySelector("input");
  if (!slider?.parentElement) return;
  slider.parentElement.hidden = false;
  const apply = () => document.documentElement.style.setProperty("--scale", slider.value);
  slider.addEventListener("input", apply);
  addEventListener("pageshow", apply);
}

startStepping();
startPointing();
startRuler();
