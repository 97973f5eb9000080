#include <nettle/base16.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/parse/colors.h"
#include "api/parse/values.h"
#include "renderer/base/text/text.h"

json_t *value_from_number(double number) {
    bool whole = fabs(number) < 1e15 && number == floor(number);
    return whole ? json_integer((json_int_t)number) : json_real(number);
}

json_t *value_from_text(const char *bytes) {
    struct text text = {.data = bytes, .size = strlen(bytes)};
    json_t *string = text_repair(&text) ? json_stringn(text.data, text.size) : NULL;
    text_finish(&text);
    return string;
}

json_t *value_from_digest(struct digest digest) {
    char hex[BASE16_ENCODE_LENGTH(sizeof digest.bytes)];
    base16_encode_update(hex, sizeof digest.bytes, digest.bytes);
    return json_stringn(hex, sizeof hex);
}

json_t *value_from_selector(const struct selector *selector) {
    json_t *list = json_array();
    for (size_t i = 0; i < selector->count; i++)
        list = value_append(list, value_from_text(selector->patterns[i]));
    return list;
}

/* The shortest decimal that is still the same float: 0.3, not 0.300000012. */
static json_t *from_float(float number) {
    for (int digits = 6;; digits++) {
        char text[32];
        snprintf(text, sizeof text, "%.*g", digits, number);
        double shorter = strtod(text, NULL);
        if ((float)shorter == number || digits == 9)
            return value_from_number(shorter);
    }
}

json_t *value_append(json_t *list, json_t *item) {
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static json_t *from_numbers(const double *numbers, int count) {
    json_t *list = json_array();
    for (int i = 0; i < count; i++)
        list = value_append(list, value_from_number(numbers[i]));
    return list;
}

static json_t *from_width(double width) {
    return width_in_mm(width) > 0 ? json_sprintf("%.15gmm", width_in_mm(width))
                                  : value_from_number(width);
}

static json_t *from_color(struct color color) {
    char hex[sizeof "#rrggbbaa"];
    if (color_to_hex(color, hex))
        return json_string(hex);
    json_t *list =
        json_pack("[ooo]", from_float(color.r), from_float(color.g), from_float(color.b));
    return color.a == 1 ? list : value_append(list, from_float(color.a));
}

static json_t *from_tint(struct color color) {
    bool grey = color.r == color.g && color.g == color.b && color.a == 1;
    return grey ? from_float(color.r) : from_color(color);
}

static json_t *from_ramp(const struct ramp *ramp) {
    json_t *list = json_array();
    for (int i = 0; i < ramp->count; i++)
        list = value_append(list, from_color(ramp->colors[i]));
    return list;
}

static json_t *from_matrix(const struct transform *transform) {
    json_t *list = json_array();
    for (int i = 0; i < 4; i++)
        list = value_append(list, from_numbers(transform->matrix[i], 4));
    return list;
}

static json_t *from_steps(const struct toon_style *toon) {
    json_t *list = json_array();
    for (int i = 0; i < toon->step_count; i++)
        list = value_append(list, from_numbers(toon->steps[i], 2));
    return list;
}

static json_t *from_views(const struct option *option, const struct frames_spec *frames) {
    json_t *list = json_array();
    for (int i = 0; i < frames->view_count; i++)
        list = value_append(list, json_string(option->names[frames->views[i]]));
    return list;
}

static json_t *from_legs(const struct legs *legs) {
    json_t *list = json_array();
    for (int i = 0; i < legs->count; i++)
        list = value_append(list, from_numbers(legs->from[i], 3));
    return list;
}

static bool is_auto(const struct option *option, const void *field) {
    switch (option->type) {
    case TYPE_INTEGER:
        return *(const uint32_t *)field < option->min;
    case TYPE_CHOICE:
        return *(const enum choice *)field == CHOICE_AUTO;
    case TYPE_NUMBER:
    case TYPE_RATIO:
    case TYPE_WIDTH:
    case TYPE_PAGE:
    case TYPE_POINT:
    case TYPE_VECTOR:
        return isnan(*(const double *)field);
    case TYPE_COLOR:
    case TYPE_TINT:
        return !color_is_set(*(const struct color *)field);
    case TYPE_RAMP:
        return ((const struct ramp *)field)->count == 0;
    case TYPE_MATRIX:
        return !((const struct transform *)field)->has_matrix;
    case TYPE_STEPS:
        return ((const struct toon_style *)field)->step_count == 0;
    case TYPE_VIEWS:
        return ((const struct frames_spec *)field)->view_count == 0;
    case TYPE_LEGS:
        return ((const struct legs *)field)->count == 0;
    default:
        return false;
    }
}

json_t *value_write(const struct option *option, const void *field) {
    if (is_auto(option, field))
        return json_string("auto");
    switch (option->type) {
    case TYPE_BOOL:
        return json_boolean(*(const bool *)field);
    case TYPE_INTEGER:
        if (option->names && *(const int *)field < 0)
            return json_string(option->names[-1 - *(const int *)field]);
        return json_integer(*(const uint32_t *)field);
    case TYPE_CHOICE:
        return json_boolean(*(const enum choice *)field == CHOICE_YES);
    case TYPE_NUMBER:
    case TYPE_RATIO:
        return value_from_number(*(const double *)field);
    case TYPE_WIDTH:
        return from_width(*(const double *)field);
    case TYPE_PAIR:
    case TYPE_PAGE:
        return from_numbers(field, 2);
    case TYPE_NAME:
    case TYPE_STRIPES:
        return json_string(option->names[*(const int *)field]);
    case TYPE_COLOR:
        return from_color(*(const struct color *)field);
    case TYPE_TINT:
        return from_tint(*(const struct color *)field);
    case TYPE_POINT:
    case TYPE_VECTOR:
    case TYPE_SCALE:
        return from_numbers(field, 3);
    case TYPE_RAMP:
        return from_ramp(field);
    case TYPE_MATRIX:
        return from_matrix(field);
    case TYPE_STEPS:
        return from_steps(field);
    case TYPE_VIEWS:
        return from_views(option, field);
    case TYPE_LEGS:
        return from_legs(field);
    case TYPE_SELECTOR:
        return value_from_selector(field);
    default:
        return json_null();
    }
}

json_t *value_default(const struct option *option) {
    struct error ignored;
    union any_field field;
    return value_reset(option, &field, &ignored) ? value_write(option, &field) : NULL;
}
