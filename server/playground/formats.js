// The choice of file format, and the download.
import { byId, make, saveBlob } from "./dom.js";
import { render } from "./service.js";
import { get, onChange, setJob, state, withValue } from "./state.js";

const FORMAT = ["output", "format"];
/** @type {Record<string, string>} where it is not the format's name */
const EXTENSIONS = { apng: "png", jpeg: "jpg" };
const IMAGE_FORMATS = ["png", "apng", "svg", "webp", "jpeg", "jpg", "gif"];

/** @returns {string} */
const format = () => get(FORMAT) || "png";

export const fileName = () => `${state.name}.${EXTENSIONS[format()] || format()}`;

/**
 * A job to show in place of one whose format an <img> cannot take, or else null.
 * @param {any} job
 */
export function previewOf(job) {
  if (IMAGE_FORMATS.includes(format())) return null;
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

/**
 * @param {string[]} names
 * @param {(error: unknown) => void} showProblem
 */
export function startFormats(names, showProblem) {
  const select = /** @type {HTMLSelectElement} */ (byId("format"));
  select.append(...names.map((value) => make("option", { value }, value.toUpperCase())));
  select.addEventListener("change", () => setJob(withValue(state.job, FORMAT, select.value)));
  onChange(() => { select.value = format(); });
  byId("download").addEventListener("click", () => download().catch(showProblem));
}
