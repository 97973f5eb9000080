#include "renderer/import/formats/threemf/threemf_filaments.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "renderer/import/input/bytes.h"

/* By filament, from 1. */
struct palette {
    struct color colors[THREEMF_MAX_FILAMENTS];
    uint32_t count;
};

struct mixture {
    double shares[THREEMF_MAX_FILAMENTS];
};

/* Reads the colours listed from `key` to `closer`, for filaments that have none yet. */
static void read_colors(struct palette *palette, const struct file *file, const char *key,
                        char closer) {
    const char *at = file_find(file, key, SIZE_MAX), *end = (const char *)file->data + file->size;
    for (uint32_t number = 1; at && at < end && *at != closer; at++) {
        char hex[8] = "";
        number += *at == ',' || *at == ';';
        if (number == THREEMF_MAX_FILAMENTS)
            return;
        palette->count = number > palette->count ? number : palette->count;
        if (end - at >= 7 && !color_is_set(palette->colors[number]))
            threemf_parse_color(memcpy(hex, at, 7), &palette->colors[number]);
    }
}

static double least_of(const double values[3]) {
    return fmin(values[0], fmin(values[1], values[2]));
}

static double most_of(const double values[3]) {
    return fmax(values[0], fmax(values[1], values[2]));
}

/*
 * Between red, green, blue and the painter's red, yellow, blue, in which blue and yellow make
 * green. Only the hue changes: the least and greatest of the three stay as they are.
 */
static void turn_hue(double values[3], bool to_paint) {
    double white = least_of(values), chroma = most_of(values) - white;
    double red = values[0] - white, middle = values[1] - white, blue = values[2] - white;
    double yellow = fmin(red, middle), green = fmin(middle, blue);
    const double paint[3] = {red - yellow, middle, blue + middle - yellow};
    const double light[3] = {red + middle - green, middle, blue - green};
    const double *hue = to_paint ? paint : light;
    for (int k = 0; k < 3 && chroma > 0; k++)
        values[k] = white + hue[k] * chroma / most_of(hue);
}

static struct color mix_colors(const struct palette *palette, const struct mixture *mixture) {
    double sum[3] = {0}, total = 0;
    for (uint32_t i = 1; i < THREEMF_MAX_FILAMENTS; i++) {
        struct color color = palette->colors[i];
        if (!(mixture->shares[i] > 0) || !color_is_set(color))
            continue;
        double paint[3] = {color.r, color.g, color.b};
        turn_hue(paint, true);
        for (int k = 0; k < 3; k++)
            sum[k] += mixture->shares[i] * paint[k];
        total += mixture->shares[i];
    }
    if (total == 0)
        return COLOR_UNSET;
    turn_hue(sum, false);
    return (struct color){to_fraction(sum[0] / total), to_fraction(sum[1] / total),
                          to_fraction(sum[2] / total), 1};
}

static void add_share(struct mixture *mixture, double filament, double share) {
    if (filament >= 1 && filament < THREEMF_MAX_FILAMENTS)
        mixture->shares[(int)filament] += share;
}

/* Reads a number and the separator after it. */
static bool next_number(const char **at, double *number) {
    char *end;
    double value = strtod(*at, &end);
    if (end == *at)
        return false;
    *number = value;
    *at = end + (*end == ',' || *end == '/');
    return true;
}

static const char *text_at(const json_t *project, const char *key, size_t index) {
    const char *text = json_string_value(json_array_get(json_object_get(project, key), index));
    return text ? text : "";
}

/* A mixed filament has a slot of its own. Its colour is black until the slicer has shown it. */
static void mix_slots(struct palette *palette, const json_t *project) {
    for (uint32_t i = 1; i < THREEMF_MAX_FILAMENTS; i++) {
        struct color *color = &palette->colors[i];
        if (strcmp(text_at(project, "filament_is_mixed", i - 1), "1") != 0 ||
            (color_is_set(*color) && color->r + color->g + color->b > 0))
            continue;
        const char *components = text_at(project, "filament_mixed_components", i - 1);
        const char *ratios = text_at(project, "filament_mixed_sublayer_ratios", i - 1);
        struct mixture mixture = {0};
        for (double filament, share = 1; next_number(&components, &filament);) {
            next_number(&ratios, &share);
            add_share(&mixture, filament, share);
        }
        *color = color_or(mix_colors(palette, &mixture), *color);
    }
}

/* What follows the comma and letter that start a field of the row; "" if it has no such field. */
static const char *field_of(const char *row, const char *start) {
    const char *found = strstr(row, start);
    return found ? found + strlen(start) : "";
}

/*
 * A row is "A,B,enabled,custom,percent of B", or in old files the same without `custom`. Lettered
 * fields follow: d1 marks a deleted row, and g134,w56/8/36 lists three or more filaments and their
 * shares. False for a row that takes no number.
 */
static bool read_row(const char *row, uint32_t real_count, struct mixture *mixture) {
    double fields[5] = {0};
    int count = 0;
    for (const char *at = row; count < 5 && next_number(&at, &fields[count]);)
        count++;
    if (count < 4 || fields[2] == 0 || *field_of(row, ",d") == '1' || fields[0] == fields[1] ||
        fmin(fields[0], fields[1]) < 1 || fmax(fields[0], fields[1]) > real_count)
        return false;
    const char *filaments = field_of(row, ",g"), *shares = field_of(row, ",w");
    size_t listed = strspn(filaments, "123456789");
    double share = 1;
    for (size_t i = 0; listed >= 3 && i < listed; i++) {
        next_number(&shares, &share);
        add_share(mixture, filaments[i] - '0', share);
    }
    if (listed < 3) {
        add_share(mixture, fields[0], 100 - fields[count - 1]);
        add_share(mixture, fields[1], fields[count - 1]);
    }
    return true;
}

/* Snapmaker's OrcaSlicer and Full Spectrum number their mixtures after the real filaments. */
static void mix_rows(struct palette *palette, const char *rows) {
    for (uint32_t number = palette->count + 1; rows && *rows && number < THREEMF_MAX_FILAMENTS;) {
        char row[256];
        size_t size = strcspn(rows, ";");
        snprintf(row, sizeof row, "%.*s", (int)(size < sizeof row ? size : sizeof row), rows);
        rows += size + (rows[size] == ';');
        struct mixture mixture = {0};
        if (read_row(row, palette->count, &mixture))
            palette->colors[number++] = mix_colors(palette, &mixture);
    }
}

bool threemf_read_filaments(struct threemf *package, const struct file *project) {
    struct palette palette = {0};
    for (int i = 0; i < THREEMF_MAX_FILAMENTS; i++)
        palette.colors[i] = COLOR_UNSET;
    read_colors(&palette, project, "\"filament_colour\"", ']');
    /* In PrusaSlicer, an extruder's colour overrides its filament's. */
    read_colors(&palette, project, " extruder_colour =", '\n');
    read_colors(&palette, project, " filament_colour =", '\n');
    json_t *settings = json_loadb((const char *)project->data, project->size, 0, NULL);
    mix_slots(&palette, settings);
    mix_rows(&palette, json_string_value(json_object_get(settings, "mixed_filament_definitions")));
    json_decref(settings);
    for (int i = 1; i < THREEMF_MAX_FILAMENTS; i++) {
        char name[NAME_SIZE];
        int size = snprintf(name, sizeof name, "Filament %d", i);
        struct builder_material material = builder_material_named(name, size);
        material.material.color = palette.colors[i];
        if (color_is_set(palette.colors[i]) &&
            !builder_add_material(package->builder, &material, &package->filaments[i]))
            return false;
    }
    return true;
}
