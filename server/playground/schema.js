// Reads the job's JSON Schema into plain descriptions of its fields.

/**
 * @typedef {object} Field
 * @property {"group" | "list" | "map" | "choice" | "switch" | "number" | "color" | "file" | "name"
 *     | "text" | "selector"} kind
 * @property {string} help
 * @property {any} fallback the schema's default
 * @property {string[]} excludes keys beside it that contradict it
 * @property {[number, number]} usual the range of a number that is worth a slider
 * @property {any} form the alternative of the schema that gave the kind
 * @property {Record<string, Field>} members of a group, or of each item of a list or map
 */

/**
 * The alternatives that a schema allows, in order. A colour stays a reference, and a section's own
 * keys, which have the defaults, go before the reference beside them.
 * @param {any} schema
 * @param {any} components
 * @returns {any[]}
 */
function alternatives(schema, components) {
  const name = schema.$ref && !schema.type && !schema.anyOf && schema.$ref.split("/").pop();
  if (name && name !== "Color") return alternatives(components[name], components);
  return schema.anyOf && !schema.type
    ? schema.anyOf.flatMap((/** @type {any} */ one) => alternatives(one, components))
    : [schema];
}

/**
 * @param {any} form
 * @returns {Field["kind"]}
 */
function kindOf(form) {
  if (form.$ref) return "color";
  if (form.enum) return "choice";
  if (form.contentEncoding) return "file";
  if (form.type === "object") return form.properties ? "group" : "map";
  const item = form.items && (form.items.anyOf ? form.items.anyOf[0] : form.items);
  if (item && item.type === "object") return "list";
  if (form.type === "boolean") return "switch";
  if (form.type === "string") return "name";
  return ["number", "integer"].includes(form.type) ? "number" : "text";
}

/**
 * @param {any} schema
 * @param {any} components
 * @returns {Field}
 */
export function fieldOf(schema, components) {
  const [form] = alternatives(schema, components);
  const selects = schema["x-selector"] || (form.items && form.items["x-selector"]);
  const kind = selects ? "selector" : kindOf(form);
  const item = kind === "list" ? form.items : kind === "map" ? form.additionalProperties : form;
  const properties = alternatives(item, components)[0].properties || {};
  return {
    kind,
    form,
    help: (schema.description || "").replace(/`/g, ""),
    fallback: schema.default,
    usual: schema["x-usual"] || [form.minimum, form.maximum],
    excludes: schema["x-excludes"] || [],
    members: Object.fromEntries(
      Object.keys(properties).map((key) => [key, fieldOf(properties[key], components)])),
  };
}
