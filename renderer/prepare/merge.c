/* Gathers a scene's models into one list of triangles in mesh space. */
#include <stdlib.h>
#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/base/math/affine.h"
#include "renderer/base/math/bounds.h"
#include "renderer/prepare/explode.h"
#include "renderer/prepare/repair/builder.h"

struct merged_item {
    const struct model *model; /* exploded, if the job asks */
    struct affine to_scene;
    struct bounds own_bounds;
    uint32_t first_face, end_face, first_part;
    uint32_t *edge_parts; /* by marked line; NO_INDEX for one that is left out */
};

struct merger {
    struct mesh_builder *builder;
    struct merged_item *items;
    LIST(struct group) groups;
    struct bounds bounds;
};

static uint64_t group_key(const struct model *model, uint32_t triangle) {
    uint64_t material = model->triangle_materials ? model->triangle_materials[triangle] : 0;
    return material << 32 | (model->triangle_parts ? model->triangle_parts[triangle] : 0);
}

static int compare_keys(const void *a, const void *b) {
    uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

/* The pairs of material and part that a model uses, sorted so that a material is drawn in one go.
 */
static uint64_t *list_group_keys(struct task *task, const struct model *model, size_t *count) {
    LIST(uint64_t) keys = {0};
    LIST_ADD(task, keys, group_key(model, 0));
    for (uint32_t i = 1; i < model->triangle_count; i++)
        if (group_key(model, i) != group_key(model, i - 1))
            LIST_ADD(task, keys, group_key(model, i));
    qsort(keys.items, keys.count, sizeof *keys.items, compare_keys);
    *count = 0;
    for (size_t i = 0; i < keys.count; i++)
        if (i == 0 || keys.items[i] != keys.items[*count - 1])
            keys.items[(*count)++] = keys.items[i];
    return keys.items;
}

static bool is_hidden(const struct scene *scene, const struct group *group) {
    for (size_t i = 0; i < scene->override_count; i++)
        if (!scene->overrides[i].visible &&
            scene_item_matches(&scene->items[group->item], group->material, group->part,
                               &scene->overrides[i]))
            return true;
    return false;
}

static int compare_cap(const void *key, const void *member) {
    const struct group *group = key;
    const struct scene_cap *cap = member;
    if (group->item != cap->item)
        return group->item < cap->item ? -1 : 1;
    return (group->material > cap->material) - (group->material < cap->material);
}

/* A cap takes its part's own material back, so the mesh is drawn with the uncut model's. */
static void mark_cap(const struct scene_figure *figure, struct group *group) {
    const struct scene_cap *cap =
        figure->cap_count
            ? bsearch(group, figure->caps, figure->cap_count, sizeof *cap, compare_cap)
            : NULL;
    if (!cap)
        return;
    group->is_cap = true;
    group->material = cap->source_material;
    group->plane = cap->plane;
    group->pattern = cap->pattern;
}

static bool is_finite(const float position[3]) {
    return isfinite(position[0]) && isfinite(position[1]) && isfinite(position[2]);
}

static bool has_area(const float a[3], const float b[3], const float c[3]) {
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3;
        if (((double)b[i] - a[i]) * ((double)c[j] - a[j]) !=
            ((double)b[j] - a[j]) * ((double)c[i] - a[i]))
            return true;
    }
    return false;
}

/* Marks the vertices of a face that has an area in `framed`: only those may steer the camera. */
static void add_face(struct mesh_builder *builder, const struct model *model, uint32_t triangle,
                     uint32_t base, uint32_t group, uint8_t *framed) {
    const uint32_t *indices = &model->indices[(size_t)3 * triangle];
    const float *corners[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = &model->positions[(size_t)3 * indices[i]];
        if (!is_finite(corners[i]))
            return;
    }
    uint32_t face = builder->mesh.face_count++;
    uint8_t counts = has_area(corners[0], corners[1], corners[2]);
    builder->face_groups[face] = group;
    for (int i = 0; i < 3; i++) {
        builder->corners[3 * face + i] = base + indices[i];
        framed[indices[i]] |= counts;
    }
}

static void add_faces(struct merger *merger, uint32_t item, uint8_t *framed) {
    struct mesh_builder *builder = merger->builder;
    const struct model *model = merger->items[item].model;
    size_t key_count, first_group = merger->groups.count;
    uint64_t *keys = list_group_keys(builder->task, model, &key_count);
    bool *hidden = task_alloc(builder->task, key_count, sizeof *hidden);
    for (size_t i = 0; i < key_count; i++) {
        struct group group = {.item = item, .material = keys[i] >> 32, .part = (uint32_t)keys[i]};
        group.scene_part = merger->items[item].first_part + group.part;
        mark_cap(&builder->scene->figure, &group);
        hidden[i] = is_hidden(builder->scene, &group);
        LIST_ADD(builder->task, merger->groups, group);
        task_spend(builder->task, 10 * builder->scene->override_count);
    }
    const uint64_t *found = keys;
    for (uint32_t triangle = 0; triangle < model->triangle_count; triangle++) {
        uint64_t key = group_key(model, triangle);
        if (key != *found)
            found = bsearch(&key, keys, key_count, sizeof *keys, compare_keys);
        if (!hidden[found - keys])
            add_face(builder, model, triangle, builder->item_starts[item],
                     first_group + (found - keys), framed);
        task_spend(builder->task, 4);
    }
    pool_free(keys);
    pool_free(hidden);
}

/*
 * A marked line belongs to the part of a face that uses its first vertex, or else the nearest
 * vertex before it, as files list a part's vertices together. It is hidden if all such faces are.
 */
static void assign_marked_lines(struct mesh_builder *builder, struct merged_item *item,
                                uint32_t base) {
    const struct model *model = item->model;
    uint32_t *parts = task_unset_indices(builder->task, model->vertex_count);
    bool *used = task_zeroed(builder->task, model->vertex_count, sizeof *used);
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++)
        used[model->indices[i]] = true;
    for (uint32_t corner = 3 * item->first_face; corner < 3 * item->end_face; corner++)
        parts[builder->corners[corner] - base] =
            builder->mesh.groups[builder->face_groups[corner / 3]].scene_part;
    for (uint32_t vertex = 0; vertex < model->vertex_count; vertex++)
        if (!used[vertex])
            parts[vertex] = vertex                              ? parts[vertex - 1]
                            : item->end_face > item->first_face ? item->first_part
                                                                : NO_INDEX;
    item->edge_parts = task_alloc(builder->task, model->edge_count, sizeof *item->edge_parts);
    for (size_t edge = 0; edge < model->edge_count; edge++) {
        const uint32_t *ends = &model->edges[2 * edge];
        bool finite = is_finite(&model->positions[(size_t)3 * ends[0]]) &&
                      is_finite(&model->positions[(size_t)3 * ends[1]]);
        item->edge_parts[edge] = finite ? parts[ends[0]] : NO_INDEX;
    }
    pool_free(parts);
    pool_free(used);
}

static void add_item(struct merger *merger, uint32_t index) {
    struct mesh_builder *builder = merger->builder;
    struct merged_item *item = &merger->items[index];
    const struct model *model = item->model;
    uint8_t *framed = task_zeroed(builder->task, model->vertex_count, 1);
    item->first_face = builder->mesh.face_count;
    if (model->triangle_count)
        add_faces(merger, index, framed);
    item->end_face = builder->mesh.face_count;
    builder->mesh.groups = merger->groups.items;
    if (model->edge_count)
        assign_marked_lines(builder, item, builder->item_starts[index]);
    for (uint32_t edge = 0; edge < model->edge_count; edge++)
        if (item->edge_parts[edge] != NO_INDEX)
            framed[model->edges[2 * edge]] = framed[model->edges[2 * edge + 1]] = 1;

    item->to_scene = scene_item_transform(&builder->scene->items[index]);
    item->own_bounds = EMPTY_BOUNDS;
    for (uint32_t vertex = 0; vertex < model->vertex_count; vertex++) {
        if (!framed[vertex])
            continue;
        struct point position = point_load(&model->positions[(size_t)3 * vertex]);
        bounds_add(&merger->bounds, affine_apply(&item->to_scene, position));
        bounds_add(&item->own_bounds, position);
    }
    pool_free(framed);
}

static struct affine into_unit_sphere(const struct bounds *bounds) {
    return affine_shift_and_scale(point_scale(bounds_middle(bounds), -1),
                                  1 / bounds_radius(bounds));
}

/* Normals go by the transposed inverse. */
static struct vec3 carry_normal(const struct affine *inverse, const float normal[3]) {
    double out[3], length = 0;
    for (int i = 0; i < 3; i++) {
        out[i] = inverse->rows[0][i] * normal[0] + inverse->rows[1][i] * normal[1] +
                 inverse->rows[2][i] * normal[2];
        length += out[i] * out[i];
    }
    if (!(length > 0 && isfinite(length)))
        return (struct vec3){0};
    length = sqrt(length);
    return (struct vec3){out[0] / length, out[1] / length, out[2] / length};
}

static void place_vertices(struct mesh_builder *builder, const struct model *model, uint32_t base,
                           const struct affine *to_mesh, const struct affine *from_mesh) {
    for (size_t i = 0; i < model->vertex_count; i++) {
        struct point point = affine_apply(to_mesh, point_load(&model->positions[3 * i]));
        /* Only a vertex that no real face uses is far out. Adding 0 makes −0 weld with 0. */
        builder->positions[base + i] =
            (struct vec3){clamp(point.x, -2, 2) + 0.0f, clamp(point.y, -2, 2) + 0.0f,
                          clamp(point.z, -2, 2) + 0.0f};
        if (model->normals && builder->normals)
            builder->normals[base + i] = carry_normal(from_mesh, &model->normals[3 * i]);
        if (model->uvs && builder->uvs && isfinite(model->uvs[2 * i] + model->uvs[2 * i + 1]))
            builder->uvs[base + i] = (struct vec2){model->uvs[2 * i], model->uvs[2 * i + 1]};
    }
    if (model->vertex_faces && builder->brep_faces)
        memcpy(builder->brep_faces + base, model->vertex_faces, (size_t)4 * model->vertex_count);
    if (model->colors && builder->colors)
        memcpy(builder->colors + base, model->colors, (size_t)4 * model->vertex_count);
}

static void place_marked_lines(struct mesh_builder *builder, const struct merged_item *item,
                               uint32_t base) {
    struct mesh *mesh = &builder->mesh;
    for (size_t edge = 0; edge < item->model->edge_count; edge++) {
        const uint32_t *ends = &item->model->edges[2 * edge];
        if (item->edge_parts[edge] == NO_INDEX)
            continue;
        mesh->marked_parts[mesh->marked_count] = item->edge_parts[edge];
        mesh->marked[mesh->marked_count++] = (struct line3){
            {builder->positions[base + ends[0]], builder->positions[base + ends[1]]}};
    }
}

static void place_item(struct merger *merger, uint32_t index) {
    struct mesh_builder *builder = merger->builder;
    struct mesh *mesh = &builder->mesh;
    const struct merged_item *item = &merger->items[index];
    const struct model *model = item->model;
    uint32_t base = builder->item_starts[index];
    struct affine fit = into_unit_sphere(&merger->bounds),
                  own_fit = into_unit_sphere(&item->own_bounds);
    struct affine to_mesh = affine_product(&fit, &item->to_scene),
                  from_mesh = affine_inverse(&to_mesh);
    place_vertices(builder, model, base, &to_mesh, &from_mesh);

    struct placement *placement = &mesh->placements[index];
    struct affine to_own = affine_product(&own_fit, &from_mesh);
    static const struct affine z_to_y = {{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}}};
    if (model->up[2] > 0.5)
        to_own = affine_product(&z_to_y, &to_own);
    for (int i = 0; i < 12; i++)
        placement->to_own[i / 4][i % 4] = (float)to_own.rows[i / 4][i % 4];
    placement->has_colors = model->colors != NULL;
    placement->brightness = model->colors && model->vertex_count
                                ? pixels_brightness(model->colors, model->vertex_count)
                                : 1;
    placement->has_alpha = false;
    for (size_t i = 0; model->colors && i < model->vertex_count; i++)
        placement->has_alpha |= model->colors[4 * i + 3] < 255;
    placement->has_uvs = model->uvs != NULL;

    place_marked_lines(builder, item, base);
}

static void allocate(struct merger *merger) {
    struct mesh_builder *builder = merger->builder;
    struct task *task = builder->task;
    uint64_t vertices = 0, triangles = 0, edges = 0;
    bool normals = false, uvs = false, colors = false, brep = false;
    builder->item_starts = task_alloc(task, builder->scene->count + 1, sizeof(uint32_t));
    for (size_t i = 0; i < builder->scene->count; i++) {
        const struct model *model = merger->items[i].model;
        builder->item_starts[i] = vertices;
        vertices += model->vertex_count;
        triangles += model->triangle_count;
        edges += model->edge_count;
        normals |= model->normals != NULL;
        uvs |= model->uvs != NULL;
        colors |= model->colors != NULL;
        brep |= model->vertex_faces != NULL;
    }
    if (vertices + edges > 4 * task->limits->max_triangles + 1000000 ||
        vertices + 3 * triangles > INT32_MAX) {
        error_set(task->error, ERROR_TOO_LARGE,
                  "The scene has more vertices and marked edges than --max-triangles allows for.");
        task_fail(task);
    }
    builder->item_starts[builder->scene->count] = builder->vertex_count = vertices;
    builder->positions = task_alloc(task, vertices, sizeof(struct vec3));
    builder->normals = normals ? task_zeroed(task, vertices, sizeof(struct vec3)) : NULL;
    builder->uvs = uvs ? task_zeroed(task, vertices, sizeof(struct vec2)) : NULL;
    builder->colors = colors ? task_unset_indices(task, vertices) : NULL; /* all bits set: white */
    builder->brep_faces = brep ? task_zeroed(task, vertices, sizeof(uint32_t)) : NULL;
    builder->corners = task_alloc(task, triangles, 3 * sizeof(uint32_t));
    builder->face_groups = task_alloc(task, triangles, sizeof(uint32_t));
    builder->mesh.marked = task_alloc(task, edges, sizeof(struct line3));
    builder->mesh.marked_parts = task_alloc(task, edges, sizeof(uint32_t));
    builder->mesh.placements = task_alloc(task, builder->scene->count, sizeof(struct placement));
}

_Noreturn void fail_as_empty(struct mesh_builder *builder) {
    const struct scene *scene = builder->scene;
    bool hides = false;
    for (size_t i = 0; i < scene->override_count; i++)
        hides |= !scene->overrides[i].visible;
    if (hides)
        error_set(
            builder->task->error, ERROR_NOTHING_VISIBLE,
            "Nothing is left to draw: style.materials hides every surface. Leave one visible.");
    else
        error_set(builder->task->error, ERROR_BAD_MODEL,
                  "The model has no surface to draw: every triangle has no area or a corner that "
                  "is not a finite number. Export it again as a solid or a surface mesh.");
    task_fail(builder->task);
}

static void record_bounds(struct mesh_builder *builder, const struct bounds *bounds) {
    struct mesh *mesh = &builder->mesh;
    if (!(bounds->min[0] <= bounds->max[0]))
        fail_as_empty(builder);
    mesh->radius = bounds_radius(bounds);
    if (!(mesh->radius > 1e-90 && mesh->radius < 1e90)) {
        error_set(builder->task->error, ERROR_BAD_MODEL,
                  "The scene's size comes to %g, which cannot be drawn; check its transforms.",
                  2 * mesh->radius);
        task_fail(builder->task);
    }
    for (int axis = 0; axis < 3; axis++) {
        mesh->centre[axis] = bounds_centre(bounds, axis);
        mesh->min[axis] = bounds->min[axis];
        mesh->max[axis] = bounds->max[axis];
    }
}

void merge_scene(struct mesh_builder *builder) {
    const struct scene *scene = builder->scene;
    struct merger merger = {.builder = builder, .bounds = EMPTY_BOUNDS};
    merger.items = task_zeroed(builder->task, scene->count, sizeof *merger.items);
    uint32_t parts = 0;
    for (size_t i = 0; i < scene->count; i++) {
        const struct scene_item *item = &scene->items[i];
        merger.items[i].model = item->spec->explode != 0
                                    ? model_explode(builder->task, item->model, item->spec->explode)
                                    : item->model;
        merger.items[i].first_part = parts;
        parts += item->model->part_count ? item->model->part_count : 1;
    }
    allocate(&merger);
    for (size_t i = 0; i < scene->count; i++)
        add_item(&merger, i);
    if (scene->figure.bounds && merger.bounds.min[0] <= merger.bounds.max[0])
        merger.bounds = *scene->figure.bounds;
    record_bounds(builder, &merger.bounds);
    for (size_t i = 0; i < scene->count; i++)
        place_item(&merger, i);

    builder->mesh.group_count = merger.groups.count;
}
