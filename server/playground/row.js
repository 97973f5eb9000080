// One line of the settings: a label, a control, a way back to the default, and help.
import { controlFor } from "./controls.js";
import { button, make } from "./dom.js";

/**
 * @typedef {object} Setting
 * @property {string} label
 * @property {string} [fullName] for a screen reader, where the label leans on its group's
 * @property {import("./schema.js").Field} field
 * @property {string[]} keys the dotted keys that it sets, for searches and errors
 * @property {() => any} read undefined where the job says nothing
 * @property {() => any} inherited what applies then
 * @property {(value: any) => void} write takes undefined for the default
 * @property {() => boolean} [applies]
 */

/**
 * @param {Setting} setting
 * @param {string} id
 */
export function rowFor(setting, id) {
  const { label, fullName = label, field, keys, applies = () => true } = setting;
  const control = controlFor(field, setting.write), helpId = `${encodeURI(id)}:help`;
  const main = control.inputs[control.inputs.length - 1];
  main.id = id;
  for (const input of control.inputs) {
    input.setAttribute("aria-label", fullName);
    input.setAttribute("aria-describedby", helpId);
  }
  const undo = button("↺", { class: "quiet undo", "aria-label": `Reset ${fullName}` }, () => {
    setting.write(undefined);
    main.focus();
  });
  const words = [fullName, ...keys, field.help].join(" ");
  const element = make("div", { class: "field", "data-words": words, "data-keys": keys.join(" ") },
    make("label", { for: id, title: field.help }, label),
    make("div", { class: "control" }, ...control.inputs), undo,
    make("p", { class: "help", id: helpId }, field.help));
  return {
    element,
    refresh() {
      control.show(setting.read(), setting.inherited());
      element.classList.toggle("changed", setting.read() !== undefined);
      element.classList.toggle("dormant", !applies());
    },
  };
}
