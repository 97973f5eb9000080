/*
 * Exporters write each copy of a mesh with its triangles in the same order. So three corners of
 * one part and the same three of another give the motion between them, which the rest then test.
 */
#include "renderer/prepare/instances/copies.h"

#include <string.h>

#include "renderer/base/hash_table.h"
#include "renderer/base/math/noise.h"

/* Keeps the search linear among very many different parts of one size. */
enum { MOST_COMPARISONS = 16 };

/* Three corners of a part that lie far apart. */
struct anchors {
    uint32_t corners[3];
    bool known;
};

struct finder {
    struct task *task;
    const struct scene_parts *all;
    struct copy *copies;
    struct anchors *anchors;
    struct hash_table originals;
};

static struct point corner_at(const struct placed_part *part, uint32_t corner) {
    return placed_vertex(part, part->corners[corner]);
}

/* From a point, or from the line through it along a unit direction. */
static uint32_t furthest_corner(const struct placed_part *part, struct point from,
                                struct point along) {
    uint32_t furthest = 0;
    double most = 0;
    for (uint32_t i = 0; i < 3 * part->triangle_count; i++) {
        struct point offset = point_sub(corner_at(part, i), from);
        double square =
            point_dot(offset, offset) - point_dot(offset, along) * point_dot(offset, along);
        furthest = square > most ? i : furthest;
        most = fmax(most, square);
    }
    return furthest;
}

static struct anchors find_anchors(const struct placed_part *part) {
    struct point first = corner_at(part, 0);
    uint32_t second = furthest_corner(part, first, (struct point){0});
    struct point along = point_unit(point_sub(corner_at(part, second), first));
    return (struct anchors){{0, second, furthest_corner(part, first, along)}, true};
}

/* From the axes to an orthonormal frame that the anchors span. */
static struct affine frame_of(const struct placed_part *part, const struct anchors *anchors) {
    struct point corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = corner_at(part, anchors->corners[i]);
    struct point u = point_unit(point_sub(corners[1], corners[0])),
                 w = point_unit(area_vector(corners));
    struct point columns[4] = {u, point_cross(w, u), w, corners[0]};
    struct affine frame;
    for (int i = 0; i < 12; i++)
        frame.rows[i / 4][i % 4] = point_component(columns[i % 4], i / 4);
    return frame;
}

static bool same_values(const void *values, size_t size, size_t a, size_t b) {
    return !values ||
           !memcmp((const char *)values + a * size, (const char *)values + b * size, size);
}

static bool same_normal(const struct model *model, const struct affine turns[2], size_t a,
                        size_t b) {
    if (!model->normals)
        return true;
    struct point left = point_unit(affine_turn(&turns[0], point_load(&model->normals[3 * a]))),
                 right = point_unit(affine_turn(&turns[1], point_load(&model->normals[3 * b])));
    return point_dot(left, right) >=
           PREPARE.copy_cosine * fmax(point_dot(left, left), point_dot(right, right));
}

/* They are of one model, and have as many triangles. */
static bool coincide(struct task *task, const struct placed_part *a, const struct placed_part *b,
                     double distance) {
    const struct model *model = a->model;
    const struct affine turns[2] = {affine_for_normals(&a->transform),
                                    affine_for_normals(&b->transform)};
    bool same = (affine_determinant(&a->transform) < 0) == (affine_determinant(&b->transform) < 0);
    for (uint32_t i = 0; same && i < 3 * a->triangle_count; i++, task_spend(task, 10)) {
        uint32_t left = a->vertices[a->corners[i]], right = b->vertices[b->corners[i]];
        same = point_distance(corner_at(a, i), corner_at(b, i)) <= distance &&
               same_normal(model, turns, left, right) &&
               same_values(model->uvs, 2 * sizeof(float), left, right) &&
               same_values(model->colors, 4, left, right) &&
               same_values(model->vertex_faces, sizeof(uint32_t), left, right) &&
               triangle_material(model, a->triangles[i / 3]) ==
                   triangle_material(model, b->triangles[i / 3]);
    }
    return same;
}

/* Sets the part's copy if it is one of `original`. */
static bool try_original(struct finder *finder, uint32_t original, uint32_t part) {
    const struct scene_parts *all = finder->all;
    struct placed_part moved = all->parts[original];
    const struct placed_part *own = &all->parts[part];
    if (all->items[original] != all->items[part] || moved.triangle_count != own->triangle_count)
        return false;
    struct affine motion = affine_between(&moved.transform, &own->transform);
    if (moved.original != own->original || !affine_is_rigid(&motion)) {
        struct anchors *anchors = &finder->anchors[original];
        *anchors = anchors->known ? *anchors : find_anchors(&moved);
        struct affine from = frame_of(&moved, anchors), to = frame_of(own, anchors);
        motion = affine_between(&from, &to);
        moved.transform = affine_product(&motion, &moved.transform);
        if (!affine_is_rigid(&motion) ||
            !coincide(finder->task, &moved, own, PREPARE.copy_distance * all->mesh.radius))
            return false;
    }
    finder->copies[part] = (struct copy){original, motion};
    return true;
}

/* By its count of triangles, its handedness, and a length to within a few parts in a thousand. */
static uint32_t hash_part(const struct scene_parts *all, uint32_t number) {
    const struct placed_part *part = &all->parts[number];
    double length = 0;
    for (uint64_t i = 1; i < 8; i++)
        length +=
            point_distance(corner_at(part, 0), corner_at(part, i * 3 * part->triangle_count / 8));
    int32_t step = (int32_t)floor(256 * log(fmin(length / all->mesh.radius, 1e9) + 1e-9) + 0.37);
    return hash_numbers(part->triangle_count, step,
                        2 * all->items[number] + (affine_determinant(&part->transform) < 0));
}

static void find_copy(struct finder *finder, uint32_t part) {
    struct hash_probe probe = hash_probe(&finder->originals, hash_part(finder->all, part));
    int tries = MOST_COMPARISONS;
    for (uint32_t original; tries > 0 && hash_next(&probe, &original); tries--)
        if (try_original(finder, original, part))
            return;
    if (tries > 0)
        hash_add(&finder->originals, &probe, part);
}

struct copy *find_copies(struct task *task, const struct scene_parts *all, const bool *alone) {
    struct finder finder = {task, all, task_alloc(task, all->count, sizeof(struct copy)),
                            .anchors = task_zeroed(task, all->count, sizeof(struct anchors))};
    hash_reserve(task, &finder.originals, all->count);
    for (uint32_t part = 0; part < all->count; part++, task_spend(task, 100)) {
        uint32_t said = all->parts[part].original - all->parts;
        finder.copies[part] = (struct copy){part, IDENTITY_AFFINE};
        if (!alone[part])
            continue;
        if (said == part || !alone[said] ||
            !try_original(&finder, finder.copies[said].original, part))
            find_copy(&finder, part);
    }
    pool_free(finder.anchors);
    pool_free(finder.originals.slots);
    return finder.copies;
}
