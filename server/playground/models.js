// Choosing the model: a built-in, or files that are dropped or picked.
import { byId, check, make, radio } from "./dom.js";
import { showProblem } from "./preview.js";
import { Problem, getJson, store } from "./service.js";
import { get, set, state } from "./state.js";

const MODEL_FILE = /\.(stl|obj|ply|off|gltf|glb|3mf|fbx|dae|bpt|zip|gz)$/i;
const STORAGE_FAILED = 507;

/**
 * @typedef {object} Choice
 * @property {string} label
 * @property {{builtin?: string, id?: string, file?: string}} source
 * @property {File[]} [files] where they are not stored
 * @property {any} [facts]
 */

/** @type {(count: number, thing: string) => string} */
const counted = (count, thing) => `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;

/** @param {Choice} choice */
function choose({ label, source, files = [], facts }) {
  state.files = files;
  state.name = label.replace(/\.[^.]*$/, "");
  state.materials = facts ? facts.materials : [];
  byId("facts").textContent = files.length ? "Not stored: it is sent with each picture." : "";
  if (facts) byId("facts").textContent = [facts.format.toUpperCase(),
    counted(facts.triangles, "triangle"), counted(facts.parts, "part")].join(" · ");
  check("model", JSON.stringify(source));
  set(["model"], { builtin: undefined, id: undefined, file: undefined, ...source });
}

/** @param {Choice} choice */
function offer(choice) {
  const value = JSON.stringify(choice.source);
  for (const input of byId("models").querySelectorAll("input"))
    if (input.value === value) input.parentElement.remove();
  byId("models").append(radio({ group: "model", value, look: "chip", choose: () => choose(choice) },
    make("span", {}, choice.label)));
  return choice;
}

/** @param {File[]} dropped */
async function upload(dropped) {
  if (!dropped.length) return;
  const model = dropped.find((file) => MODEL_FILE.test(file.name)) || dropped[0];
  const files = [model, ...dropped.filter((file) => file !== model)];
  const label = model.name;
  byId("facts").textContent = `Reading ${label}…`;
  try {
    const facts = await store(files);
    choose(offer({ label, source: { id: facts.id }, facts }));
  } catch (error) {
    byId("facts").textContent = "";
    if (!(error instanceof Problem && error.status === STORAGE_FAILED)) throw error;
    choose(offer({ label, source: { file: label }, files }));
  }
}

/**
 * @param {any} entry a dropped file or folder
 * @returns {Promise<File[]>}
 */
async function filesIn(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
  const reader = entry.createReader(), files = [];
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return files;
    for (const inner of batch) files.push(...await filesIn(inner));
  }
}

/** @param {DataTransfer} transfer */
async function droppedFiles(transfer) {
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry());
  if (!entries.some((entry) => entry && entry.isDirectory)) return [...transfer.files];
  return (await Promise.all(entries.filter(Boolean).map(filesIn))).flat();
}

function acceptDrops() {
  const { classList } = document.body;
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dropping");
  });
  document.addEventListener("dragleave", () => classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    classList.remove("dropping");
    if (!event.dataTransfer || !event.dataTransfer.files.length) return;
    event.preventDefault();
    droppedFiles(event.dataTransfer).then(upload).catch(showProblem);
  });
}

/** @param {string[]} builtins */
export async function startModels(builtins) {
  const choices = builtins.map((builtin) => offer({ label: builtin, source: { builtin } }));
  acceptDrops();
  byId("files").addEventListener("change", () => {
    upload([...byId("files").files]).catch(showProblem);
    byId("files").value = ""; // so that the same file, once edited, can be chosen again
  });
  const { builtin, id } = get(["model"]);
  if (id) {
    // If it has gone, the render says so.
    const facts = await getJson(`v1/models/${encodeURIComponent(id)}`).catch(() => undefined);
    choose(offer({ label: String(id).slice(0, 8), source: { id }, facts }));
  } else {
    choose(choices.find((choice) => choice.label === builtin) || choices[0]);
  }
}
