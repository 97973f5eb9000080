#include "renderer/pipeline/cache/figure_assets.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/figure/parts/arrange.h"
#include "renderer/figure/section/section_planes.h"
#include "renderer/prepare/prepare.h"

/* An absent array differs from every other. */
static void key_add_array(struct sha256_ctx *hash, const void *values, size_t count, size_t size) {
    size_t bytes = values ? count * size : 0;
    KEY_ADD(hash, bytes);
    if (values)
        sha256_update(hash, bytes, values);
}

static void key_add_cuts(struct sha256_ctx *hash, const struct cuts *cuts, uint32_t part_count) {
    KEY_ADD(hash, cuts->count);
    for (int i = 0; i < cuts->count; i++) {
        KEY_ADD(hash, cuts->planes[i].normal);
        KEY_ADD(hash, cuts->planes[i].point);
        KEY_ADD(hash, cuts->planes[i].uncapped);
    }
    key_add_array(hash, cuts->excepted, part_count, sizeof(bool));
}

static struct sha256_ctx key_from(const char *sort, const struct keyed_scene *scene) {
    struct sha256_ctx hash = key_start(sort);
    KEY_ADD(&hash, scene->key);
    for (size_t i = 0; i < scene->scene.count; i++)
        key_add_text(&hash, scene->scene.items[i].spec->name);
    return hash;
}

static const char *copy_text(char **room, const char *text) {
    char *copy = *room;
    *room = stpcpy(copy, text) + 1;
    return copy;
}

/* As one block from malloc. */
static struct part_table *copy_table(struct task *task, const struct part_table *table,
                                     size_t *bytes) {
    *bytes = sizeof *table + table->count * sizeof *table->parts +
             table->assembly_count * sizeof *table->assemblies;
    for (uint32_t i = 0; i < table->count; i++)
        *bytes += strlen(table->parts[i].name) + strlen(table->parts[i].path) + 2;
    for (uint32_t i = 0; i < table->assembly_count; i++)
        *bytes += strlen(table->assemblies[i].name) + strlen(table->assemblies[i].path) + 2;
    struct part_table *copy = task_alloc_lasting(task, *bytes);
    *copy = *table;
    copy->models = NULL;
    copy->parts = (struct scene_part *)(copy + 1);
    copy->assemblies = (struct scene_assembly *)(copy->parts + table->count);
    char *room = (char *)(copy->assemblies + table->assembly_count);
    for (uint32_t i = 0; i < table->count; i++) {
        copy->parts[i] = table->parts[i];
        copy->parts[i].name = copy_text(&room, table->parts[i].name);
        copy->parts[i].path = copy_text(&room, table->parts[i].path);
        copy->parts[i].triangles = NULL;
    }
    for (uint32_t i = 0; i < table->assembly_count; i++) {
        copy->assemblies[i] = table->assemblies[i];
        copy->assemblies[i].name = copy_text(&room, table->assemblies[i].name);
        copy->assemblies[i].path = copy_text(&room, table->assemblies[i].path);
    }
    return copy;
}

const struct part_table *assets_part_table(struct assets assets, const struct keyed_scene *scene) {
    struct sha256_ctx hash = key_from("parts", scene);
    struct digest key = key_end(&hash);
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry) {
        struct part_table table = part_table_create(assets.task, &scene->scene);
        size_t bytes;
        struct part_table *copy = copy_table(assets.task, &table, &bytes);
        hold_fill(assets, hold, &key, copy, bytes, free);
    }
    return cache_value(hold->entry);
}

/* The scene with only these parts, and its table. */
static struct part_table table_of_present(struct task *task, const struct scene *whole,
                                          const bool *present, struct scene *scene) {
    struct part_table table = part_table_create(task, whole);
    *scene = *whole;
    if (!memchr(present, false, table.count))
        return table;
    *scene = scene_arrange(task, whole, &table, NULL, present);
    return part_table_create(task, scene);
}

const struct explode_plan *assets_explode_plan(struct assets assets,
                                               const struct keyed_scene *scene, const bool *present,
                                               const struct explode_options *options) {
    uint32_t count = assets_part_table(assets, scene)->count;
    struct sha256_ctx hash = key_from("explode plan", scene);
    KEY_ADD(&hash, options->up);
    key_add_array(&hash, present, count, sizeof *present);
    key_add_array(&hash, options->movable, count, sizeof *options->movable);
    key_add_array(&hash, options->rigid, count, sizeof *options->rigid);
    struct digest key = key_end(&hash);
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry) {
        struct scene kept;
        struct part_table table = table_of_present(assets.task, &scene->scene, present, &kept);
        struct explode_plan *plan = explode_plan_create(assets.task, &table, options);
        hold_fill(assets, hold, &key, plan, plan->bytes, free);
    }
    return cache_value(hold->entry);
}

struct section_plane assets_best_plane(struct assets assets, const struct keyed_scene *scene,
                                       const bool *present, const struct cuts *cuts,
                                       struct point to_viewer) {
    uint32_t count = assets_part_table(assets, scene)->count;
    struct sha256_ctx hash = key_from("best plane", scene);
    KEY_ADD(&hash, to_viewer);
    key_add_array(&hash, present, count, sizeof *present);
    key_add_cuts(&hash, cuts, count);
    struct digest key = key_end(&hash);
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry) {
        struct scene kept;
        struct part_table table = table_of_present(assets.task, &scene->scene, present, &kept);
        struct section_plane plane = section_plane_choose(assets.task, &table, cuts->excepted,
                                                          to_viewer, cuts->planes, cuts->count);
        hold_fill(assets, hold, &key,
                  memcpy(task_alloc_lasting(assets.task, sizeof plane), &plane, sizeof plane),
                  sizeof plane, free);
    }
    return *(const struct section_plane *)cache_value(hold->entry);
}

static struct scene_figure describe(struct task *task, const struct arrangement *arrangement,
                                    const struct section *section) {
    struct scene_cap *caps = task_alloc(task, section->cap_count, sizeof *caps);
    struct scene_figure figure = {caps, section->cap_count, arrangement->cuts->count,
                                  .offsets = (const double(*)[3])arrangement->offsets,
                                  .bounds = arrangement->bounds};
    for (size_t i = 0; i < section->cap_count; i++) {
        const struct section_cap *cap = &section->caps[i];
        caps[i] = (struct scene_cap){cap->model, cap->material, cap->source_material, cap->plane,
                                     cap->pattern};
    }
    for (int i = 0; i < figure.plane_count; i++) {
        struct point normal = point_unit(arrangement->cuts->planes[i].normal);
        memcpy(figure.planes[i],
               (double[4]){normal.x, normal.y, normal.z,
                           point_dot(normal, arrangement->cuts->planes[i].point)},
               sizeof figure.planes[i]);
    }
    return figure;
}

static void check_something_is_left(struct task *task, const struct scene *scene) {
    for (size_t i = 0; i < scene->count; i++)
        if (scene->items[i].model->triangle_count)
            return;
    error_set(task->error, ERROR_NOTHING_VISIBLE,
              "Nothing is left to draw: the figure hides or cuts away every part.");
    error_point_at(task->error, "/figure");
    task_fail(task);
}

/* Cuts first, so that an exploded section shows the assembly's own cut faces. */
static struct mesh *arrange(struct task *task, const struct scene *whole,
                            const struct arrangement *arrangement) {
    const struct cuts *cuts = arrangement->cuts;
    struct warnings *warnings = task_zeroed(task, 1, sizeof *warnings);
    struct section section = {0};
    struct part_table table = table_of_present(task, whole, arrangement->present, &section.scene);
    if (cuts->count)
        section = section_cut(task, &section.scene, &table, cuts->planes, cuts->count,
                              cuts->excepted, warnings);
    struct scene scene = arrangement->offsets ? scene_arrange(task, &section.scene, &table,
                                                              arrangement->offsets, NULL)
                                              : section.scene;
    check_something_is_left(task, &scene);
    scene.figure = describe(task, arrangement, &section);
    struct mesh *mesh = mesh_prepare(task, &scene);
    mesh->warnings = pool_adopt(&mesh->pool, warnings);
    return mesh;
}

struct arranging {
    const struct scene *scene;
    const struct arrangement *arrangement;
    struct mesh *mesh;
};

static void arrange_in_task(struct task *task, void *context) {
    struct arranging *arranging = context;
    arranging->mesh = arrange(task, arranging->scene, arranging->arrangement);
}

struct keyed_mesh assets_arranged_mesh(struct assets assets, const struct keyed_scene *scene,
                                       const struct arrangement *arrangement) {
    struct sha256_ctx hash = key_from("arranged", scene);
    key_add_cuts(&hash, arrangement->cuts, arrangement->part_count);
    key_add_array(&hash, arrangement->present, arrangement->part_count, sizeof(bool));
    key_add_array(&hash, arrangement->offsets, arrangement->part_count, sizeof(struct point));
    key_add_array(&hash, arrangement->bounds, 1, sizeof(struct bounds));
    struct digest key = key_end(&hash);
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry) {
        /* In a task of its own, so that each step's copies of the models are freed at once. */
        struct arranging arranging = {&scene->scene, arrangement, NULL};
        if (!task_run(arrange_in_task, &arranging, assets.task->limits, assets.task->error))
            task_fail(assets.task);
        hold_mesh(assets, hold, &key, arranging.mesh);
    }
    return (struct keyed_mesh){cache_value(hold->entry), key};
}
