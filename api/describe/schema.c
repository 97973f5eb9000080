#include "api/describe/schema.h"

#include <ctype.h>
#include <string.h>

#include "api/options/short_keys.h"
#include "api/parse/tree.h"
#include "tools/embedded.h"

extern const struct embedded_file openapi_files[];

static json_t *reference(const char *name) {
    return json_pack("{ss+}", "$ref", "#/components/schemas/", name);
}

/* Takes ownership of both. */
static json_t *either(json_t *first, json_t *second) {
    json_t *choices = json_incref(json_object_get(first, "anyOf"));
    if (!choices)
        return json_pack("{s[oo]}", "anyOf", first, second);
    return tree_with(first, "anyOf", value_append(choices, second));
}

static json_t *number_schema(const char *type, const struct option *option) {
    return json_pack("{ss so so}", "type", type, "minimum", value_from_number(option->min),
                     "maximum", value_from_number(option->max));
}

static json_t *list_schema(json_t *item, double fewest, double most) {
    return json_pack("{ss so si si}", "type", "array", "items", item, "minItems", (int)fewest,
                     "maxItems", (int)most);
}

static json_t *names_schema(const struct option *option, size_t first) {
    json_t *names = json_array();
    for (size_t i = first; option_name(option, i); i++)
        names = value_append(names, json_string(option_name(option, i)));
    json_t *schema = json_pack("{ss so}", "type", "string", "enum", names), *numbers = json_array();
    double number;
    for (size_t i = 0; schema && i < json_array_size(names); i++)
        if (value_to_number(json_array_get(names, i), &number))
            numbers = value_append(numbers, value_from_number(number));
    if (json_array_size(numbers))
        return either(schema, json_pack("{ss so}", "type", "integer", "enum", numbers));
    json_decref(numbers);
    return schema;
}

static json_t *of_type(const char *type) {
    return json_pack("{ss}", "type", type);
}

static json_t *text_schema(const char *pattern) {
    return json_pack("{ss ss}", "type", "string", "pattern", pattern);
}

static json_t *vector_schema(void) {
    return either(reference("Point"), reference("Axis"));
}

static json_t *selector_schema(void) {
    return json_pack("{s[o{ss so}o] sb}", "anyOf", of_type("string"), "type", "array", "items",
                     of_type("string"), of_type("boolean"), "x-selector", true);
}

static json_t *option_schema(const struct option *option, bool has_defaults);

/* Tells a form which other keys to clear when this one is set. */
static json_t *with_exclusions(json_t *schema, const struct option *group,
                               const struct option *option) {
    json_t *rivals = json_array();
    FOR_EACH_MEMBER (other, group)
        if (options_contradict(option, other))
            rivals = value_append(rivals, json_string(other->key));
    if (!rivals || json_array_size(rivals) > 0)
        return tree_with(schema, "x-excludes", rivals);
    json_decref(rivals);
    return schema;
}

static json_t *object_schema(const struct option *group, bool has_defaults) {
    json_t *properties = json_object();
    FOR_EACH_MEMBER (member, group)
        properties = tree_with(properties, member->key,
                               with_exclusions(option_schema(member, has_defaults), group, member));
    json_t *schema = json_pack("{ss so sb}", "type", "object", "properties", properties,
                               "additionalProperties", false);
    for (size_t i = 0; i < 2 && group->shorthand[i]; i++) {
        const struct option *member = option_find(group, group->shorthand[i]);
        schema = either(schema, option_schema(member, false));
        if (strcmp(member->key, "method") == 0)
            schema = either(schema, of_type("boolean"));
    }
    return schema;
}

static json_t *items_schema(const struct option *option) {
    json_t *schema = either(list_schema(object_schema(option, true), option->min, option->max),
                            object_schema(option, true));
    return option->min > 0 ? schema : either(schema, json_pack("{sb}", "const", false));
}

static json_t *type_schema(const struct option *option, bool has_defaults) {
    switch (option->type) {
    case TYPE_BOOL:
    case TYPE_CHOICE:
        return of_type("boolean");
    case TYPE_INTEGER:
        return option->names ? either(number_schema("integer", option), names_schema(option, 0))
                             : number_schema("integer", option);
    case TYPE_NUMBER:
        return number_schema("number", option);
    case TYPE_RATIO:
        return either(number_schema("number", option), text_schema("^[0-9.]+ ?: ?[0-9.]+$"));
    case TYPE_WIDTH:
        return either(number_schema("number", option), text_schema("^[0-9.]+ ?mm$"));
    case TYPE_PAIR:
        return list_schema(number_schema("number", option), 2, 2);
    case TYPE_PAGE:
        return either(list_schema(number_schema("number", option), 2, 2), names_schema(option, 0));
    case TYPE_NAME:
    case TYPE_PRESET:
        return names_schema(option, 0);
    case TYPE_STRIPES:
        return either(names_schema(option, 0), number_schema("number", option));
    case TYPE_COLOR:
        return reference("Color");
    case TYPE_TINT:
        return either(either(number_schema("number", option), reference("Color")),
                      list_schema(number_schema("number", option), 3, 4));
    case TYPE_POINT:
        return reference("Point");
    case TYPE_VECTOR:
        return vector_schema();
    case TYPE_SCALE:
        return either(of_type("number"), reference("Point"));
    case TYPE_RAMP:
        return list_schema(reference("Color"), option->min, option->max);
    case TYPE_MATRIX:
        return reference("Matrix");
    case TYPE_STEPS:
        return list_schema(list_schema(of_type("number"), 2, 2), option->min, option->max);
    case TYPE_VIEWS:
        return list_schema(names_schema(option, 1), option->min, option->max);
    case TYPE_LEGS:
        return either(vector_schema(), list_schema(vector_schema(), 1, MAX_LEGS));
    case TYPE_TEXT:
        return of_type("string");
    case TYPE_BYTES:
        return tree_with(of_type("string"), "contentEncoding", json_string("base64"));
    case TYPE_NUMBERS:
        return reference("Numbers");
    case TYPE_CAPTION:
        return json_pack("{ss si si}", "type", "string", "minLength", (int)option->min, "maxLength",
                         (int)option->max);
    case TYPE_SELECTOR:
        return selector_schema();
    case TYPE_SELECTORS:
        return either(either(list_schema(selector_schema(), 0, option->max), of_type("string")),
                      of_type("boolean"));
    case TYPE_GROUP:
        return object_schema(option, has_defaults);
    case TYPE_LIST:
        return items_schema(option);
    case TYPE_MAP:
        return json_pack("{ss so}", "type", "object", "additionalProperties",
                         object_schema(option, true));
    }
    return NULL;
}

/* A style's defaults are its preset's, so the table's are not published for it. */
static json_t *option_schema(const struct option *option, bool has_defaults) {
    json_t *schema = type_schema(option, has_defaults);
    if (option_takes_auto(option))
        schema = either(schema, json_pack("{ss}", "const", "auto"));
    if (has_defaults && option_is_stored(option) && (option->initial || option_takes_auto(option)))
        schema = tree_with(schema, "default", value_default(option));
    if (option->usual[0] < option->usual[1])
        schema = tree_with(schema, "x-usual",
                           json_pack("[oo]", value_from_number(option->usual[0]),
                                     value_from_number(option->usual[1])));
    return tree_with(schema, "description", json_string(option->help));
}

static void drop_defaults(json_t *schema) {
    json_object_del(schema, "default");
    for (size_t i = 0; i < json_array_size(schema); i++)
        drop_defaults(json_array_get(schema, i));
    for (void *at = json_object_iter(schema); at; at = json_object_iter_next(schema, at))
        drop_defaults(json_object_iter_value(at));
}

/*
 * openapi-typescript makes a key that has a default required, and other clients read the defaults
 * from here. So a section also refers to a copy without them, which generators follow in
 * preference, and which allows just the same values. Takes ownership of `schema`.
 */
static bool add_section(json_t *schemas, const char *name, json_t *schema) {
    struct phrase bare_name = {""};
    phrase_add(&bare_name, "%sInput", name);
    json_t *bare = json_deep_copy(schema);
    drop_defaults(bare);
    schema = tree_with(schema, "$ref", json_sprintf("#/components/schemas/%s", bare_name.text));
    return !(json_object_set_new(schemas, name, schema) |
             json_object_set_new(schemas, bare_name.text, bare));
}

/* Each section is a component named after its key, and Job refers to them. */
static bool add_schemas(json_t *schemas) {
    json_t *sections = json_object_get(json_object_get(schemas, "Job"), "properties");
    FOR_EACH_MEMBER (section, &job_option) {
        struct phrase name = {""};
        phrase_add(&name, "%c%s", toupper((unsigned char)*section->key), section->key + 1);
        json_t *schema = section->type == TYPE_LIST
                             ? object_schema(section, true)
                             : option_schema(section, !option_find(section, "preset"));
        json_t *use = reference(name.text);
        if (section->type == TYPE_LIST)
            use = tree_with(
                either(use, list_schema(reference(name.text), section->min, section->max)),
                "description", json_string(section->help));
        if (json_object_set_new(sections, section->key, use) |
            !add_section(schemas, name.text, schema))
            return false;
    }
    return true;
}

static bool add_parameter(json_t *parameters, const struct option *option,
                          const struct place *place) {
    json_t *schema = option->members ? of_type("string") : option_schema(option, false);
    json_object_del(schema, "description");
    return !json_array_append_new(
        parameters, json_pack("{ss ss ss sb so}", "name", place_name(place).text, "in", "query",
                              "description", option->help, "explode", false, "schema", schema));
}

/* Keys for every item of a list; a map and a group with a shorthand are parameters themselves. */
static bool add_parameters(json_t *parameters, const struct option *group,
                           const struct place *place) {
    FOR_EACH_MEMBER (member, group) {
        const struct place *below = AT_KEY(place, member->key);
        if ((member->type != TYPE_GROUP || member->shorthand[0]) &&
            !add_parameter(parameters, member, below))
            return false;
        if (member->members && member->type != TYPE_MAP && !member->like &&
            !add_parameters(parameters, member, below))
            return false;
    }
    return true;
}

static const struct option *option_named(const char *dotted) {
    struct phrase section = {""};
    phrase_add(&section, "%.*s", (int)strcspn(dotted, "."), dotted);
    return option_find(option_find(&job_option, section.text), strchr(dotted, '.') + 1);
}

static bool add_short_keys(json_t *parameters) {
    for (const struct short_key *row = short_keys; row->key; row++) {
        const struct option text = {.type = TYPE_TEXT, .help = row->help};
        if (!add_parameter(parameters, row->help ? &text : option_named(row->dotted[0]),
                           AT_KEY(NULL, row->key)))
            return false;
    }
    return true;
}

/* Lists the error codes, and gives the problem document to each response that has no content. */
static bool add_problems(json_t *responses, json_t *code) {
    json_t *codes = json_array(), *response;
    const char *name;
#define X(name, status, text, title) codes = value_append(codes, json_string(text));
    ERROR_LIST(X)
#undef X
    bool ok = json_object_set_new(code, "enum", codes) == 0;
    json_object_foreach (responses, name, response)
        if (ok && !json_object_get(response, "content"))
            ok = !json_object_set_new(
                response, "content",
                json_pack("{s{so}}", "application/problem+json", "schema", reference("Problem")));
    return ok;
}

static bool add_formats(json_t *responses) {
    json_t *content = json_object_get(json_object_get(responses, "Picture"), "content");
    for (int format = 0; format < FORMAT_COUNT; format++)
        if (!json_object_get(content, format_info(format)->content_type) &&
            json_object_set_new(content, format_info(format)->content_type, json_object()))
            return false;
    return true;
}

json_t *schema_openapi(void) {
    json_t *document = json_loads(openapi_files[0].data, JSON_REJECT_DUPLICATES, NULL);
    json_t *info, *responses, *schemas, *parameters, *code;
    if (!json_unpack(document, "{so s{so so} s{s{so}}}", "info", &info, "components", "responses",
                     &responses, "schemas", &schemas, "paths", "/v1/render", "parameters",
                     &parameters) &&
        !json_unpack(schemas, "{s{s{so}}}", "Problem", "properties", "code", &code) &&
        !json_object_set_new(info, "version", json_string(INKPOT_VERSION)) &&
        add_formats(responses) && add_problems(responses, code) && add_schemas(schemas) &&
        add_short_keys(parameters) && add_parameters(parameters, &job_option, NULL))
        return document;
    json_decref(document);
    return NULL;
}
