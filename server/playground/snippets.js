// The job as a curl or inkpot command, as JSON and as an <img> element.
import { byId, check, radio } from "./dom.js";
import { fileName, stemOf } from "./formats.js";
import { usesToken } from "./service.js";
import { MAPS, copyOf, isObject, onChange, state } from "./state.js";

const LONGEST_ADDRESS = 8000;
const endpoint = new URL("v1/render", location.href).href;

/** The job, with a lone value in place of each object that holds only that. */
function shortJob() {
  const job = copyOf(state.job);
  const shorthands =
    [["model", "builtin"], ["model", "id"], ["style", "preset"], ["camera", "view"]];
  for (const [section, key] of shorthands)
    if (isObject(job[section]) && Object.keys(job[section]).join() === key)
      job[section] = job[section][key];
  const { section: cuts, explode } = job.figure || {};
  if (isObject(explode) && Object.keys(explode).join() === "amount")
    job.figure.explode = explode.amount;
  if (Array.isArray(cuts) && cuts.every((cut) => Object.keys(cut).join() === "axis"))
    job.figure.section = cuts.map(({ axis }) => axis);
  return job;
}

/** @param {string} text */
const shellQuoted = (text) =>
  (/^[\w@=:,./-]+$/.test(text) ? text : `'${text.replace(/'/g, "'\\''")}'`);

function curl() {
  const job = JSON.stringify(shortJob());
  const lines = [`curl -f ${shellQuoted(endpoint)} -o ${shellQuoted(fileName())}`];
  if (usesToken()) lines.push('-H "Authorization: Bearer $INKPOT_TOKEN"');
  for (const file of state.files)
    lines.push(`-F ${shellQuoted(`file=@"${file.name.replace(/["\\]/g, "\\$&")}"`)}`);
  lines.push(state.files.length ? `--form-string ${shellQuoted(`job=${job}`)}`
    : `-d ${shellQuoted(job)}`);
  return { text: lines.join(" \\\n  "), note: "" };
}

/** @param {any} value whether a query would read it as written, and as one item */
const isPlain = (value) => (typeof value === "string"
  ? !/^[\s"[{]|,|\s$|^(null|true|false|)$/i.test(value) : typeof value !== "object");

/**
 * @param {any} value
 * @param {string[]} path
 * @returns {string[][]} dotted keys, each with its value as text
 */
function pairsOf(value, path = []) {
  const key = path.join(".");
  // A map stays JSON, as its names may hold anything.
  if (isObject(value) && !MAPS.includes(path[path.length - 1]))
    return Object.keys(value).flatMap((name) => pairsOf(value[name], [...path, name]));
  const items = [value].flat();
  return [[key, items.length && items.every(isPlain) ? items.join(",") : JSON.stringify(value)]];
}

function command() {
  const { names } = state, { builtin, id, ...model } = state.job.model || {};
  const input = names.length === 1 ? names[0]
    : JSON.stringify({ model: names.map((file) => ({ file, name: stemOf(file) })) });
  // A link gives a stored model's id, but not the name of its file.
  const isStored = id && id.startsWith(input);
  const pairs = pairsOf({ ...shortJob(), model }).map((pair) => pair.join("="));
  const words = [isStored ? id : input.replace(/^-/, "./-"), ...pairs, "-o", fileName()];
  const note = builtin ? "" : isStored ? "Run it with this server's --data-dir."
    : "Run it in the folder that holds the model.";
  return { text: `inkpot render ${words.map(shellQuoted).join(" ")}`, note };
}

function image() {
  const query = pairsOf(shortJob()).map(([key, text]) =>
    `${key}=${encodeURIComponent(text).replace(/%2C/g, ",")}`).join("&");
  let note = "";
  if (state.files.length) note = "An address needs a stored model, and this one is not.";
  else if (query.length > LONGEST_ADDRESS) note = "This is too long for an address; POST it.";
  else if (usesToken()) note = "An <img> cannot send the token: pass the query to “inkpot sign”.";
  return { text: `<img src="${endpoint}?${query}" alt="">`, note };
}

const json = () => ({ text: JSON.stringify(shortJob(), null, 2), note: "" });

async function copy() {
  const text = byId("snippet").textContent;
  let copied = true;
  try {
    await navigator.clipboard.writeText(text);
  } catch (error) {
    // The clipboard interface is only there over HTTPS and on localhost.
    /** @type {Selection} */ (getSelection()).selectAllChildren(byId("snippet"));
    copied = document.execCommand("copy");
  }
  byId("copy").textContent = copied ? "Copied" : "Selected";
  setTimeout(() => { byId("copy").textContent = "Copy"; }, 1500);
}

export function startSnippets() {
  let write = curl;
  const show = () => {
    const { text, note } = write();
    byId("snippet").textContent = text;
    byId("snippet-note").textContent = note;
  };
  const writers = { curl, "inkpot render": command, JSON: json, "<img>": image };
  for (const [value, writer] of Object.entries(writers)) {
    const choose = () => {
      write = writer;
      show();
    };
    byId("languages").append(radio({ group: "language", value, look: "chip", choose }, value));
  }
  check("language", "curl");
  byId("copy").addEventListener("click", copy);
  onChange(show);
}
