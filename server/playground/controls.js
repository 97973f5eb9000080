// The inputs for one value, by the kind of its field.
import { make } from "./dom.js";

/**
 * @typedef {import("./schema.js").Field} Field
 * @typedef {(value: any) => void} Change takes undefined for the default
 * @typedef {object} Control
 * @property {HTMLElement[]} inputs the last is the one that the label names
 * @property {(chosen: any, inherited: any) => void} show
 */

const WIDEST_SLIDER = 360;

/**
 * What was typed, as the JSON that a person would have written. The service judges it.
 * @param {string} text
 * @returns {any}
 */
function parse(text) {
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(text)) return Number(text);
  if (!text.startsWith("["))
    return text.includes(",") ? text.split(",").map((item) => parse(item.trim())) : text;
  try {
    return JSON.parse(text);
  } catch (error) {
    return text;
  }
}

/**
 * Names stay names, even those that look like numbers.
 * @param {string} text
 */
function parseSelector(text) {
  if (text.startsWith("[")) return parse(text);
  if (["true", "false"].includes(text)) return text === "true";
  return text.includes(",") ? text.split(",").map((name) => name.trim()) : text;
}

/** @param {any} value */
function print(value) {
  if (!Array.isArray(value)) return value === undefined ? "" : String(value);
  const isAmbiguous = value.some((item) => Array.isArray(item) || String(item).includes(","));
  return isAmbiguous ? JSON.stringify(value) : value.join(", ");
}

/**
 * Empty, it shows the inherited value. It reports on Enter or on leaving, as half a value is wrong.
 * @param {Change} change
 * @param {(text: string) => any} read
 * @returns {Control}
 */
function textControl(change, read = parse) {
  const input = make("input", { type: "text", autocapitalize: "off", spellcheck: "false" });
  let shown = "";
  input.addEventListener("change", () => {
    const text = input.value.trim();
    shown = input.value;
    change(text ? read(text) : undefined);
  });
  return {
    inputs: [input],
    show(chosen, inherited) {
      // A change elsewhere leaves alone what is being typed here.
      if (print(chosen) !== shown) input.value = shown = print(chosen);
      input.placeholder = print(inherited);
    },
  };
}

/**
 * A text control with a quicker way in beside it.
 * @param {HTMLInputElement} helper
 * @param {Control} text
 * @param {(value: any) => void} showValue
 * @returns {Control}
 */
function beside(helper, text, showValue) {
  return {
    inputs: [helper, ...text.inputs],
    show(chosen, inherited) {
      text.show(chosen, inherited);
      showValue(chosen === undefined ? inherited : chosen);
    },
  };
}

/** @type {Record<string, (field: Field, change: Change) => Control>} */
const makers = {
  text: (field, change) => textControl(change),
  name: (field, change) => textControl(change, String),
  selector: (field, change) => textControl(change, parseSelector),

  number({ form, usual: [min, max] }, change) {
    const span = max - min;
    if (!(span <= WIDEST_SLIDER)) return textControl(change);
    const step = form.type === "integer" || span > 20 ? "1" : span > 2 ? "0.1" : "0.01";
    const slider = make("input", { type: "range", min: String(min), max: String(max), step });
    slider.addEventListener("input", () => change(Number(slider.value)));
    return beside(slider, textControl(change), (value) => {
      slider.value = String(typeof value === "number" ? value : min);
      slider.classList.toggle("idle", value === "auto");
      slider.hidden = Array.isArray(value); // a colour in place of the number needs the room
    });
  },

  color(field, change) {
    const swatch = make("input", { type: "color" });
    const brush = /** @type {CanvasRenderingContext2D} */ (make("canvas").getContext("2d"));
    swatch.addEventListener("input", () => change(swatch.value));
    const text = textControl(change, (typed) => (typed.includes(",") ? parse(typed) : typed));
    return beside(swatch, text, (value) => {
      // A canvas turns any opaque CSS colour into the #rrggbb that the swatch needs.
      brush.fillStyle = "transparent";
      brush.fillStyle = Array.isArray(value)
        ? `rgb(${value.slice(0, 3).map((channel) => 255 * channel)})`
        : String(value).replace(/^(?=[0-9a-f]+$)/i, "#");
      const known = String(brush.fillStyle).startsWith("#");
      swatch.value = known ? String(brush.fillStyle) : "#808080";
      swatch.classList.toggle("automatic", !known);
    });
  },

  choice({ form }, change) {
    const names = /** @type {string[]} */ (form.enum);
    const select = make("select", {}, ...names.map((name) => make("option", {}, name)));
    select.addEventListener("change", () => change(select.value));
    return {
      inputs: [select],
      show(chosen, inherited) {
        select.value = chosen === undefined ? inherited : chosen;
      },
    };
  },

  switch(field, change) {
    const box = make("input", { type: "checkbox" });
    box.addEventListener("change", () => change(box.checked));
    return {
      inputs: [box],
      show(chosen, inherited) {
        const value = chosen === undefined ? inherited : chosen;
        box.indeterminate = value === "auto";
        box.checked = !box.indeterminate && value;
      },
    };
  },

  file(field, change) {
    const input = make("input", { type: "file", accept: "image/*,.tga" });
    input.addEventListener("change", () => {
      const reader = new FileReader();
      reader.addEventListener("load", () => change(reader.result));
      if (input.files && input.files.length) reader.readAsDataURL(input.files[0]);
    });
    return {
      inputs: [input],
      show(chosen) {
        if (chosen === undefined) input.value = "";
      },
    };
  },
};

/**
 * @param {Field} field
 * @param {Change} change
 */
export const controlFor = (field, change) => makers[field.kind](field, change);
