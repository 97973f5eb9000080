#include <stdlib.h>
#include <string.h>

#include "api/parse/numbers.h"
#include "api/sections/inline_model.h"
#include "renderer/geometry/tessellate.h"

/* A patch takes 10 bytes of text but 400 of memory, so the limit on the body is not enough. */

struct patch_reader {
    struct numbers patches, points;
    double (*table)[3]; /* `points`; NULL without them */
    struct error *error;
};

static bool read_points(struct patch_reader *reader) {
    size_t count = reader->points.count;
    if (count == 0 || count % 3)
        return place_invalid(reader->points.place, reader->error,
                             "has %zu numbers; it must be a list of points [x, y, z].", count);
    if (!(reader->table = calloc(count / 3, sizeof *reader->table)))
        return error_no_memory(reader->error);
    for (size_t i = 0; i < count; i++)
        if (!numbers_next(&reader->points, 3, &reader->table[i / 3][i % 3]))
            return false;
    return true;
}

/* How many values the patch after the cursor has. A flat list is one patch. */
static size_t measure_patch(struct numbers *cursor, size_t *item) {
    size_t count = 0;
    for (struct numbers ahead = *cursor; numbers_advance(&ahead); *cursor = ahead, count++) {
        if (count > 0 && ahead.item != *item && (ahead.depth > 1 || cursor->depth > 1))
            break;
        if (count == 0)
            *item = ahead.item;
    }
    return count;
}

static bool read_patch(struct patch_reader *reader, struct patch *patch) {
    struct numbers *list = &reader->patches, cursor = *list;
    size_t item = 0, count = measure_patch(&cursor, &item), width = reader->table ? 1 : 3;
    if (count != 4 * width && count != 16 * width)
        return place_invalid(AT_INDEX(list->place, item), reader->error,
                             "has %zu numbers; a patch is 4 (bilinear) or 16 (bicubic) %s.", count,
                             reader->table ? "indices into \"points\""
                                           : "points [x, y, z], or indices with \"points\" beside");
    patch->order = count == 4 * width ? 2 : 4;
    for (size_t i = 0; i < count; i++) {
        uint32_t index;
        if (!reader->table) {
            if (!numbers_next(list, cursor.depth > 2 ? 3 : 0, &patch->points[i / 3][i % 3]))
                return false;
        } else if (numbers_next_index(list, 0, reader->points.count / 3, &index)) {
            memcpy(patch->points[i], reader->table[index], sizeof *reader->table);
        } else {
            return false;
        }
    }
    return true;
}

static bool read_patches(struct patch_reader *reader, struct model *model,
                         struct inline_budget *budget) {
    struct numbers cursor = reader->patches;
    size_t count = 0, item = 0;
    while (budget->patches + count <= MAX_PATCHES && measure_patch(&cursor, &item))
        count++;
    if (count == 0)
        return place_invalid(cursor.place, reader->error, "is empty; give at least one patch.");
    if ((budget->patches += count) > MAX_PATCHES)
        return place_fail(cursor.place, reader->error, ERROR_TOO_LARGE,
                          "takes the job past its limit of %d patches; send a mesh, which "
                          "--max-triangles limits.",
                          MAX_PATCHES);
    if (!limits_check_triangles(budget->limits, budget->triangles += count, reader->error))
        return false;
    if (!(model->patches = calloc(count, sizeof *model->patches)))
        return error_no_memory(reader->error);
    model->patch_count = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        if (!read_patch(reader, &model->patches[i]))
            return false;
    return true;
}

bool patches_read(const json_t *tidy, struct model *model, struct inline_budget *budget,
                  const struct place *place, struct error *error) {
    struct patch_reader reader = {.error = error};
    const json_t *points = json_object_get(tidy, "points");
    bool ok = numbers_init(&reader.patches, json_object_get(tidy, "patches"),
                           AT_KEY(place, "patches"), error) &&
              numbers_init(&reader.points, points, AT_KEY(place, "points"), error) &&
              (!points || read_points(&reader)) && read_patches(&reader, model, budget);
    numbers_finish(&reader.patches);
    numbers_finish(&reader.points);
    free(reader.table);
    return ok;
}
