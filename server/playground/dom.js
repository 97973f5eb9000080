// Small helpers for building the page. Text only ever goes in as text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * @param {string} id
 * @returns {any} whichever kind of element index.html has there
 */
export const byId = (id) => document.getElementById(id);

/**
 * @param {string} text
 * @param {Record<string, string>} attributes
 * @param {() => void} press
 */
export function button(text, attributes, press) {
  const element = make("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", press);
  return element;
}

/**
 * A radio button that looks like its label, so that the arrow keys work as they should.
 * @param {{group: string, value: string, look: string, choose: () => void}} choice
 * @param {...(Node | string)} content
 */
export function radio({ group, value, look, choose }, ...content) {
  const input = make("input", { type: "radio", name: group, value, class: "unseen" });
  input.addEventListener("change", choose);
  return make("label", { class: look }, input, ...content);
}

/**
 * @param {string} group
 * @param {string} value
 */
export function check(group, value) {
  for (const input of document.getElementsByName(group))
    if (input instanceof HTMLInputElement) input.checked = input.value === value;
}

/**
 * @param {HTMLImageElement} image
 * @param {Blob} blob
 */
export function showBlob(image, blob) {
  const previous = image.src;
  image.src = URL.createObjectURL(blob);
  if (previous) URL.revokeObjectURL(previous);
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function saveBlob(blob, name) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {string} key such as "crease_angle" */
export const titleOf = (key) => key[0].toUpperCase() + key.slice(1).replace(/_/g, " ");
