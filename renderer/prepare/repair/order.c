/* Sorts faces by group and, within a group, so that neighbours follow each other. */
#include <meshoptimizer.h>
#include <string.h>

#include "renderer/base/hash_table.h"
#include "renderer/base/math/noise.h"
#include "renderer/prepare/repair/builder.h"

enum {
    /* The optimiser cannot be interrupted, so it is given this many faces at a time. */
    CHUNK_FACES = 1 << 20,
    CACHE_SIZE = 32,
};

static uint32_t hash_face(const uint32_t *ends) {
    return hash_numbers(ends[0], ends[1], ends[2]);
}

static uint32_t find_face(struct hash_probe *probe, const uint32_t *ends, const uint32_t *wanted) {
    for (uint32_t face; hash_next(probe, &face);)
        if (memcmp(&ends[3 * face], wanted, 3 * sizeof *ends) == 0)
            return face;
    return NO_INDEX;
}

/* The optimiser gives triangles, not their old places: find each by its points. */
static void trace_faces(struct mesh_builder *builder, const uint32_t *sorted, uint32_t first,
                        uint32_t count, uint32_t *order) {
    struct task *task = builder->task;
    const uint32_t *ends = &builder->ends[3 * first];
    /* The table has one face of each triangle, which heads a list of those that repeat it. */
    struct hash_table table = {0};
    uint32_t *repeats = task_unset_indices(task, count);
    hash_reserve(task, &table, count);
    for (uint32_t face = count; face-- > 0; task_spend(task, 4)) {
        struct hash_probe probe = hash_probe(&table, hash_face(&ends[3 * face]));
        uint32_t head = find_face(&probe, ends, &ends[3 * face]);
        if (head == NO_INDEX) {
            hash_add(&table, &probe, face);
        } else {
            repeats[face] = repeats[head];
            repeats[head] = face;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        struct hash_probe probe = hash_probe(&table, hash_face(&sorted[3 * i]));
        uint32_t head = find_face(&probe, ends, &sorted[3 * i]), repeat = repeats[head];
        order[first + i] = first + (repeat == NO_INDEX ? head : repeat);
        repeats[head] = repeat == NO_INDEX ? NO_INDEX : repeats[repeat];
    }
    pool_free(table.slots);
    pool_free(repeats);
}

static uint32_t *cache_order(struct mesh_builder *builder) {
    uint32_t total = builder->mesh.face_count, points = builder->mesh.point_count;
    uint32_t *order = task_alloc(builder->task, total, sizeof *order);
    for (uint32_t first = 0; first < total; first += CHUNK_FACES) {
        uint32_t count = total - first < CHUNK_FACES ? total - first : CHUNK_FACES;
        uint32_t *sorted = task_alloc(builder->task, count, 3 * sizeof *sorted);
        const uint32_t *ends = &builder->ends[3 * first];
        meshopt_optimizeVertexCacheFifo(sorted, ends, 3 * count, points, CACHE_SIZE);
        trace_faces(builder, sorted, first, count, order);
        pool_free(sorted);
    }
    return order;
}

static uint32_t *sort_by_group(struct mesh_builder *builder, const uint32_t *order) {
    const struct mesh *mesh = &builder->mesh;
    uint32_t *starts = task_zeroed(builder->task, mesh->group_count + 1, sizeof *starts);
    uint32_t *sorted = task_alloc(builder->task, mesh->face_count, sizeof *sorted);
    for (uint32_t face = 0; face < mesh->face_count; face++)
        starts[builder->face_groups[face] + 1]++;
    for (uint32_t group = 0; group < mesh->group_count; group++)
        starts[group + 1] += starts[group];
    for (uint32_t i = 0; i < mesh->face_count; i++)
        sorted[starts[builder->face_groups[order[i]]]++] = order[i];
    pool_free(starts);
    return sorted;
}

static inline void permute(struct mesh_builder *builder, uint32_t **values, size_t each,
                           const uint32_t *order) {
    uint32_t *moved = task_alloc(builder->task, builder->mesh.face_count, each * sizeof *moved);
    for (size_t face = 0; face < builder->mesh.face_count; face++)
        memcpy(&moved[each * face], &(*values)[each * order[face]], each * sizeof *moved);
    pool_free(*values);
    *values = moved;
}

/* Numbering points as they are first used keeps every later pass within the CPU's cache. */
static void renumber_points(struct mesh_builder *builder) {
    struct mesh *mesh = &builder->mesh;
    uint32_t *old = task_renumber(builder->task, builder->ends, (size_t)3 * mesh->face_count,
                                  &mesh->point_count);
    struct vec3 *points =
        task_gather(builder->task, builder->points, old, mesh->point_count, sizeof *points);
    pool_free(old);
    pool_free(builder->points);
    builder->points = points;
}

/* Whether most faces share an edge's worth of points with the few before them. */
static bool is_in_fair_order(const struct mesh_builder *builder) {
    enum { RECENT = 256 };
    uint32_t recent[RECENT] = {0}, misses = 0, count = builder->mesh.face_count;
    for (uint32_t face = 1; face < count; face++)
        if (builder->face_groups[face] < builder->face_groups[face - 1])
            return false;
    for (uint32_t edge = 0; edge < 3 * count; edge++) {
        uint32_t point = builder->ends[edge];
        misses += recent[point % RECENT] != point;
        recent[point % RECENT] = point;
    }
    return misses < PREPARE.fair_misses_per_face * count;
}

void order_faces(struct mesh_builder *builder) {
    if (builder->mesh.face_count >= PREPARE.large_face_count && is_in_fair_order(builder)) {
        renumber_points(builder);
        return;
    }
    uint32_t *by_cache = cache_order(builder), *order = sort_by_group(builder, by_cache);
    pool_free(by_cache);
    permute(builder, &builder->ends, 3, order);
    permute(builder, &builder->corners, 3, order);
    permute(builder, &builder->face_groups, 1, order);
    pool_free(order);
    renumber_points(builder);
}
