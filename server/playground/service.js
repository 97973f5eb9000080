// Talks to the daemon. Addresses are relative, so the page also works under a proxy's prefix.
import { byId } from "./dom.js";

const TOKEN_KEY = "inkpot-token";
const RETRIES = 3;

/** An error as the service words it. */
export class Problem extends Error {
  /** @param {{title: string, detail: string, status?: number, pointer?: string}} fields */
  constructor({ title, detail, status = 0, pointer = "" }) {
    super(detail);
    this.title = title;
    this.status = status;
    this.pointer = pointer;
  }
}

let token = "";
/** @type {Promise<void> | null} */
let asking = null;

export const usesToken = () => token !== "";

/** Keeps the token for this tab, unless the browser forbids storage. */
function rememberToken() {
  try {
    if (token) sessionStorage.setItem(TOKEN_KEY, token);
    else token = sessionStorage.getItem(TOKEN_KEY) || "";
  } catch (error) {
    console.warn(error);
  }
}

/** Every request that was refused waits on the one dialog. */
function askForToken() {
  if (asking) return asking;
  byId("login-note").textContent = token
    ? "That token was not accepted."
    : "Enter the value of its --token. It is kept in this tab only.";
  byId("token").value = "";
  byId("login").showModal();
  asking = new Promise((resolve) => byId("login").addEventListener("close", () => {
    token = byId("token").value.trim();
    rememberToken();
    asking = null;
    resolve();
  }, { once: true }));
  return asking;
}

/** @param {Response} response */
async function problemOf(response) {
  const fields = await response.json().catch(() => ({}));
  return new Problem({ title: `Error ${response.status}`, detail: response.statusText, ...fields });
}

/**
 * @param {string} path
 * @param {RequestInit} options
 * @returns {Promise<Response>} a successful one
 */
export async function request(path, options = {}) {
  rememberToken();
  for (let retries = RETRIES; ;) {
    const sent = token;
    const headers = new Headers(sent ? { Authorization: `Bearer ${sent}` } : {});
    const response = await fetch(path, { ...options, headers }).catch(() => {
      throw new Problem({ title: "No answer", detail: "The server cannot be reached." });
    });
    if (response.ok) return response;
    if (response.status === 401) {
      if (sent === token) await askForToken();
    } else if ([429, 503].includes(response.status) && retries-- > 0) {
      const seconds = Number(response.headers.get("Retry-After")) || 1;
      await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
    } else {
      throw await problemOf(response);
    }
  }
}

/** @param {string} path */
export const getJson = async (path) => (await request(path)).json();

/** @param {File[]} files the model first */
function formOf(files) {
  const form = new FormData();
  files.forEach((file, index) => form.append(index ? "file" : "model", file, file.name));
  return form;
}

/** @param {File[]} files */
export async function store(files) {
  return (await request("v1/models", { method: "POST", body: formOf(files) })).json();
}

/**
 * @param {object} job
 * @param {File[]} files sent along, where the server could not store them
 * @param {AbortSignal} [signal]
 */
export async function render(job, files, signal) {
  const text = JSON.stringify(job);
  const form = formOf(files);
  form.append("job", text);
  const response = await request("v1/render", {
    method: "POST", body: files.length ? form : text, signal,
  });
  // Browsers join repeated headers with commas; each warning is a sentence.
  const warnings = response.headers.get("Inkpot-Warning");
  return { blob: await response.blob(), warnings: warnings ? warnings.split(/(?<=\.), /) : [] };
}
