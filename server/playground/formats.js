// The file format: its preview and its download.
import { byId, saveBlob } from "./dom.js";
import { render } from "./service.js";
import { get, onChange, state, withValue } from "./state.js";

const FORMAT = ["output", "format"];
/** @type {Record<string, string>} where it is not the format's name */
const EXTENSIONS = { apng: "png", jpeg: "jpg" };
const IMAGE_FORMATS = ["png", "apng", "svg", "webp", "jpeg", "jpg", "gif"];

const isManual = () => !!get(["manual"]) && get(["manual", "enabled"]) !== false;

/** @returns {string} */
const format = () => get(FORMAT) || (isManual() ? "pdf" : "png");

/** @param {string} name */
export const stemOf = (name) => name.replace(/\.[^.]*(\.gz)?$/i, "");

export const fileName = () => `${stemOf(state.names[0])}.${EXTENSIONS[format()] || format()}`;

/**
 * A job to show in place of one whose format an <img> cannot take, or else null.
 * @param {any} job
 */
export function previewOf(job) {
  if (IMAGE_FORMATS.includes(format())) return null;
  // No format that a manual is read in is a picture, so the product stands for it.
  if (isManual()) return withValue(withValue(job, ["manual"], undefined), FORMAT, "png");
  if (format() === "json") return withValue(job, FORMAT, "png");
  const svg = withValue(job, FORMAT, "svg");
  if (format() !== "dxf") return svg;
  // A DXF is orthographic unless the camera says otherwise, and has only vector shading.
  const parallel = get(["camera", "projection"]) || get(["camera", "fov"]) ? svg
    : withValue(svg, ["camera", "projection"], "orthographic");
  return get(["output", "vector"]) === true ? parallel
    : withValue(parallel, ["style", "shading"], "none");
}

async function download() {
  const name = fileName();
  saveBlob((await render(state.job, state.files)).blob, name);
}

/** @param {(error: unknown) => void} showProblem */
export function startFormats(showProblem) {
  onChange(() => { byId("download").textContent = `Download ${format().toUpperCase()}`; });
  byId("download").addEventListener("click", () => download().catch(showProblem));
}
