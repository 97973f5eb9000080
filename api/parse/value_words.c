/* Values, and what an option takes, in words: for errors and for the reference. */
#include <string.h>

#include "api/parse/colors.h"
#include "api/parse/document.h"
#include "api/parse/values.h"

enum { LONGEST_QUOTED = 60, MOST_ITEMS_QUOTED = 4 };

static void add_value(struct phrase *phrase, const json_t *value, bool show_items) {
    struct span span;
    const char *text = json_string_value(value);
    size_t count = json_array_size(value);
    if (document_span(value, &span)) {
        phrase_add(phrase, "a very long %s", span.is_list ? "list" : "string");
    } else if (text) {
        int length = (int)strnlen(text, LONGEST_QUOTED);
        while (length > 0 && (text[length] & 0xc0) == 0x80)
            length--;
        phrase_add(phrase, "\"%.*s%s\"", length, text, text[length] ? "…" : "");
    } else if (json_is_number(value)) {
        phrase_add(phrase, "%.15g", json_number_value(value));
    } else if (json_is_array(value) && (count > MOST_ITEMS_QUOTED || !show_items)) {
        phrase_add(phrase, "a list of %zu", count);
    } else if (json_is_array(value)) {
        phrase_add(phrase, "[");
        for (size_t i = 0; i < count; i++) {
            phrase_add(phrase, "%s", i ? ", " : "");
            add_value(phrase, json_array_get(value, i), false);
        }
        phrase_add(phrase, "]");
    } else if (json_is_boolean(value)) {
        phrase_add(phrase, "%s", json_is_true(value) ? "true" : "false");
    } else {
        phrase_add(phrase, "%s", json_is_object(value) ? "an object" : "null");
    }
}

struct phrase value_describe(const json_t *value) {
    struct phrase phrase = {""};
    add_value(&phrase, value, true);
    return phrase;
}

static void add_names(struct phrase *phrase, const struct option *option, size_t first) {
    for (size_t i = first; option_name(option, i); i++) {
        const char *separator = option_name(option, i + 1) ? ", " : " or ";
        phrase_add(phrase, "%s%s", i == first ? "" : separator, option_name(option, i));
    }
}

/* Each may take the option's min and max. */
static const char *const descriptions[] = {
    [TYPE_BOOL] = "true or false",
    [TYPE_INTEGER] = "a whole number from %.15g to %.15g",
    [TYPE_NUMBER] = "a number from %.15g to %.15g",
    [TYPE_CHOICE] = "true or false",
    [TYPE_RATIO] = "a ratio such as 1:2 or a number, from %.15g to %.15g",
    [TYPE_WIDTH] = "a number from %g to %g, or a length such as 0.35mm",
    [TYPE_PAIR] = "two numbers [x, y] from %g to %g",
    [TYPE_PAGE] = "[width, height] in mm from %g to %g, ",
    [TYPE_NAME] = "",
    [TYPE_STRIPES] = "an angle from %g to %g, ",
    [TYPE_COLOR] = "a colour",
    [TYPE_TINT] = "a number from %g to %g or a colour",
    [TYPE_POINT] = "three numbers [x, y, z]",
    [TYPE_VECTOR] = "an axis (x, y, z, -x, -y, -z) or three numbers [x, y, z], not all zero",
    [TYPE_SCALE] = "a number or three numbers [x, y, z], none of them zero",
    [TYPE_RAMP] = "a list of %g to %g colours",
    [TYPE_MATRIX] = "16 numbers, flat or in four rows",
    [TYPE_STEPS] = "a list of %g to %g pairs [threshold, level]",
    [TYPE_VIEWS] = "a list of %g to %g of ",
    [TYPE_LEGS] = "an axis (+x, -z and so on), three numbers [x, y, z], or a list of two such legs",
    [TYPE_PRESET] = "",
    [TYPE_TEXT] = "a name",
    [TYPE_BYTES] = "a string",
    [TYPE_NUMBERS] = "a list of numbers",
    [TYPE_CAPTION] = "text of %g to %g bytes",
    [TYPE_SELECTOR] = "a selector",
    [TYPE_SELECTORS] = "a list of %g to %g selectors, or auto",
    [TYPE_GROUP] = "an object",
    [TYPE_LIST] = "an object or a list of %g to %g of them",
    [TYPE_MAP] = "an object of objects by name",
};

struct phrase value_expected(const struct option *option) {
    struct phrase phrase = {""};
    phrase_add(&phrase, descriptions[option->type], option->min, option->max);
    if (option->type == TYPE_INTEGER && option->names)
        phrase_add(&phrase, ", ");
    add_names(&phrase, option, option->type == TYPE_VIEWS);
    if (option_takes_auto(option))
        phrase_add(&phrase, ", or auto");
    return phrase;
}

struct phrase value_forms(const struct option *option) {
    struct phrase phrase = value_expected(option);
    const char *lead = option->type == TYPE_GROUP ? ", or just its " : "; each may be just its ";
    for (size_t i = 0; i < 2 && option->shorthand[i]; i++)
        phrase_add(&phrase, "%s`%s`", i ? " or " : lead, option->shorthand[i]);
    return phrase;
}

bool value_reject(const struct option *option, const json_t *value, const struct place *place,
                  struct error *error) {
    struct phrase advice = {""};
    struct nearest_name nearest = {.wanted = json_string_value(value)};
    bool is_color = option->type == TYPE_COLOR || option->type == TYPE_TINT;
    if (is_color)
        phrase_add(&advice, " A colour is #rgb, #rrggbb, #rrggbbaa, a CSS name, transparent, or "
                            "[r, g, b] in 0..1.");
    if (nearest.wanted && is_color)
        color_offer_names(&nearest);
    for (size_t i = 0; nearest.wanted && option_name(option, i); i++)
        nearest_name_offer(&nearest, option_name(option, i));
    if (nearest.wanted && strlen(nearest.wanted) > 1 && nearest_name_is_close(&nearest))
        phrase_add(&advice, " Did you mean \"%s\"?", nearest.name);
    if (option->members)
        phrase_add(&advice, " Its keys include \"%s\".", option->members->key);
    return place_invalid(place, error, "is %s; it must be %s.%s", value_describe(value).text,
                         value_expected(option).text, advice.text);
}
