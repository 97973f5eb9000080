#include "renderer/geometry/model.h"

#include <stdio.h>
#include <stdlib.h>

struct model *model_create(const char *format) {
    struct model *model = calloc(1, sizeof *model);
    if (!model)
        return NULL;
    snprintf(model->format, sizeof model->format, "%s", format);
    model->up[1] = 1;
    return model;
}

void model_destroy(struct model *model) {
    if (!model)
        return;
    for (uint32_t i = 0; model->textures && i < model->texture_count; i++)
        free(model->textures[i].pixels);
    void *arrays[] = {model->positions,      model->normals, model->uvs,
                      model->colors,         model->indices, model->triangle_materials,
                      model->triangle_parts, model->edges,   model->patches,
                      model->materials,      model->parts,   model->textures,
                      model->vertex_faces,   model->exact,   model->assemblies,
                      model->edge_parts};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    free(model);
}

size_t model_bytes(const struct model *model) {
    size_t vertex = 12 + (model->normals ? 12 : 0) + (model->uvs ? 8 : 0) +
                    (model->colors ? 4 : 0) + (model->vertex_faces ? 4 : 0);
    size_t triangle = 12 + (model->triangle_materials ? 4 : 0) + (model->triangle_parts ? 4 : 0);
    size_t bytes = sizeof *model + vertex * model->vertex_count + triangle * model->triangle_count +
                   (size_t)(model->edge_parts ? 12 : 8) * model->edge_count +
                   sizeof(struct patch) * model->patch_count +
                   sizeof(struct material) * model->material_count +
                   sizeof(struct part) * model->part_count +
                   sizeof(struct exact_shape) * model->exact_count +
                   sizeof(struct assembly) * model->assembly_count;
    for (uint32_t i = 0; i < model->texture_count; i++)
        bytes += (size_t)4 * model->textures[i].width * model->textures[i].height;
    return bytes;
}

bool model_count_copies(struct model *model) {
    uint32_t *counts = calloc(model->part_count + 1, sizeof *counts);
    if (!counts)
        return false;
    for (uint32_t i = 0; model->part_count > 1 && i < model->triangle_count; i++)
        counts[triangle_part(model, i)]++;
    model->copied_triangle_count = 0;
    for (uint32_t i = 0; i < model->part_count; i++)
        if (model->parts[i].instance_of)
            model->copied_triangle_count += counts[model->parts[i].instance_of - 1];
    free(counts);
    return true;
}

struct material material_plain(const char *name) {
    struct material material = {.color = COLOR_UNSET, .texture = NO_TEXTURE, .alpha_cutoff = 0.5f};
    snprintf(material.name, sizeof material.name, "%s", name);
    return material;
}
