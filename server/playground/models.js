// Choosing the model: a built-in, or an upload.
import { button, byId, check, make, radio } from "./dom.js";
import { acceptFiles } from "./drops.js";
import { showProblem } from "./preview.js";
import { Problem, getJson, request } from "./service.js";
import { get, onNewModel, setModel, state, withValue } from "./state.js";
import { isModelFile, ownerOf, recall, remember, upload } from "./uploads.js";

/** @typedef {import("./uploads.js").Choice} Choice */

/** @type {Map<Choice, HTMLElement>} in the order shown */
const chips = new Map();
/** @type {Choice} */
let chosen;

/** @type {(choice: Choice) => string} */
const valueOf = ({ source, label }) => source.builtin || source.id || `files:${label}`;

/** @param {string} name */
const addressOf = (name) => `v1/models/${encodeURIComponent(name)}`;

/** @type {(count: number, thing: string) => string} */
const counted = (count, thing) => `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;

/** @type {(source: Choice["source"], signal: AbortSignal) => Promise<void>} */
async function showFacts({ builtin, id }, signal) {
  const name = builtin || id;
  state.materials = [];
  byId("facts").textContent = name ? "" : "Not stored: it is sent with each picture.";
  // If it has gone, the picture says so.
  const facts = name && await getJson(addressOf(name)).catch(() => undefined);
  if (!facts || signal.aborted) return;
  state.materials = facts.materials;
  byId("facts").textContent = [builtin ? "Built in" : facts.format.toUpperCase(),
    counted(facts.triangles, "triangle"), counted(facts.parts, "part")].join(" · ");
}

/** @param {Choice} choice */
function choose(choice, keepsView = false) {
  chosen = choice;
  // These were set for another model's shape, or name its parts.
  for (const path of keepsView ? [] : [["camera"], ["figure"], ["style", "materials"]])
    state.job = withValue(state.job, path, undefined);
  const { label, source, files = [] } = choice, sent = source.id ? [] : files;
  check("model", valueOf(choice));
  setModel(source, sent, sent.some(isModelFile)
    ? sent.filter(isModelFile).map(({ name }) => name) : [label]);
}

/** @param {Choice} choice */
function withdraw(choice) {
  chips.get(choice)?.remove();
  chips.delete(choice);
  if (choice.source.id) remember(choice.source.id);
}

/** @param {Choice} choice */
async function remove(choice) {
  if (choice.source.id)
    await request(addressOf(choice.source.id), { method: "DELETE" }).catch((error) => {
      if (!(error instanceof Problem && error.status === 404)) throw error;
    });
  withdraw(choice);
  if (choice === chosen) choose([...chips.keys()][0]);
}

/** @param {Choice} choice */
function offer(choice) {
  const { label, source } = choice, value = valueOf(choice);
  [...chips.keys()].filter((other) => valueOf(other) === value).forEach(withdraw);
  const chip = make("span", { class: "chip" }, radio(
    { group: "model", value, look: "", choose: () => choose(choice) }, make("span", {}, label)));
  const title = source.id ? `Delete ${label} from the server` : `Remove ${label}`;
  if (!source.builtin)
    chip.append(button("×", { class: "delete", title, "aria-label": title },
      () => remove(choice).catch(showProblem)));
  chips.set(choice, chip);
  byId("models").append(chip);
  if (source.id) remember(source.id, label);
  return choice;
}

/** @param {File[]} dropped */
async function receive(dropped) {
  if (!dropped.length) return;
  const owner = ownerOf(dropped, [chosen, ...chips.keys()]), facts = byId("facts").textContent;
  byId("facts").textContent = `Reading ${dropped[0].name}…`;
  document.body.classList.add("reading");
  const choice = await upload(dropped, owner).finally(() => {
    byId("facts").textContent = facts;
    document.body.classList.remove("reading");
  });
  if (owner) withdraw(owner);
  choose(offer(choice), owner === chosen);
}

/** @param {string[]} builtins */
export function startModels(builtins) {
  const given = builtins.map((builtin) => ({ label: builtin, source: { builtin } }));
  const choices = [...given, ...recall()].map(offer);
  acceptFiles((files) => files.then(receive).catch(showProblem));
  onNewModel(showFacts);
  const { builtin, id } = get(["model"]);
  const known = choices.find((choice) => valueOf(choice) === (builtin || id));
  const linked = !known && id && offer({ label: String(id).slice(0, 8), source: { id } });
  choose(known || linked || choices[0], true);
}
