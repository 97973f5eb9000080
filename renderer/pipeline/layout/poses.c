#include "renderer/pipeline/layout/poses.h"

#include <string.h>

#include "renderer/base/hash_table.h"

/* Tolerances come from the whole scene, and are too coarse for what is this much smaller. */
static const double MOST_ENLARGEMENT = 8;

struct scene_pose figure_pose(struct task *task, const struct figure *figure,
                              const struct figure_state *state) {
    const struct point *offsets = state->movement.offsets;
    struct affine *motions =
        offsets ? task_alloc(task, figure->table->count, sizeof *motions) : NULL;
    for (uint32_t i = 0; motions && i < figure->table->count; i++)
        motions[i] = affine_translation(offsets[i]);
    return (struct scene_pose){state->present, motions, figure->bounds};
}

/* Each step keeps the parts of those before it. */
static const bool *parts_in_any_state(const struct figure *figure) {
    return figure->states[figure->state_count - 1].present;
}

/* Equal for parts that the figure always treats alike; NO_INDEX for one that it never shows. */
static uint32_t history_of(const struct figure *figure, uint32_t part) {
    if (!parts_in_any_state(figure)[part])
        return NO_INDEX;
    uint32_t hash = figure->cuts.count && figure->cuts.excepted[part];
    for (const struct figure_state *state = figure->states;
         state < figure->states + figure->state_count; state++) {
        struct point offset =
            state->movement.offsets ? state->movement.offsets[part] : (struct point){0};
        double fate[5] = {hash, state->present[part], offset.x + 0.0, offset.y + 0.0,
                          offset.z + 0.0};
        hash = hash_bytes(fate, sizeof fate);
    }
    return hash >> 1;
}

static bool needs_new_shapes(const struct mesh *mesh, const uint32_t *histories) {
    struct bounds shown = EMPTY_BOUNDS;
    for (const struct group *group = mesh->groups; group < mesh->groups + mesh->group_count;
         group++) {
        const struct instance *instance = &mesh->instances[group->instance];
        if (histories[group->scene_part] != histories[instance->part])
            return true;
        if (histories[instance->part] != NO_INDEX)
            bounds_merge(&shown, &instance->bounds);
    }
    return MOST_ENLARGEMENT * bounds_radius(&shown) < mesh->radius;
}

static struct keyed_mesh uncut_mesh(struct assets assets, const struct keyed_scene *scene,
                                    const struct figure *figure) {
    struct keyed_mesh whole = assets_mesh(assets, scene);
    uint32_t count = figure->table->count,
             *histories = task_alloc(assets.task, count, sizeof *histories);
    for (uint32_t part = 0; part < count; part++, task_spend(assets.task, 40 * figure->state_count))
        histories[part] = history_of(figure, part);
    if (needs_new_shapes(whole.mesh, histories)) {
        struct scene divided = scene->scene;
        divided.part_sets = histories;
        struct keyed_scene keyed = scene_with_key(divided, scene->images);
        return assets_mesh(assets, &keyed);
    }
    const bool *present = parts_in_any_state(figure);
    return memchr(present, false, count)
               ? assets_posed(assets, scene, whole, &(struct scene_pose){.present = present}, false)
               : whole;
}

/* It finds its own lines, so that none are sought on what is left out. */
struct keyed_mesh figure_seated_mesh(struct assets assets, const struct keyed_scene *scene,
                                     const struct figure *figure) {
    if (!figure->table)
        return assets_mesh(assets, scene);
    struct keyed_mesh seated = uncut_mesh(assets, scene, figure);
    seated.source = NULL;
    return figure->cuts.count ? assets_section(assets, scene, seated, &figure->cuts) : seated;
}
