// Keeps the picture up to date with the job, and says what went wrong.
import { byId, make, showBlob } from "./dom.js";
import { showFault } from "./form.js";
import { previewOf } from "./formats.js";
import { Problem, render } from "./service.js";
import { onChange, saveLink, state } from "./state.js";

const LINK_DELAY = 300; // ms; browsers limit how often the address may change
const PATIENCE = 1000; // ms that a newer job waits for an older one before dropping it

/** @param {unknown} error null to show none */
export function showProblem(error) {
  byId("problem").hidden = !error;
  byId("problem-title").textContent = error instanceof Problem ? error.title : "Something broke";
  byId("problem-detail").textContent = error instanceof Error ? error.message : "";
  if (error instanceof Problem) showFault(error.pointer, error.message);
  else showFault("", "");
}

/** @param {number} bytes */
const sizeOf = (bytes) =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

/** @type {AbortController | null} */
let running = null;
let impatience = 0, linkTimer = 0;

/** @param {AbortSignal} signal */
async function draw(signal) {
  const started = performance.now();
  const preview = previewOf(state.job);
  const [{ blob, warnings }, shown] = await Promise.all([render(state.job, state.files, signal),
    preview && render(preview, state.files, signal)]);
  const milliseconds = Math.round(performance.now() - started);
  showBlob(byId("picture"), shown ? shown.blob : blob);
  byId("picture").hidden = false;
  byId("timing").textContent = `${milliseconds} ms · ${sizeOf(blob.size)}`;
  byId("warnings").replaceChildren(...warnings.map((text) => make("li", {}, text)));
  showProblem(null);
}

/** One request at a time, and then the newest job: a drag goes as fast as the server does. */
async function update() {
  if (running) {
    const older = running;
    impatience = impatience || setTimeout(() => older.abort(), PATIENCE);
    return;
  }
  byId("stage").setAttribute("aria-busy", "true");
  for (let job; job !== state.job;) {
    const attempted = job = state.job;
    running = new AbortController();
    await draw(running.signal).catch((error) => attempted === state.job && showProblem(error));
    clearTimeout(impatience);
    impatience = 0;
  }
  running = null;
  byId("stage").setAttribute("aria-busy", "false");
}

export function startPreview() {
  onChange(update);
  onChange(() => {
    clearTimeout(linkTimer);
    linkTimer = setTimeout(saveLink, LINK_DELAY);
  });
}
