// The settings that most people want first, in their own words. Each stands for a key or a few.
import { byId, make } from "./dom.js";
import { rowFor } from "./row.js";
import { get, onChange, presetValue, set, setJob, state, withValue } from "./state.js";

/**
 * @typedef {import("./schema.js").Field} Field
 * @typedef {import("./row.js").Setting} Setting
 */

const TURNTABLE_FRAMES = 24;
const CUTS = ["none", "auto", "x", "y", "z", "x, y", "x, z", "y, z"];

/** @type {(job: Field, label: string, key: string, changes?: Partial<Field>) => Setting} */
function plain(job, label, key, changes = {}) {
  const path = key.split(".");
  const field = { ...path.reduce((group, name) => group.members[name], job), ...changes };
  return {
    label,
    field,
    keys: [key],
    read: () => get(path),
    inherited: () => presetValue(path) ?? field.fallback,
    write: (value) => setJob(withValue(state.job, path, value)),
  };
}

/** @type {(setting: Setting) => Setting} a switch that leaves no key in the job when it is off */
const optional = (setting) => ({
  ...setting,
  field: { ...setting.field, kind: "switch" },
  inherited: () => false,
  write: (on) => setting.write(on || undefined),
});

/** @param {string[]} names @returns {Partial<Field>} */
const oneOf = (names) => ({ kind: "choice", form: { enum: names }, fallback: names[0] });

/** @type {(job: Field) => Setting} */
const size = (job) => ({
  ...plain(job, "Size", "output.width",
    { kind: "name", help: "In pixels: 600, or 1200x800.", fallback: "800 × 800" }),
  keys: ["output.width", "output.height"],
  read: () => [get(["output", "width"]), get(["output", "height"])].filter(Boolean).join(" × ")
    || undefined,
  write(text = "") {
    const [width, height] = text.split(/\s*[x×*, ]\s*/i)
      .map((/** @type {string} */ side) => Number(side) || side || undefined);
    set(["output"], { width, height });
  },
});

/** @type {(job: Field) => Setting} */
function transparent(job) {
  const background =
    plain(job, "Transparent", "output.background", { help: "Leaves the background out." });
  return optional({
    ...background,
    keys: [],
    read: () => background.read() === "transparent" || undefined,
    write: (on) => background.write(on && "transparent"),
  });
}

/** @type {(job: Field) => Setting} */
const turntable = (job) => optional({
  ...plain(job, "Turntable", "frames.count", { help: "An animation that spins the model." }),
  read: () => get(["frames", "count"]) > 1 || undefined,
  write(on) {
    const format = get(["output", "format"]), isWebp = format === "webp";
    const animated = ["apng", "gif"].includes(format);
    state.job = withValue(state.job, ["frames"], on && { count: TURNTABLE_FRAMES });
    set(["output"], isWebp ? { animate: on }
      : { format: on ? (animated ? format : "apng") : (animated ? undefined : format) });
  },
});

/** @returns {Record<string, any>[]} */
const cuts = () => [get(["figure", "section"]) || []].flat();

/** @type {(job: Field) => Setting} */
const cut = (job) => ({
  ...plain(job, "Cut", "figure.section", oneOf(CUTS)),
  read: () => cuts().map(({ axis = "auto" }) => axis).join(", ") || undefined,
  write(axes = "none") {
    const { at } = cuts()[0] || {};
    set(["figure"], { section: axes === "none" ? undefined
      : axes.split(", ").map((/** @type {string} */ axis) => ({ axis, at })) });
  },
});

/** @type {(job: Field) => Setting} */
const cutPosition = (job) => ({
  ...plain(job, "Cut at", "figure.section.at"),
  applies: () => cuts().length > 0,
  read: () => (cuts()[0] || {}).at,
  write: (at) => set(["figure"], { section: cuts().map((one) => ({ ...one, at })) }),
});

/** @type {(job: Field) => Setting} */
function explode(job) {
  const amount = plain(job, "Explode", "figure.explode.amount",
    { fallback: 0, usual: [0, 2], help: "Takes an assembly apart. 1 just frees each part." });
  return {
    ...amount,
    read: () => get(["figure", "explode"]) && (amount.read() ?? 1),
    write: (value) => (value ? amount.write(value) : set(["figure"], { explode: undefined })),
  };
}

/** @type {(job: Field) => Record<string, Setting[]>} */
const groupsOf = (job) => ({
  Picture: [
    size(job), plain(job, "Format", "output.format"),
    plain(job, "Background", "output.background"), transparent(job),
    plain(job, "Colour", "style.color"),
    plain(job, "Line width", "style.lines.width"),
    plain(job, "Up axis", "camera.up", oneOf(["auto", "x", "y", "z", "-x", "-y", "-z"])),
    turntable(job)],
  Figure: [
    cut(job), cutPosition(job), explode(job),
    optional(plain(job, "Balloons", "figure.balloons", { help: "Numbers each kind of part." })),
    optional(plain(job, "Parts list", "figure.parts_list")),
    optional(plain(job, "Dimensions", "figure.dimensions"))],
});

/** @param {Field} job */
export function startEssentials(job) {
  for (const [title, settings] of Object.entries(groupsOf(job))) {
    const rows = settings.map((setting) =>
      rowFor(setting, setting.label.toLowerCase().replace(/ /g, "-")));
    byId("essentials").append(
      make("section", {}, make("h3", {}, title), ...rows.map((row) => row.element)));
    onChange(() => rows.forEach((row) => row.refresh()));
  }
}
