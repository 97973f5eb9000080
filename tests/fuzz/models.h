/* What must hold of any model that is read, and of any refusal. */
#ifndef INKPOT_TESTS_FUZZ_MODELS_H
#define INKPOT_TESTS_FUZZ_MODELS_H

#include <stdlib.h>

#include "renderer/base/limits.h"
#include "renderer/geometry/model.h"

static const struct limits small_limits = {
    .max_triangles = 500, .max_pixels = 1 << 16, .max_bytes = 1 << 18, .deadline = INFINITY};

static inline void require(bool condition) {
    if (!condition)
        abort();
}

static inline void check_indices(const uint32_t *indices, size_t count, uint32_t bound) {
    for (size_t i = 0; indices && i < count; i++)
        require(indices[i] < bound);
}

/* Destroys the model. */
static inline void check_outcome(struct model *model, const struct error *error) {
    if (!model) {
        require(error->code != ERROR_NONE && error->detail[0]);
        return;
    }
    require((model->triangle_count || model->edge_count) == !model->patch_count);
    require(model->triangle_count <= small_limits.max_triangles);
    require(!model->triangle_count || (model->indices && model->positions));
    check_indices(model->indices, (size_t)3 * model->triangle_count, model->vertex_count);
    check_indices(model->edges, (size_t)2 * model->edge_count, model->vertex_count);
    check_indices(model->triangle_materials, model->triangle_count, model->material_count);
    check_indices(model->triangle_parts, model->triangle_count, model->part_count);
    check_indices(model->edge_parts, model->edge_count, model->part_count);
    require(isfinite(model->origin[0]) && isfinite(model->origin[1]) && isfinite(model->origin[2]));
    for (uint32_t i = 0; i < model->material_count; i++) {
        const struct material *material = &model->materials[i];
        require(material->texture == NO_TEXTURE || model->textures[material->texture].pixels);
        require(!color_is_set(material->color) ||
                (material->color.a >= 0 && material->color.a <= 1));
    }
    model_destroy(model);
}

#endif
