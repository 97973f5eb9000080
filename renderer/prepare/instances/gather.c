#include "renderer/prepare/instances/gather.h"

#include <stdlib.h>
#include <string.h>

struct gatherer {
    struct task *task;
    const struct scene_parts *all;
    struct raw_mesh raw;
    LIST(struct group) groups;
};

static void allocate(struct gatherer *gatherer, uint32_t first, const uint32_t *next) {
    struct task *task = gatherer->task;
    const struct placed_part *parts = gatherer->all->parts;
    const struct model *model = parts[first].model;
    size_t vertices = 0, faces = 0;
    for (uint32_t part = first; part != NO_INDEX; part = next[part]) {
        vertices += parts[part].vertex_count;
        faces += parts[part].triangle_count;
    }
    gatherer->raw = (struct raw_mesh){
        .positions = task_alloc(task, vertices, sizeof(struct vec3)),
        .normals = model->normals ? task_alloc(task, vertices, sizeof(struct vec3)) : NULL,
        .uvs = model->uvs ? task_alloc(task, vertices, sizeof(struct vec2)) : NULL,
        .colors = model->colors ? task_alloc(task, vertices, sizeof(uint32_t)) : NULL,
        .brep_faces = model->vertex_faces ? task_alloc(task, vertices, sizeof(uint32_t)) : NULL,
        .corners = task_alloc(task, faces, 3 * sizeof(uint32_t)),
        .face_groups = task_alloc(task, faces, sizeof(uint32_t))};
}

static void add_vertices(struct raw_mesh *raw, const struct placed_part *part) {
    const struct model *model = part->model;
    struct affine turn = affine_for_normals(&part->transform);
    for (uint32_t i = 0; i < part->vertex_count; i++) {
        size_t from = part->vertices[i], to = raw->vertex_count++;
        struct point at = placed_vertex(part, i);
        /* Only a vertex that no real face uses is far out. Adding 0 makes −0 weld with 0. */
        raw->positions[to] = (struct vec3){clamp(at.x, -2, 2) + 0.0f, clamp(at.y, -2, 2) + 0.0f,
                                           clamp(at.z, -2, 2) + 0.0f};
        if (raw->normals) {
            struct point normal =
                point_unit(affine_turn(&turn, point_load(&model->normals[3 * from])));
            point_store(isfinite(point_length(normal)) ? normal : (struct point){0},
                        &raw->normals[to].x);
        }
        if (raw->uvs) {
            struct vec2 uv = {model->uvs[2 * from], model->uvs[2 * from + 1]};
            raw->uvs[to] = isfinite(uv.x + uv.y) ? uv : (struct vec2){0};
        }
        if (raw->colors)
            memcpy(&raw->colors[to], &model->colors[4 * from], 4);
        if (raw->brep_faces)
            raw->brep_faces[to] = model->vertex_faces[from];
    }
}

/* Each run of one material gets a group, for now. A copy in a mirror is wound back. */
static void add_part(struct gatherer *gatherer, uint32_t number) {
    const struct scene_parts *all = gatherer->all;
    struct raw_mesh *raw = &gatherer->raw;
    struct placed_part part = all->parts[number];
    struct affine motion = placed_part_motion(&part);
    int swap = affine_determinant(&motion) < 0;
    struct group group = {.item = all->items[number],
                          .material = NO_INDEX,
                          .part = number - all->firsts[all->items[number]],
                          .scene_part = number};
    for (uint32_t i = 0; i < part.triangle_count; i++, raw->face_count++) {
        if (triangle_material(part.model, part.triangles[i]) != group.material) {
            group.material = triangle_material(part.model, part.triangles[i]);
            group.rank = gatherer->groups.count;
            LIST_ADD(gatherer->task, gatherer->groups, group);
        }
        raw->face_groups[raw->face_count] = group.rank;
        for (int k = 0; k < 3; k++)
            raw->corners[3 * raw->face_count + k] =
                raw->vertex_count + part.corners[3 * i + (swap ? (3 - k) % 3 : k)];
    }
    part.transform = part_to_mesh(all, number);
    add_vertices(raw, &part);
    task_spend(gatherer->task, (uint64_t)8 * part.triangle_count);
}

static int compare_groups(const void *left, const void *right) {
    const struct group *a = left, *b = right;
    if (a->material != b->material)
        return a->material < b->material ? -1 : 1;
    return (a->part > b->part) - (a->part < b->part);
}

static void merge_groups(struct task *task, struct raw_mesh *raw, struct group *groups,
                         size_t count) {
    uint32_t *places = task_alloc(task, count, sizeof *places);
    qsort(groups, count, sizeof *groups, compare_groups);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || compare_groups(&groups[i], &groups[raw->group_count - 1]))
            groups[raw->group_count++] = groups[i];
        places[groups[i].rank] = raw->group_count - 1;
    }
    for (uint32_t face = 0; face < raw->face_count; face++)
        raw->face_groups[face] = places[raw->face_groups[face]];
    raw->groups = task_resize(task, groups, raw->group_count, sizeof *groups);
    pool_free(places);
}

struct raw_mesh gather_parts(struct task *task, const struct scene_parts *all, uint32_t first,
                             const uint32_t *next) {
    struct gatherer gatherer = {task, .all = all};
    allocate(&gatherer, first, next);
    for (uint32_t part = first; part != NO_INDEX; part = next[part])
        add_part(&gatherer, part);
    if (gatherer.groups.items)
        merge_groups(task, &gatherer.raw, gatherer.groups.items, gatherer.groups.count);
    return gatherer.raw;
}

/* The first of a model's that is of this part or a later one. */
static uint32_t first_exact_shape(const struct model *model, uint32_t part) {
    uint32_t low = 0, high = model->exact_count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (model->exact[middle].part < part)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void gather_exact_shapes(struct task *task, const struct scene_parts *all, uint32_t first,
                         const uint32_t *next, struct mesh *shape) {
    LIST(struct exact_shape) found = {0};
    const struct scene_item *item = &all->scene->items[all->items[first]];
    const struct model *model = all->parts[first].model;
    /* A model of one part that is exploded has been made into another. */
    for (uint32_t part = first; part != NO_INDEX && model == item->model; part = next[part]) {
        uint32_t own = all->parts[part].original - &all->parts[all->firsts[all->items[part]]];
        struct affine to_mesh = part_to_mesh(all, part);
        for (uint32_t i = first_exact_shape(model, own);
             i < model->exact_count && model->exact[i].part == own; i++) {
            struct exact_shape exact = model->exact[i];
            if (exact_shape_map(&exact, &to_mesh))
                LIST_ADD(task, found, exact);
        }
    }
    shape->exact = found.items;
    shape->exact_count = found.count;
}
