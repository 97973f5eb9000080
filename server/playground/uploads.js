// Turns files into a model that a job can name, and remembers the names of those that are stored.
import { Problem, store } from "./service.js";

/**
 * @typedef {object} Choice
 * @property {string} label
 * @property {{builtin?: string, id?: string}} source empty where the files go with each job
 * @property {File[]} [files] the model first; not known after a reload
 * @property {string} [wants] what the service said of it, which names any missing companions
 */

const MODEL_FILE =
  /\.(stl|obj|ply|off|gltf|glb|vrm|3mf|fbx|dae|bpt|bez|step|stpz?|iges|igs|zip|gz)$/i;
const COMPANION_FILE = /\.(mtl|bin|bmp|dds|gif|jpe?g|ktx2|png|tga|tiff?|webp)$/i;
const STEP = /\.(step|stp)$/i;
const STORAGE_FAILED = 507, NAMES_KEY = "inkpot-uploads";

/** @param {File} file */
export const isModelFile = ({ name }) => MODEL_FILE.test(name);

/** @returns {Choice[]} none where the browser forbids storage */
export function recall() {
  try {
    return Object.entries(JSON.parse(localStorage.getItem(NAMES_KEY) || "{}"))
      .map(([id, label]) => ({ label: String(label), source: { id } }));
  } catch (error) {
    return [];
  }
}

/**
 * @param {string} id
 * @param {string} [label] none to forget it
 */
export function remember(id, label) {
  const names = Object.fromEntries(recall().map((choice) => [choice.source.id, choice.label]));
  try {
    localStorage.setItem(NAMES_KEY, JSON.stringify({ ...names, [id]: label }));
  } catch (error) {
    console.warn(error);
  }
}

/** @type {Choice | undefined} the last that could not be read, perhaps for want of a companion */
let refused;

/**
 * The model that these files belong to: one that asked for them, else the one on show if they
 * cannot be models themselves.
 * @param {File[]} dropped
 * @param {Choice[]} choices the one on show first
 */
export function ownerOf(dropped, choices) {
  /** @type {(choice: Choice, file: File) => boolean} */
  const asksFor = ({ wants = "", files = [] }, { name }) =>
    !files.some((file) => file.name === name) && wants.toLowerCase().includes(name.toLowerCase());
  const models = dropped.filter(isModelFile);
  const asker = [...refused ? [refused] : [], ...choices].find((choice) =>
    (models.length ? models : dropped).some((file) => asksFor(choice, file)));
  if (asker || !dropped.every(({ name }) => COMPANION_FILE.test(name))) return asker;
  if (refused || choices[0].files) return refused || choices[0];
  throw new Problem({
    title: "No model for these files",
    detail: "Materials and textures belong to a model. Drop them together with its file.",
  });
}

/**
 * A STEP assembly may keep its parts in further STEP files, which are then companions.
 * @param {File[]} files
 * @returns {Promise<File[]>} those that are models of their own
 */
async function modelsAmong(files) {
  const models = files.filter(isModelFile), steps = models.filter(({ name }) => STEP.test(name));
  const named = new Set();
  for (const file of steps.length > 1 ? steps : []) {
    const documents = ((await file.text()).match(/DOCUMENT_FILE[^;]*/g) || []).join().toLowerCase();
    for (const other of steps)
      if (other !== file && documents.includes(`${other.name.toLowerCase()}'`)) named.add(other);
  }
  return models.filter((file) => !named.has(file));
}

/**
 * @param {File[]} dropped
 * @param {Choice} [owner]
 * @returns {Promise<Choice>}
 */
export async function upload(dropped, owner) {
  const kept = (owner && owner.files || [])
    .filter(({ name }) => !dropped.some((file) => file.name === name));
  const all = [...kept, ...dropped], models = await modelsAmong(all), model = models[0] || all[0];
  const files = [model, ...all.filter((file) => file !== model)];
  const isScene = models.length > 1;
  const label = isScene ? `${model.name} + ${models.length - 1}` : model.name;
  refused = undefined;
  // The store keeps one model under an id, so the files of a scene go with each job.
  if (isScene) return { label, source: {}, files };
  try {
    const { id, warnings } = await store(files);
    return { label, source: { id }, files, wants: warnings.join(" ") };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    if (error.status === STORAGE_FAILED) return { label, source: {}, files };
    refused = { label, source: {}, files, wants: error.message };
    throw error;
  }
}
