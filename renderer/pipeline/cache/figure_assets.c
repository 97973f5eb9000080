#include "renderer/pipeline/cache/figure_assets.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/figure/section/section.h"
#include "renderer/mesh/mesh_arrays.h"
#include "renderer/pipeline/cache/saved_mesh.h"
#include "renderer/pipeline/cache/summaries.h"

/* What any of the makers here is given. */
struct request {
    const struct keyed_scene *scene;
    const bool *present;
    const struct cuts *cuts;
    struct point to_viewer;
    double at;
    const struct mesh *uncut;
    struct item_rules rules;
};

static struct part_table table_with_triangles(struct assets assets, const struct request *request) {
    struct scene scene = scene_with_triangles(assets, &request->scene->scene);
    return part_table_create(assets.task, &scene, request->present);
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

static size_t size_of_table(const void *value) {
    const struct part_table *table = value;
    size_t bytes = sizeof *table + table->count * sizeof *table->parts +
                   table->assembly_count * sizeof *table->assemblies;
    for (uint32_t i = 0; i < table->count; i++)
        bytes += strlen(table->parts[i].name) + strlen(table->parts[i].path) + 2 +
                 (table->parts[i].alias ? strlen(table->parts[i].alias) + 1 : 0);
    for (uint32_t i = 0; i < table->assembly_count; i++)
        bytes += strlen(table->assemblies[i].name) + strlen(table->assemblies[i].path) + 2;
    return bytes;
}

/* As one block from malloc. */
static struct part_table *copy_table(struct task *task, const struct part_table *table) {
    struct part_table *copy = task_alloc_lasting(task, size_of_table(table));
    *copy = *table;
    copy->placed = NULL;
    copy->parts = (struct scene_part *)(copy + 1);
    copy->assemblies = (struct scene_assembly *)(copy->parts + table->count);
    char *room = (char *)(copy->assemblies + table->assembly_count);
    for (uint32_t i = 0; i < table->count; i++) {
        copy->parts[i] = table->parts[i];
        copy->parts[i].part_number = "";
        copy->parts[i].name = copy_text(&room, table->parts[i].name);
        copy->parts[i].path = copy_text(&room, table->parts[i].path);
        if (table->parts[i].alias)
            copy->parts[i].alias = copy_text(&room, table->parts[i].alias);
    }
    for (uint32_t i = 0; i < table->assembly_count; i++) {
        copy->assemblies[i] = table->assemblies[i];
        copy->assemblies[i].part_number = "";
        copy->assemblies[i].name = copy_text(&room, table->assemblies[i].name);
        copy->assemblies[i].path = copy_text(&room, table->assemblies[i].path);
    }
    return copy;
}

static void *make_table(struct assets assets, const void *request) {
    struct part_table table = table_with_triangles(assets, request);
    return copy_table(assets.task, &table);
}

const struct part_table *assets_part_table(struct assets assets, const struct keyed_scene *scene) {
    static const struct memo_type type = {.size = size_of_table};
    struct sha256_ctx hash = key_from("parts", scene);
    return memoize(assets, &(struct recipe){&type, key_end(&hash), make_table,
                                            .context = &(struct request){.scene = scene}});
}

static size_t size_of_items(const void *items) {
    return ((const struct item_table *)items)->bytes;
}

static void *make_items(struct assets assets, const void *context) {
    const struct request *request = context;
    struct scene scene = scene_with_triangles(assets, &request->scene->scene);
    struct part_table table = part_table_create(assets.task, &scene, NULL);
    return items_find(assets.task, &scene, &table, request->rules);
}

void key_add_items(struct sha256_ctx *hash, const struct keyed_scene *scene,
                   struct item_rules rules) {
    KEY_ADD(hash, scene->key);
    for (size_t i = 0; i < scene->scene.count; i++) {
        key_add_text(hash, scene->scene.items[i].spec->name);
        KEY_ADD(hash, scene->scene.items[i].spec->unit);
        KEY_ADD(hash, scene->scene.items[i].spec->color);
    }
    bool may_be_stale = rules.may_be_stale && rules.count;
    KEY_ADD(hash, may_be_stale);
    KEY_ADD(hash, rules.count);
    for (size_t k = 0; k < rules.count; k++) {
        const struct item_rule *rule = &rules.each[k];
        int values[] = {(int)rule->parts.count, rule->number, rule->quantity, rule->whole,
                        rule->kind};
        KEY_ADD(hash, values);
        key_add_text(hash, rule->name);
        for (size_t i = 0; i < rule->parts.count; i++)
            key_add_text(hash, rule->parts.patterns[i]);
    }
}

const struct item_table *assets_items(struct assets assets, const struct keyed_scene *scene,
                                      struct item_rules rules) {
    static const struct memo_type type = {.size = size_of_items};
    struct sha256_ctx hash = key_start("items");
    key_add_items(&hash, scene, rules);
    return memoize(assets, &(struct recipe){&type, key_end(&hash), make_items,
                                            .context = &(struct request){scene, .rules = rules}});
}

static size_t size_of_plane(const void *plane) {
    return sizeof *(const struct section_plane *)plane;
}

static void *make_plane(struct assets assets, const void *context) {
    const struct request *request = context;
    const struct cuts *cuts = request->cuts;
    struct part_table table = table_with_triangles(assets, request);
    struct section_plane plane =
        section_plane_choose(assets.task, &table, cuts->excepted, request->at, request->to_viewer,
                             cuts->planes, cuts->count);
    return memcpy(task_alloc_lasting(assets.task, sizeof plane), &plane, sizeof plane);
}

struct section_plane assets_best_plane(struct assets assets, const struct keyed_scene *scene,
                                       const bool *present, const struct cuts *cuts, double at,
                                       struct point to_viewer) {
    static const struct memo_type type = {.size = size_of_plane};
    uint32_t count = scene_part_count(&scene->scene);
    struct sha256_ctx hash = key_from("best plane", scene);
    KEY_ADD(&hash, to_viewer);
    KEY_ADD(&hash, at);
    key_add_array(&hash, present, count, sizeof *present);
    key_add_cuts(&hash, cuts, count);
    struct request request = {scene, present, cuts, .to_viewer = to_viewer, .at = at};
    return *(const struct section_plane *)memoize(
        assets, &(struct recipe){&type, key_end(&hash), make_plane, .context = &request});
}

struct cutting {
    const struct request *request;
    const struct part_table *table;
    struct mesh *mesh;
};

/* What is left is smaller, and gets a space of its own. */
static void cut_and_refit(struct task *task, void *context) {
    struct cutting *cutting = context;
    const struct request *request = cutting->request;
    struct mesh cut = section_cut(task, &request->scene->scene, request->uncut, cutting->table,
                                  request->cuts),
                fitted = mesh_pose(task, &cut, &(struct scene_pose){0});
    cutting->mesh = mesh_detach(task, &fitted);
}

static void *make_section(struct assets assets, const void *context) {
    const struct request *request = context;
    struct cutting cutting = {request, assets_part_table(assets, request->scene), NULL};
    task_run_within(assets.task, cut_and_refit, &cutting);
    return cutting.mesh;
}

struct keyed_mesh assets_section(struct assets assets, const struct keyed_scene *scene,
                                 struct keyed_mesh uncut, const struct cuts *cuts) {
    struct sha256_ctx hash = key_from("section", scene);
    KEY_ADD(&hash, uncut.key);
    key_add_cuts(&hash, cuts, scene_part_count(&scene->scene));
    struct request request = {scene, .cuts = cuts, .uncut = uncut.mesh};
    struct recipe recipe = {&MESH_MEMO, key_end(&hash), make_section, .context = &request};
    return (struct keyed_mesh){memoize(assets, &recipe), .key = recipe.key};
}
