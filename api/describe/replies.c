#include "api/describe/replies.h"

#include <stdlib.h>
#include <string.h>

#include "api/describe/schema.h"
#include "api/options/presets.h"
#include "api/sections/style.h"
#include "renderer/geometry/units.h"

/* Takes ownership of `tree`, which may be NULL. */
static char *to_text(json_t *tree) {
    /* 15 digits print 0.3 as it was written. */
    char *text = tree ? json_dumps(tree, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) : NULL;
    json_decref(tree);
    if (!text)
        return NULL;
    size_t length = strlen(text);
    char *line = realloc(text, length + 2);
    if (line)
        memcpy(line + length, "\n", 2);
    else
        free(text);
    return line;
}

char *problem_text(const struct error *error) {
    json_t *problem = json_pack("{si ss ss so}", "status", error_status(error->code), "code",
                                error_name(error->code), "title", error_title(error->code),
                                "detail", value_from_text(error->detail));
    if (error->pointer[0])
        problem = tree_with(problem, "pointer", value_from_text(error->pointer));
    return to_text(problem);
}

static json_t *point(const double *xyz) {
    static const struct option option = {.type = TYPE_POINT};
    return value_write(&option, xyz);
}

static json_t *bounds(const double *min, const double *max) {
    return json_pack("{so so}", "min", point(min), "max", point(max));
}

/* A unit with no name of its own is given by its length, as "0.001mm". */
static json_t *unit(double millimetres) {
    enum length_unit named = unit_of_length(millimetres);
    return named == UNIT_AUTO ? json_sprintf("%.7gmm", millimetres) : json_string(unit_name(named));
}

static json_t *part_list(const struct model_facts *facts) {
    json_t *list = json_array();
    for (size_t i = 0; i < facts->listed_count; i++) {
        const struct part_facts *part = &facts->part_list[i];
        list = value_append(list,
                            json_pack("{so so sI so}", "name", value_from_text(part->name), "path",
                                      value_from_text(part->path), "item", (json_int_t)part->item,
                                      "bounds", bounds(part->min, part->max)));
    }
    return list;
}

static json_t *item_list(const struct model_facts *facts) {
    json_t *list = json_array();
    for (size_t i = 0; i < facts->item_count; i++) {
        const struct item_facts *item = &facts->items[i];
        list = value_append(
            list, json_pack("{sI so sI ss so so}", "item", (json_int_t)item->number, "name",
                            value_from_text(item->name), "quantity", (json_int_t)item->quantity,
                            "kind", item_kind_name(item->kind), "size", value_from_text(item->size),
                            "part_number", value_from_text(item->part_number)));
    }
    return list;
}

char *facts_text(const char *id, const struct model_facts *facts) {
    json_t *materials = json_array(), *warnings = json_array();
    for (size_t i = 0; i < facts->material_count; i++)
        materials = value_append(materials, value_from_text(facts->materials[i]));
    for (size_t i = 0; i < facts->warnings.count; i++)
        warnings = value_append(warnings, value_from_text(facts->warnings.text[i]));
    return to_text(
        json_pack("{ss so sI sI so so sI so sI sI sI so so so}", "id", id, "format",
                  value_from_text(facts->format), "triangles", (json_int_t)facts->triangles,
                  "lines", (json_int_t)facts->lines, "bounds", bounds(facts->min, facts->max),
                  "unit", unit(facts->unit), "parts", (json_int_t)facts->parts, "materials",
                  materials, "boundary_edges", (json_int_t)facts->boundary_edges, "bodies",
                  (json_int_t)facts->bodies, "fallback_bodies", (json_int_t)facts->fallback_bodies,
                  "warnings", warnings, "items", item_list(facts), "part_list", part_list(facts)));
}

bool facts_are_complete(const char *text) {
    /* part_list is the last field. No string can match these, as its line breaks are escaped. */
    return strstr(text, "\n  \"fallback_bodies\": ") && strstr(text, "\n  \"part_list\": [");
}

static json_t *preset_settings(const char *name) {
    struct error ignored;
    json_t *settings = json_pack("{ss}", "preset", name);
    const struct style *style = style_preset(settings, &ignored);
    if (style && json_object_update_new(settings, style_write(style)) == 0)
        return settings;
    json_decref(settings);
    return NULL;
}

char *styles_text(void) {
    json_t *styles = json_object();
    for (size_t i = 0; preset_name(i); i++)
        styles = tree_with(styles, preset_name(i), preset_settings(preset_name(i)));
    return to_text(styles);
}

char *openapi_text(void) {
    return to_text(schema_openapi());
}
