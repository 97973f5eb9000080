// Starts the playground. Each part changes the job in state.js and redraws itself from it.
import { byId, saveBlob } from "./dom.js";
import { startEssentials } from "./essentials.js";
import { startForm } from "./form.js";
import { startFormats } from "./formats.js";
import { startModels } from "./models.js";
import { startOrbit } from "./orbit.js";
import { startParts } from "./parts.js";
import { startPresets } from "./presets.js";
import { showProblem, startPreview } from "./preview.js";
import { fieldOf } from "./schema.js";
import { getJson, request, usesToken } from "./service.js";
import { startSnippets } from "./snippets.js";
import { get, setJob, state } from "./state.js";

/** Keeps the model and the preset. */
function resetSettings() {
  const { builtin, id } = get(["model"]) || {}, preset = get(["style", "preset"]);
  setJob(JSON.parse(JSON.stringify({ model: { builtin, id }, style: preset && { preset } })));
}

/** @param {Event} event a click on a link, which could not send the token */
async function saveOpenApi(event) {
  event.preventDefault();
  saveBlob(await (await request("openapi.json")).blob(), "openapi.json");
}

async function start() {
  const [health, openapi, styles] =
    await Promise.all(["health", "openapi.json", "v1/styles"].map(getJson));
  const { schemas } = openapi.components;
  const job = fieldOf(schemas.Job, schemas);
  state.styles = styles;
  byId("about").textContent = `${health.version} · ${health.renderer}`;
  byId("reset").addEventListener("click", resetSettings);
  if (usesToken()) byId("openapi").addEventListener("click", saveOpenApi);
  startPreview();
  startFormats(showProblem);
  startEssentials(job);
  startForm(job);
  startParts();
  startPresets();
  startOrbit();
  startSnippets();
  startModels(job.members.model.members.builtin.form.enum);
}

start().catch(showProblem);
