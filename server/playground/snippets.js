// The job as a curl command, as JSON and as an <img> element.
import { byId, check, radio } from "./dom.js";
import { fileName } from "./formats.js";
import { usesToken } from "./service.js";
import { isObject, onChange, state } from "./state.js";

const LONGEST_ADDRESS = 8000;
const endpoint = new URL("v1/render", location.href).href;

/** The job, with a lone name in place of each object that holds only that. */
function shortJob() {
  const job = { ...state.job };
  const shorthands =
    [["model", "builtin"], ["model", "id"], ["style", "preset"], ["camera", "view"]];
  for (const [section, key] of shorthands)
    if (isObject(job[section]) && Object.keys(job[section]).join() === key)
      job[section] = job[section][key];
  return job;
}

/** @param {string} text */
const shellQuoted = (text) =>
  (/^[\w@=:./-]+$/.test(text) ? text : `'${text.replace(/'/g, "'\\''")}'`);

function curl() {
  const job = JSON.stringify(shortJob());
  const lines = [`curl ${shellQuoted(endpoint)} -o ${shellQuoted(fileName())}`];
  if (usesToken()) lines.push('-H "Authorization: Bearer $INKPOT_TOKEN"');
  for (const file of state.files)
    lines.push(`-F ${shellQuoted(`file=@"${file.name.replace(/["\\]/g, "\\$&")}"`)}`);
  lines.push(state.files.length ? `--form-string ${shellQuoted(`job=${job}`)}`
    : `-d ${shellQuoted(job)}`);
  return { text: lines.join(" \\\n  "), note: "" };
}

/**
 * @param {any} value
 * @param {string[]} path
 * @returns {string[]} query parameters
 */
function parameters(value, path) {
  // Materials stay JSON, as their names may hold anything.
  if (isObject(value) && !path.includes("materials"))
    return Object.keys(value).flatMap((key) => parameters(value[key], [...path, key]));
  const items = [value].flat();
  const isPlain = items.length > 0 && items.every((item) => typeof item !== "object");
  const text = isPlain ? items.join(",") : JSON.stringify(value);
  return [`${path.join(".")}=${encodeURIComponent(text).replace(/%2C/g, ",")}`];
}

function image() {
  const query = parameters(shortJob(), []).join("&");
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
  for (const [value, writer] of Object.entries({ curl, JSON: json, "<img>": image })) {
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
