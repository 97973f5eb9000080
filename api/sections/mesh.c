#include <stdlib.h>
#include <string.h>

#include "api/parse/colors.h"
#include "api/parse/numbers.h"
#include "api/sections/inline_model.h"
#include "renderer/base/memory_budget.h"

/* A model further from the origin than this many times its size loses too much as floats. */
enum { FAR_AWAY = 16 };

struct mesh_reader {
    struct model *model;
    struct inline_budget *budget;
    struct numbers list;
    struct error *error;
};

static void *allocate(const struct mesh_reader *reader, size_t count, size_t size) {
    void *array = calloc(count ? count : 1, size);
    if (!array)
        error_no_memory(reader->error);
    return array;
}

static bool check_multiple(const struct mesh_reader *reader, size_t width, const char *unit) {
    size_t count = reader->list.count;
    return (count > 0 && count % width == 0) ||
           place_invalid(
               reader->list.place, reader->error,
               "has %zu numbers; it must have %zu for each %s, and at least one of those.", count,
               width, unit);
}

static bool check_per_vertex(const struct mesh_reader *reader, size_t width) {
    size_t vertices = reader->model->vertex_count;
    return reader->list.count == width * vertices ||
           place_invalid(reader->list.place, reader->error,
                         "has %zu numbers; it must have %zu for each of the %zu vertices.",
                         reader->list.count, width, vertices);
}

/* Stores the positions relative to the model's origin, and finds their bounds. */
static bool store_positions(struct mesh_reader *reader, double low[3], double high[3]) {
    struct model *model = reader->model;
    numbers_rewind(&reader->list);
    for (size_t i = 0, axis = 0; i < reader->list.count; i++, axis = (axis + 1) % 3) {
        double number;
        if (!numbers_next(&reader->list, 3, &number))
            return false;
        model->positions[i] = (float)(number - model->origin[axis]);
        low[axis] = number < low[axis] ? number : low[axis];
        high[axis] = number > high[axis] ? number : high[axis];
    }
    return true;
}

static bool read_positions(struct mesh_reader *reader) {
    struct model *model = reader->model;
    double low[] = {INFINITY, INFINITY, INFINITY}, high[] = {-INFINITY, -INFINITY, -INFINITY};
    model->vertex_count = (uint32_t)(reader->list.count / 3);
    if (!check_multiple(reader, 3, "vertex") ||
        !(model->positions = allocate(reader, reader->list.count, sizeof(float))) ||
        !store_positions(reader, low, high))
        return false;
    double size = 0, distance = 0;
    for (int axis = 0; axis < 3; axis++) {
        size = fmax(size, high[axis] - low[axis]);
        distance = fmax(distance, fabs(low[axis]));
    }
    if (distance <= FAR_AWAY * size)
        return true;
    for (int axis = 0; axis < 3; axis++)
        model->origin[axis] = (low[axis] + high[axis]) / 2;
    return store_positions(reader, low, high);
}

static bool read_index_list(struct mesh_reader *reader, size_t width, uint32_t **indices) {
    if (!(*indices = allocate(reader, reader->list.count, sizeof **indices)))
        return false;
    for (size_t i = 0; i < reader->list.count; i++)
        if (!numbers_next_index(&reader->list, width, reader->model->vertex_count, *indices + i))
            return false;
    return true;
}

static bool count_triangles(struct mesh_reader *reader, size_t count) {
    reader->model->triangle_count = (uint32_t)count;
    reader->budget->triangles += count;
    return limits_check_triangles(reader->budget->limits, reader->budget->triangles, reader->error);
}

static bool read_indices(struct mesh_reader *reader) {
    return count_triangles(reader, reader->list.count / 3) &&
           read_index_list(reader, 3, &reader->model->indices) &&
           check_multiple(reader, 3, "triangle");
}

static bool index_in_order(struct mesh_reader *reader, const struct place *place) {
    struct model *model = reader->model;
    if (model->vertex_count % 3)
        return place_invalid(AT_KEY(place, "positions"), reader->error,
                             "has %u vertices, which do not make whole triangles; give three for "
                             "each, or add indices.",
                             model->vertex_count);
    if (!count_triangles(reader, model->vertex_count / 3) ||
        !(model->indices = allocate(reader, model->vertex_count, sizeof *model->indices)))
        return false;
    for (uint32_t i = 0; i < model->vertex_count; i++)
        model->indices[i] = i;
    return true;
}

static bool read_edges(struct mesh_reader *reader) {
    reader->model->edge_count = (uint32_t)(reader->list.count / 2);
    return read_index_list(reader, 2, &reader->model->edges) && check_multiple(reader, 2, "edge");
}

static bool read_floats(struct mesh_reader *reader, size_t width, float **floats) {
    if (!check_per_vertex(reader, width) ||
        !(*floats = allocate(reader, reader->list.count, sizeof **floats)))
        return false;
    for (size_t i = 0; i < reader->list.count; i++) {
        double number;
        if (!numbers_next(&reader->list, width, &number))
            return false;
        (*floats)[i] = (float)number;
    }
    return true;
}

static bool read_normals(struct mesh_reader *reader) {
    return read_floats(reader, 3, &reader->model->normals);
}

static bool read_uvs(struct mesh_reader *reader) {
    return read_floats(reader, 2, &reader->model->uvs);
}

static bool read_color_strings(struct mesh_reader *reader) {
    struct numbers *list = &reader->list;
    for (uint8_t *out = reader->model->colors; numbers_advance(list); out += 4) {
        char text[32] = "";
        size_t quoted = *list->token == '"', length = (size_t)(list->token_end - list->token);
        struct color color;
        if (length > 2 * quoted && length < sizeof text)
            memcpy(text, list->token + quoted, length - 2 * quoted);
        if (!quoted && list->depth == 1 && *list->begin == '[')
            return check_per_vertex(reader, 3);
        if (!color_parse(text, &color))
            return numbers_reject(list, "a colour, as there is one value for each vertex");
        const float channels[] = {color.r, color.g, color.b, color.a};
        for (int i = 0; i < 4; i++)
            out[i] = (uint8_t)lroundf(channels[i] * 255);
    }
    return true;
}

/* In 0..1, unless all are whole numbers and some are above 1: then they are bytes. */
static bool read_color_numbers(struct mesh_reader *reader, size_t width) {
    struct numbers *list = &reader->list;
    bool whole = true, above_one = false;
    double number;
    for (size_t i = 0; i < list->count; i++) {
        if (!numbers_next(list, width, &number))
            return false;
        whole = whole && number == floor(number);
        above_one = above_one || number > 1;
        if (number < 0 || number > 255 || (above_one && !whole))
            return numbers_reject(list, "from 0 to 1, unless all are whole numbers up to 255");
    }
    numbers_rewind(list);
    for (size_t i = 0; i < list->count && numbers_next(list, width, &number); i++)
        reader->model->colors[i / width * 4 + i % width] =
            (uint8_t)lround(above_one ? number : number * 255);
    return true;
}

static bool read_colors(struct mesh_reader *reader) {
    size_t vertices = reader->model->vertex_count, count = reader->list.count;
    size_t width = count == 4 * vertices ? 4 : 3;
    if (!(reader->model->colors = allocate(reader, vertices, 4)))
        return false;
    memset(reader->model->colors, 255, 4 * vertices);
    if (count == vertices)
        return read_color_strings(reader);
    return check_per_vertex(reader, width) && read_color_numbers(reader, width);
}

bool mesh_read(const json_t *tidy, struct model *model, struct inline_budget *budget,
               const struct place *place, struct error *error) {
    static const struct {
        const char *key;
        bool (*read)(struct mesh_reader *reader);
        bool may_be_empty;
    } lists[] = {
        {"positions", read_positions, false}, {"indices", read_indices, false},
        {"normals", read_normals, true},      {"uvs", read_uvs, true},
        {"colors", read_colors, true},        {"edges", read_edges, true},
    };
    const json_t *mesh = json_object_get(tidy, "mesh");
    struct mesh_reader reader = {.model = model, .budget = budget, .error = error};
    place = AT_KEY(place, "mesh");
    if (!json_object_get(mesh, "positions"))
        return place_invalid(place, error, "has no \"positions\"; give x, y, z for each vertex.");
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        const json_t *value = json_object_get(mesh, lists[i].key);
        if (!value)
            continue;
        bool ok = numbers_init(&reader.list, value, AT_KEY(place, lists[i].key), error) &&
                  ((reader.list.count == 0 && lists[i].may_be_empty) || lists[i].read(&reader));
        numbers_finish(&reader.list);
        if (!ok || !limits_check_time(budget->limits, error))
            return false;
    }
    return model->indices || index_in_order(&reader, place);
}
