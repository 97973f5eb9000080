#include "renderer/mesh/scene.h"

#include <string.h>
#include <strings.h>

#include "renderer/geometry/placed_parts.h"

uint32_t scene_part_count(const struct scene *scene) {
    uint32_t count = 0;
    for (size_t i = 0; i < scene->count; i++)
        count += model_part_count(scene->items[i].model);
    return count;
}

uint64_t scene_triangle_count(const struct scene *scene) {
    uint64_t count = 0;
    for (size_t i = 0; i < scene->count; i++)
        count += model_placed_triangles(scene->items[i].model);
    return count;
}

static struct affine affine_of_transform(const struct transform *transform) {
    struct affine map = {0};
    if (transform->has_matrix) {
        memcpy(map.rows, transform->matrix, sizeof map.rows);
        return map;
    }
    for (int i = 0; i < 3; i++)
        map.rows[i][i] = transform->scale[i];
    for (int axis = 0; axis < 3; axis++) {
        struct affine turn = affine_rotation(axis, transform->rotate[axis]);
        map = affine_product(&turn, &map);
    }
    for (int i = 0; i < 3; i++)
        map.rows[i][3] = transform->translate[i];
    return map;
}

struct affine scene_item_transform(const struct scene_item *item) {
    struct affine from_origin = affine_translation(point_of(item->model->origin)),
                  transform = affine_of_transform(&item->spec->transform);
    return affine_product(&transform, &from_origin);
}

bool scene_item_matches(const struct scene_item *item, uint32_t material, uint32_t part,
                        const struct material_override *override) {
    const struct model *model = item->model;
    const char *names[] = {
        item->spec->name,
        material < model->material_count ? model->materials[material].name : NULL,
        part < model->part_count ? model->parts[part].name : NULL,
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (names[i] && strcasecmp(names[i], override->name) == 0)
            return true;
    return false;
}
