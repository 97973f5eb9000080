#include "renderer/prepare/instances/scene_parts.h"

#include "renderer/base/image/pixels.h"
#include "renderer/base/parallel.h"
#include "renderer/mesh/compose.h"
#include "renderer/prepare/instances/explode.h"

struct placer {
    struct task *task;
    struct scene_parts all;
};

_Noreturn void fail_as_empty(struct task *task, const struct scene *scene) {
    bool hides = false;
    for (size_t i = 0; i < scene->override_count; i++)
        hides |= !scene->overrides[i].visible;
    if (hides)
        error_set(
            task->error, ERROR_NOTHING_VISIBLE,
            "Nothing is left to draw: style.materials hides every surface. Leave one visible.");
    else
        error_set(task->error, ERROR_BAD_MODEL,
                  "The model has no surface to draw: every triangle has no area or a corner that "
                  "is not a finite number. Export it again as a solid or a surface mesh.");
    task_fail(task);
}

/* Either number may be NO_INDEX. */
static bool is_hidden(struct task *task, const struct scene *scene, size_t item, uint32_t material,
                      uint32_t part) {
    task_spend(task, 10 * scene->override_count);
    for (size_t i = 0; i < scene->override_count; i++)
        if (!scene->overrides[i].visible &&
            scene_item_matches(&scene->items[item], material, part, &scene->overrides[i]))
            return true;
    return false;
}

static void place_item(struct placer *placer, uint32_t item) {
    struct task *task = placer->task;
    const struct scene *scene = placer->all.scene;
    const struct model *model = scene->items[item].model;
    if (scene->items[item].spec->explode != 0 && model_part_count(model) == 1)
        model = model_explode_shells(task, model, scene->items[item].spec->explode);
    bool *hidden = task_zeroed(task, model->material_count + 1, sizeof *hidden);
    for (uint32_t i = 0; i < model->material_count; i++)
        hidden[i] = is_hidden(task, scene, item, i, NO_INDEX);
    uint32_t first = placer->all.firsts[item];
    struct affine to_scene = scene_item_transform(&scene->items[item]);
    model_place_parts(task, model, &to_scene, hidden, placer->all.parts + first);
    for (uint32_t i = 0; i < model_part_count(model); i++)
        placer->all.items[first + i] = item;
    placer->all.firsts[item + 1] = first + model_part_count(model);
    pool_free(hidden);
}

static bool is_left_out(const struct placer *placer, uint32_t part) {
    const struct scene *scene = placer->all.scene;
    uint32_t item = placer->all.items[part];
    return (scene->part_sets && scene->part_sets[part] == NO_INDEX) ||
           is_hidden(placer->task, scene, item, NO_INDEX, part - placer->all.firsts[item]);
}

static bool is_drawn(const struct placed_part *part) {
    return part->triangle_count || part->line_count;
}

static void measure_part(struct task *task, void *context, uint32_t part) {
    struct scene_parts *all = context;
    all->bounds[part] =
        is_drawn(&all->parts[part]) ? placed_part_bounds(task, &all->parts[part]) : EMPTY_BOUNDS;
}

static void explode(struct task *task, struct scene_parts *all) {
    struct point *offsets = explode_parts(task, all->scene, all->bounds);
    for (uint32_t i = 0; offsets && i < all->count; i++) {
        struct affine shift = affine_translation(offsets[i]);
        all->parts[i].transform = affine_product(&shift, &all->parts[i].transform);
        all->bounds[i] = bounds_mapped(&all->bounds[i], &shift);
    }
    pool_free(offsets);
}

static void fit_space(struct placer *placer) {
    struct bounds whole = EMPTY_BOUNDS;
    for (uint32_t i = 0; i < placer->all.count; i++)
        bounds_merge(&whole, &placer->all.bounds[i]);
    if (bounds_are_empty(&whole) || bounds_radius(&whole) == 0)
        fail_as_empty(placer->task, placer->all.scene);
    placer->all.mesh = mesh_fitted_to(placer->task, &whole);
    placer->all.to_mesh = mesh_space_of(&placer->all.mesh);
}

static void store_marked_lines(struct placer *placer) {
    const struct scene_parts *all = &placer->all;
    struct mesh *mesh = &placer->all.mesh;
    uint64_t count = 0;
    for (uint32_t part = 0; part < all->count; part++)
        count += all->parts[part].line_count;
    if (count > 4 * placer->task->limits->max_triangles + 1000000 || count > INT32_MAX) {
        error_set(placer->task->error, ERROR_TOO_LARGE,
                  "The scene has more marked edges than --max-triangles allows for.");
        task_fail(placer->task);
    }
    mesh->has_marked_lines = count > 0;
    mesh->marked = task_alloc(placer->task, count, sizeof *mesh->marked);
    mesh->marked_parts = task_alloc(placer->task, count, sizeof *mesh->marked_parts);
    for (uint32_t part = 0; part < all->count; part++) {
        for (uint32_t i = 0; i < all->parts[part].line_count; i++, task_spend(placer->task, 20)) {
            for (int end = 0; end < 2; end++)
                point_store(affine_apply(&all->to_mesh, placed_line_end(&all->parts[part], i, end)),
                            &mesh->marked[mesh->marked_count].ends[end].x);
            mesh->marked_parts[mesh->marked_count++] = part;
        }
    }
}

/* In the model's own coordinates. */
static struct bounds own_bounds(const struct placer *placer, uint32_t item) {
    const struct scene_parts *all = &placer->all;
    struct affine back = affine_inverse(&all->parts[all->firsts[item]].transform);
    bool turned = false;
    for (int i = 0; i < 9; i++)
        turned |= i % 4 && back.rows[i / 3][i % 3] != 0;
    struct bounds own = EMPTY_BOUNDS;
    for (uint32_t i = all->firsts[item]; i < all->firsts[item + 1]; i++) {
        struct placed_part part = all->parts[i];
        part.transform = affine_product(&back, &part.transform);
        struct bounds bounds = turned && is_drawn(&part) ? placed_part_bounds(placer->task, &part)
                                                         : bounds_mapped(&all->bounds[i], &back);
        bounds_merge(&own, &bounds);
    }
    return own;
}

/* Each copy of a part counts. */
static float brightness_of_item(const struct placer *placer, uint32_t item) {
    LIST(struct pixel) colors = {0};
    for (uint32_t i = placer->all.firsts[item]; i < placer->all.firsts[item + 1]; i++) {
        const struct placed_part *part = &placer->all.parts[i];
        for (uint32_t k = 0; k < part->vertex_count; k++)
            LIST_ADD(placer->task, colors,
                     ((const struct pixel *)part->model->colors)[part->vertices[k]]);
    }
    float brightness = colors.count ? pixels_brightness(colors.items->bytes, colors.count) : 1;
    pool_free(colors.items);
    return brightness;
}

static struct placement placement_of_item(const struct placer *placer, uint32_t item) {
    static const struct affine z_to_y = {{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}}};
    const struct model *model = placer->all.scene->items[item].model;
    struct bounds own = own_bounds(placer, item);
    struct affine to_mesh = part_to_mesh(&placer->all, placer->all.firsts[item]),
                  from_mesh = affine_inverse(&to_mesh),
                  fit = affine_shift_and_scale(point_scale(bounds_middle(&own), -1),
                                               1 / bounds_radius(&own)),
                  to_own = affine_product(&fit, &from_mesh);
    if (model->up[2] > 0.5)
        to_own = affine_product(&z_to_y, &to_own);
    struct placement placement = {
        .has_colors = model->colors, .has_uvs = model->uvs, .brightness = 1};
    for (int i = 0; i < 12; i++)
        placement.to_own[i / 4][i % 4] = (float)to_own.rows[i / 4][i % 4];
    if (model->colors)
        placement.brightness = brightness_of_item(placer, item);
    for (size_t i = 0; model->colors && i < model->vertex_count; i++)
        placement.has_alpha |= model->colors[4 * i + 3] < 255;
    return placement;
}

struct scene_parts scene_parts_place(struct task *task, const struct scene *scene) {
    uint32_t count = scene_part_count(scene);
    struct placer placer = {
        task, .all = {scene, count, task_alloc(task, count, sizeof(struct placed_part)),
                      task_alloc(task, count, sizeof(struct bounds)),
                      task_alloc(task, count, sizeof(uint32_t)),
                      .firsts = task_zeroed(task, scene->count + 1, sizeof(uint32_t))}};
    struct scene_parts *all = &placer.all;
    for (uint32_t item = 0; item < scene->count; item++)
        place_item(&placer, item);
    for (uint32_t part = 0; part < count; part++)
        if (is_left_out(&placer, part))
            all->parts[part].triangle_count = all->parts[part].line_count = 0;
    parallel_for(task, count, measure_part, all);
    explode(task, all);
    fit_space(&placer);
    store_marked_lines(&placer);
    all->mesh.placements = task_alloc(task, scene->count, sizeof *all->mesh.placements);
    for (uint32_t item = 0; item < scene->count; item++)
        all->mesh.placements[item] = placement_of_item(&placer, item);
    return *all;
}

void scene_parts_finish(struct scene_parts *parts) {
    for (size_t item = 0; item < parts->scene->count; item++)
        placed_parts_finish(&parts->parts[parts->firsts[item]]);
    void *spent[] = {parts->parts, parts->bounds, parts->items, parts->firsts};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
}
