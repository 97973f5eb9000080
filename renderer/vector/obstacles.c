#include "renderer/vector/obstacles.h"

static bool has_blended_colors(struct task *task, const struct mesh *mesh,
                               const struct group *group) {
    task_spend(task, group->count);
    for (size_t face = group->first; face < group->first + group->count; face++) {
        const uint32_t *at = &mesh->indices[3 * face];
        if (mesh->colors[at[0]] != mesh->colors[at[1]] ||
            mesh->colors[at[0]] != mesh->colors[at[2]])
            return true;
    }
    return false;
}

static const char *material_obstacle(const struct style *style,
                                     const struct resolved_material *material) {
    enum shading shading = material->shading;
    if (shading == SHADING_NONE)
        return NULL;
    if (shading != SHADING_TOON && shading != SHADING_HATCH && shading != SHADING_UNLIT)
        return "only the shadings toon, unlit, hatch and none can be vectors; choose one of them";
    if (material->texture.present)
        return "a texture cannot be vectors; replace it with style.color";
    if (material->bump.present && shading != SHADING_UNLIT)
        return "a bump texture cannot be vectors; remove model.bump";
    if (shading == SHADING_TOON && style->toon.softness > 0)
        return "soft borders between tones cannot be vectors; set style.toon.softness to 0";
    return NULL;
}

const char *vector_obstacle(struct task *task, const struct style *style, const struct mesh *mesh,
                            const struct resolved_material *const *materials) {
    for (uint32_t group = 0; group < mesh->group_count; group++) {
        const struct resolved_material *material = materials[group];
        const char *obstacle = material_obstacle(style, material);
        if (obstacle)
            return obstacle;
        bool is_filled = material->shading == SHADING_TOON || material->shading == SHADING_UNLIT;
        if (is_filled && material->vertex_colors &&
            has_blended_colors(task, mesh, &mesh->groups[group]))
            return "colours that blend between vertices cannot be vectors; replace them with "
                   "style.color";
    }
    if (style->lines.method != LINES_GEOMETRY && style->lines.method != LINES_NONE)
        return "only the geometry method's lines can be vectors; set style.lines.method to it";
    return NULL;
}
