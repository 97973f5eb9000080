#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/parse/colors.h"
#include "api/parse/document.h"
#include "api/parse/values.h"
#include "renderer/base/text/number.h"

enum { MAX_ITEMS = 128, MAX_NUMBERS = 2 * MAX_RAMP };

static const double largest_coordinate = 1e30;

struct reading {
    const struct option *option;
    json_t *value;
    const struct place *place;
    struct error *error;
};

static bool reject(const struct reading *reading) {
    return value_reject(reading->option, reading->value, reading->place, reading->error);
}

/* ---- plain conversions ---- */

bool value_to_number(const json_t *value, double *number) {
    *number = json_number_value(value);
    if (!json_is_string(value))
        return json_is_number(value);
    const char *text = json_string_value(value), *end = text + strlen(text);
    const char *stop = number_parse(json_skip_space(text, end), end, number);
    return stop && json_skip_space(stop, end) == end && isfinite(*number);
}

json_t *value_to_list(json_t *value) {
    struct span span;
    if (!json_is_string(value) || document_span(value, &span))
        return json_is_array(value) ? json_copy(value) : NULL;
    const char *at = json_string_value(value);
    const char *separators = strchr(at, ',') ? "," : " ";
    json_t *list = json_array();
    for (;; at++) {
        at += strspn(at, " ");
        size_t length = strcspn(at, separators);
        if (json_array_size(list) == MAX_ITEMS ||
            json_array_append_new(list, json_stringn_nocheck(at, length))) {
            json_decref(list);
            return NULL;
        }
        at += length;
        if (!at[strspn(at, " ")])
            return list;
    }
}

bool value_is_unset(const json_t *value) {
    const char *text = json_string_value(value);
    if (text)
        return names_match(text, "auto") || names_match(text, "none");
    return json_is_array(value) && json_array_size(value) == 0;
}

/* Reads a flat list, or rows of `width` if that is not 0. Returns how many, or 0 for a bad list. */
static size_t to_numbers(json_t *value, size_t width, double numbers[MAX_NUMBERS]) {
    json_t *list = value_to_list(value);
    size_t count = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(list); i++) {
        double row[MAX_NUMBERS];
        json_t *item = json_array_get(list, i);
        size_t length = value_to_number(item, row) ? 1 : 0;
        if (!length && width && count % width == 0 && to_numbers(item, 0, row) == width)
            length = width;
        ok = length && count + length <= MAX_NUMBERS;
        for (size_t j = 0; ok && j < length; j++)
            ok = fabs(numbers[count++] = row[j]) <= largest_coordinate;
    }
    json_decref(list);
    return ok ? count : 0;
}

static bool to_color(json_t *value, double brightest, struct color *color) {
    if (json_is_string(value) && color_parse(json_string_value(value), color))
        return true;
    double channels[MAX_NUMBERS] = {0, 0, 0, 1};
    size_t count = to_numbers(value, 0, channels);
    for (size_t i = 0; i < count; i++)
        if (channels[i] < 0 || channels[i] > (i < 3 ? brightest : 1))
            return false;
    *color = (struct color){channels[0], channels[1], channels[2], channels[3]};
    return count == 3 || count == 4;
}

static const char *to_word(const json_t *value) {
    if (json_is_boolean(value))
        return json_is_true(value) ? "true" : "false";
    return json_is_string(value) ? json_string_value(value) : "";
}

bool value_is_off(const json_t *value) {
    const char *word = to_word(value);
    return names_match(word, "false") || names_match(word, "off") || names_match(word, "none");
}

static int find_name(const struct option *option, const char *word) {
    for (int i = 0; option_name(option, i); i++)
        if (names_match(option_name(option, i), word))
            return i;
    return -1;
}

static int to_name(const struct option *option, const json_t *value) {
    static const char *const synonyms[][2] = {
        {"false", "none"},         {"off", "none"},    {"false", "off"},    {"none", "off"},
        {"true", "auto"},          {"true", "dashed"}, {"colour", "color"}, {"isometric", "iso"},
        {"ortho", "orthographic"}, {"jpg", "jpeg"},
    };
    char digits[32];
    snprintf(digits, sizeof digits, "%g", json_number_value(value));
    int index = find_name(option, json_is_number(value) ? digits : to_word(value));
    for (size_t i = 0; index < 0 && i < sizeof synonyms / sizeof *synonyms; i++)
        if (names_match(to_word(value), synonyms[i][0]))
            index = find_name(option, synonyms[i][1]);
    return index;
}

/* ---- one reader for each type ---- */

static bool read_bool(const struct reading *reading, bool *field) {
    static const char *const words[] = {"false", "true", "off", "on", "no", "yes"};
    double number;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (names_match(to_word(reading->value), words[i])) {
            *field = i % 2;
            return true;
        }
    if (!value_to_number(reading->value, &number) || (number != 0 && number != 1))
        return reject(reading);
    *field = number == 1;
    return true;
}

static bool read_choice(const struct reading *reading, enum choice *field) {
    bool yes = false;
    bool ok = read_bool(reading, &yes);
    *field = yes ? CHOICE_YES : CHOICE_NO;
    return ok;
}

static bool is_in_range(const struct option *option, double number) {
    return number >= option->min && number <= option->max;
}

/* Reads the number that a string starts with. Returns what follows it, or NULL. */
static const char *after_number(const char *text, double *number) {
    const char *rest = number_parse(text + strspn(text, " "), text + strlen(text), number);
    return rest ? rest + strspn(rest, " ") : NULL;
}

static bool read_number(const struct reading *reading, double *field) {
    const struct option *option = reading->option;
    if (!value_to_number(reading->value, field) || *field < option->min)
        return reject(reading);
    if (*field > option->max && option->limit)
        return place_fail(reading->place, reading->error, ERROR_TOO_LARGE,
                          "is %s, past the limit of %g. Within that, %s limits the whole job.",
                          value_describe(reading->value).text, option->max, option->limit);
    *field += 0.0; /* so that -0 and 0 have one digest */
    return *field <= option->max || reject(reading);
}

static bool read_ratio(const struct reading *reading, double *field) {
    double divisor;
    const char *rest = after_number(to_word(reading->value), field);
    if (!rest || *rest != ':')
        return read_number(reading, field);
    rest = after_number(rest + 1, &divisor);
    if (!rest || *rest || divisor <= 0)
        return reject(reading);
    *field /= divisor;
    return is_in_range(reading->option, *field) || reject(reading);
}

static bool read_width(const struct reading *reading, double *field) {
    double mm;
    const char *rest = after_number(to_word(reading->value), &mm);
    if (!rest || strcasecmp(rest, "mm"))
        return read_number(reading, field);
    *field = width_from_mm(mm);
    return is_in_range(reading->option, mm) || reject(reading);
}

static bool read_pair(const struct reading *reading, double *field) {
    double numbers[MAX_NUMBERS] = {0};
    bool ok = to_numbers(reading->value, 0, numbers) == 2;
    for (int i = 0; i < 2; i++) {
        field[i] = numbers[i] + 0.0;
        ok &= is_in_range(reading->option, field[i]);
    }
    return ok || reject(reading);
}

static bool read_page(const struct reading *reading, double *field) {
#define BRACED(width, height) {width, height},
#define X(size, name) BRACED size
    static const double sizes[][2] = {PAPER_LIST(X)};
#undef X
    int index = to_name(reading->option, reading->value);
    if (index < 0)
        return read_pair(reading, field);
    memcpy(field, sizes[index], sizeof *sizes);
    return true;
}

static bool read_integer(const struct reading *reading, uint32_t *field) {
    double number;
    int name = find_name(reading->option, to_word(reading->value));
    if (name >= 0) {
        *field = (uint32_t)(-1 - name);
        return true;
    }
    if (!read_number(reading, &number))
        return false;
    *field = (uint32_t)number;
    return *field == number || reject(reading);
}

static bool read_name(const struct reading *reading, int *field) {
    *field = to_name(reading->option, reading->value);
    return *field >= 0 || reject(reading);
}

static bool read_stripes(const struct reading *reading, int *field) {
    double angle;
    if (!value_to_number(reading->value, &angle))
        return read_name(reading, field);
    *field = HATCH_AUTO;
    return read_number(reading, &angle);
}

static bool read_tint(const struct reading *reading, struct color *field) {
    double grey, brightest = reading->option->max;
    if (value_to_number(reading->value, &grey) && grey >= 0 && grey <= brightest) {
        *field = (struct color){grey, grey, grey, 1};
        return true;
    }
    return to_color(reading->value, brightest, field) || reject(reading);
}

static bool read_point(const struct reading *reading, double *field) {
    double numbers[MAX_NUMBERS] = {0};
    size_t count = to_numbers(reading->value, 0, numbers);
    for (int i = 0; i < 3; i++)
        field[i] = numbers[i] + 0.0;
    return count == 3 || reject(reading);
}

static bool read_vector(const struct reading *reading, double *field) {
    const char *word = to_word(reading->value);
    word += strspn(word, " +");
    for (int axis = 0; axis < 3; axis++)
        if (names_match(word, (char[]){(char)('x' + axis), '\0'})) {
            field[0] = field[1] = field[2] = 0;
            field[axis] = *word == '-' ? -1 : 1;
            return true;
        }
    if (!read_point(reading, field))
        return false;
    return fabs(field[0]) + fabs(field[1]) + fabs(field[2]) > 1 / largest_coordinate ||
           reject(reading);
}

/* One direction, or a list of them. */
static bool read_legs(const struct reading *reading, struct legs *legs) {
    json_t *list = value_to_list(reading->value);
    double number;
    bool is_list = list && !value_to_number(json_array_get(list, 0), &number);
    size_t count = is_list ? json_array_size(list) : 1;
    bool ok = (count >= 1 && count <= MAX_LEGS) || reject(reading);
    for (size_t i = 0; ok && i < count; i++) {
        struct reading leg = *reading;
        leg.value = is_list ? json_array_get(list, i) : reading->value;
        ok = read_vector(&leg, legs->from[i]);
    }
    legs->count = (int)count;
    json_decref(list);
    return ok;
}

static bool read_scale(const struct reading *reading, double *field) {
    if (value_to_number(reading->value, field))
        field[1] = field[2] = field[0];
    else if (!read_point(reading, field))
        return false;
    for (int i = 0; i < 3; i++)
        if (fabs(field[i]) < 1 / largest_coordinate || fabs(field[i]) > largest_coordinate)
            return reject(reading);
    return true;
}

/* Calls `read_item` on each item of a list whose length is in the option's range. */
static bool read_items(const struct reading *reading, int *count, void *items,
                       bool (*read_item)(const struct reading *, void *items, size_t index)) {
    json_t *list = value_to_list(reading->value);
    size_t size = json_array_size(list);
    bool ok = (size >= reading->option->min && size <= reading->option->max) || reject(reading);
    for (size_t i = 0; ok && i < size; i++) {
        struct reading item = {reading->option, json_array_get(list, i),
                               AT_INDEX(reading->place, i), reading->error};
        ok = read_item(&item, items, i);
    }
    *count = (int)size;
    json_decref(list);
    return ok;
}

static bool read_ramp_color(const struct reading *item, void *colors, size_t index) {
    static const struct option color = {.type = TYPE_COLOR, .initial = ""};
    return to_color(item->value, 1, (struct color *)colors + index) ||
           value_reject(&color, item->value, item->place, item->error);
}

static bool read_view(const struct reading *item, void *views, size_t index) {
    /* The first name is "auto", which is no view. */
    const struct option view = {.type = TYPE_NAME, .names = item->option->names + 1};
    int found = to_name(&view, item->value);
    ((enum named_view *)views)[index] = (enum named_view)(found + 1);
    return found >= 0 || value_reject(&view, item->value, item->place, item->error);
}

static bool read_ramp(const struct reading *reading, struct ramp *ramp) {
    return read_items(reading, &ramp->count, ramp->colors, read_ramp_color);
}

static bool read_views(const struct reading *reading, struct frames_spec *frames) {
    return read_items(reading, &frames->view_count, frames->views, read_view);
}

static bool read_steps(const struct reading *reading, struct toon_style *toon) {
    double numbers[MAX_NUMBERS];
    size_t count = to_numbers(reading->value, 2, numbers);
    if (count == 0 || count % 2)
        return reject(reading);
    for (size_t i = 0; i + 1 < count; i += 2) {
        double lowest = i ? numbers[i - 2] : 0, threshold = numbers[i], level = numbers[i + 1];
        if (threshold < lowest || threshold > 1 || level < 0 || level > 100)
            return place_invalid(AT_INDEX(reading->place, i / 2), reading->error,
                                 "is [%g, %g]; its threshold must be from %g to 1, as thresholds "
                                 "rise, and its level from 0 to 100.",
                                 threshold, level, lowest);
    }
    toon->step_count = (int)count / 2;
    memcpy(toon->steps, numbers, count * sizeof *numbers);
    return true;
}

static bool is_singular(double m[4][4]) {
    double determinant = 0, size = 0;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        double plus = m[0][i] * m[1][j] * m[2][k], minus = m[0][i] * m[1][k] * m[2][j];
        determinant += plus - minus;
        size += fabs(plus) + fabs(minus);
    }
    return fabs(determinant) <= 1e-12 * size;
}

static bool read_matrix(const struct reading *reading, struct transform *transform) {
    double m[MAX_NUMBERS] = {[15] = 1};
    size_t count = to_numbers(reading->value, 4, m);
    bool by_rows = m[12] == 0 && m[13] == 0 && m[14] == 0;
    bool by_columns = m[3] == 0 && m[7] == 0 && m[11] == 0;
    if (count != 12 && count != 16)
        return reject(reading);
    if (m[15] != 1 || !(by_rows || by_columns))
        return place_invalid(reading->place, reading->error,
                             "is not affine; its last row must be 0, 0, 0, 1.");
    for (int i = 0; i < 16; i++)
        transform->matrix[i / 4][i % 4] = by_rows ? m[i] : m[i % 4 * 4 + i / 4];
    transform->has_matrix = true;
    return !is_singular(transform->matrix) ||
           place_invalid(reading->place, reading->error,
                         "is singular and would flatten the model; give one with an inverse.");
}

static bool check_text(const struct reading *reading) {
    struct span span;
    if (document_span(reading->value, &span))
        return (reading->option->type == TYPE_BYTES && !span.is_list) || reject(reading);
    return json_string_length(reading->value) > 0 || reject(reading);
}

static void store_auto(enum option_type type, void *field) {
    if (type == TYPE_INTEGER || type == TYPE_NAME || type == TYPE_CHOICE)
        *(int *)field = 0;
    else if (type == TYPE_NUMBER || type == TYPE_RATIO || type == TYPE_WIDTH)
        *(double *)field = NAN;
    else if (type == TYPE_PAGE)
        memcpy(field, (double[]){NAN, NAN}, 2 * sizeof(double));
    else if (type == TYPE_COLOR || type == TYPE_TINT)
        *(struct color *)field = COLOR_UNSET;
    else if (type == TYPE_POINT || type == TYPE_VECTOR)
        memcpy(field, (triple){NAN, NAN, NAN}, sizeof(triple));
    else if (type == TYPE_RAMP)
        ((struct ramp *)field)->count = 0;
    else if (type == TYPE_MATRIX)
        ((struct transform *)field)->has_matrix = false;
    else if (type == TYPE_STEPS)
        ((struct toon_style *)field)->step_count = 0;
    else if (type == TYPE_LEGS)
        ((struct legs *)field)->count = 0;
    else if (type == TYPE_VIEWS)
        ((struct frames_spec *)field)->view_count = 0;
}

/* For a list, "none" and no items mean "auto". For a colour, "none" could mean transparent. */
static bool means_auto(const struct option *option, const json_t *value) {
    bool is_list =
        option->type == TYPE_RAMP || option->type == TYPE_STEPS || option->type == TYPE_VIEWS;
    return option_takes_auto(option) &&
           (is_list ? value_is_unset(value) : names_match(to_word(value), "auto"));
}

bool value_read(const struct option *option, json_t *value, void *field, const struct place *place,
                struct error *error) {
    union any_field scratch;
    const struct reading *reading = &(struct reading){option, value, place, error};
    field = field ? field : &scratch;
    if (means_auto(option, value)) {
        store_auto(option->type, field);
        return true;
    }

    switch (option->type) {
    case TYPE_BOOL:
        return read_bool(reading, field);
    case TYPE_INTEGER:
        return read_integer(reading, field);
    case TYPE_NUMBER:
        return read_number(reading, field);
    case TYPE_CHOICE:
        return read_choice(reading, field);
    case TYPE_RATIO:
        return read_ratio(reading, field);
    case TYPE_WIDTH:
        return read_width(reading, field);
    case TYPE_PAIR:
        return read_pair(reading, field);
    case TYPE_PAGE:
        return read_page(reading, field);
    case TYPE_NAME:
    case TYPE_PRESET:
        return read_name(reading, field);
    case TYPE_STRIPES:
        return read_stripes(reading, field);
    case TYPE_COLOR:
        return to_color(value, 1, field) || reject(reading);
    case TYPE_TINT:
        return read_tint(reading, field);
    case TYPE_POINT:
        return read_point(reading, field);
    case TYPE_VECTOR:
        return read_vector(reading, field);
    case TYPE_SCALE:
        return read_scale(reading, field);
    case TYPE_RAMP:
        return read_ramp(reading, field);
    case TYPE_MATRIX:
        return read_matrix(reading, field);
    case TYPE_STEPS:
        return read_steps(reading, field);
    case TYPE_VIEWS:
        return read_views(reading, field);
    case TYPE_LEGS:
        return read_legs(reading, field);
    case TYPE_TEXT:
    case TYPE_BYTES:
        return check_text(reading);
    case TYPE_CAPTION:
        return check_text(reading) && (json_string_length(value) <= option->max || reject(reading));
    case TYPE_NUMBERS:
        return json_is_array(value) || json_is_string(value) || reject(reading);
    default:
        return reject(reading);
    }
}

bool value_reset(const struct option *option, void *field, struct error *error) {
    if (!option->initial) {
        store_auto(option->type, field);
        return true;
    }
    json_t *initial = json_string_nocheck(option->initial);
    bool ok = initial && value_read(option, initial, field, NULL, error);
    json_decref(initial);
    return ok || error_no_memory(error);
}
