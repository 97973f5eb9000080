/* Sorts faces by group and, within a group, so that neighbours follow each other. */
#include <meshoptimizer.h>
#include <string.h>

#include "renderer/prepare/surface.h"

enum {
    /* The optimiser cannot be interrupted, so it is given this many faces at a time. */
    CHUNK_FACES = 1 << 20,
    /* From this size, a file in a fair order is left in it: sorting costs more than many drawings
       save. */
    LARGE_FACES = 200000,
    CACHE_SIZE = 32,
};

/* The optimiser gives triangles, not their old places: find each among those with its first point.
 */
static void trace_faces(struct surface *surface, const uint32_t *sorted, uint32_t first,
                        uint32_t count, uint32_t *order) {
    uint32_t *heads = task_unset_indices(surface->task, surface->mesh.point_count);
    uint32_t *next = task_alloc(surface->task, count, sizeof *next);
    const uint32_t *ends = &surface->ends[3 * first];
    for (uint32_t face = count; face-- > 0;) {
        next[face] = heads[ends[3 * face]];
        heads[ends[3 * face]] = face;
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *wanted = &sorted[3 * i];
        uint32_t *link = &heads[wanted[0]];
        while (ends[3 * *link + 1] != wanted[1] || ends[3 * *link + 2] != wanted[2]) {
            link = &next[*link];
            task_spend(surface->task, 2);
        }
        order[first + i] = first + *link;
        *link = next[*link];
    }
    pool_free(heads);
    pool_free(next);
}

static uint32_t *cache_order(struct surface *surface) {
    uint32_t total = surface->mesh.face_count, points = surface->mesh.point_count;
    uint32_t *order = task_alloc(surface->task, total, sizeof *order);
    for (uint32_t first = 0; first < total; first += CHUNK_FACES) {
        uint32_t count = total - first < CHUNK_FACES ? total - first : CHUNK_FACES;
        uint32_t *sorted = task_alloc(surface->task, count, 3 * sizeof *sorted);
        const uint32_t *ends = &surface->ends[3 * first];
        meshopt_optimizeVertexCacheFifo(sorted, ends, 3 * count, points, CACHE_SIZE);
        trace_faces(surface, sorted, first, count, order);
        pool_free(sorted);
    }
    return order;
}

static uint32_t *sort_by_group(struct surface *surface, const uint32_t *order) {
    const struct mesh *mesh = &surface->mesh;
    uint32_t *starts = task_zeroed(surface->task, mesh->group_count + 1, sizeof *starts);
    uint32_t *sorted = task_alloc(surface->task, mesh->face_count, sizeof *sorted);
    for (uint32_t face = 0; face < mesh->face_count; face++)
        starts[surface->face_groups[face] + 1]++;
    for (uint32_t group = 0; group < mesh->group_count; group++)
        starts[group + 1] += starts[group];
    for (uint32_t i = 0; i < mesh->face_count; i++)
        sorted[starts[surface->face_groups[order[i]]]++] = order[i];
    pool_free(starts);
    return sorted;
}

static inline void permute(struct surface *surface, uint32_t **values, size_t each,
                           const uint32_t *order) {
    uint32_t *moved = task_alloc(surface->task, surface->mesh.face_count, each * sizeof *moved);
    for (size_t face = 0; face < surface->mesh.face_count; face++)
        memcpy(&moved[each * face], &(*values)[each * order[face]], each * sizeof *moved);
    pool_free(*values);
    *values = moved;
}

/* Numbering points as they are first used keeps every later pass within the CPU's cache. */
static void renumber_points(struct surface *surface) {
    struct mesh *mesh = &surface->mesh;
    uint32_t *numbers = task_unset_indices(surface->task, mesh->point_count), count = 0;
    struct vec3 *points = task_alloc(surface->task, mesh->point_count, sizeof *points);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t point = surface->ends[edge];
        if (numbers[point] == NO_INDEX) {
            points[count] = surface->points[point];
            numbers[point] = count++;
        }
        surface->ends[edge] = numbers[point];
    }
    pool_free(numbers);
    pool_free(surface->points);
    surface->points = points;
    mesh->point_count = count;
}

/* Whether most faces share an edge's worth of points with the few before them. */
static bool is_in_fair_order(const struct surface *surface) {
    enum { RECENT = 256 };
    uint32_t recent[RECENT] = {0}, misses = 0, count = surface->mesh.face_count;
    for (uint32_t face = 1; face < count; face++)
        if (surface->face_groups[face] < surface->face_groups[face - 1])
            return false;
    for (uint32_t edge = 0; edge < 3 * count; edge++) {
        uint32_t point = surface->ends[edge];
        misses += recent[point % RECENT] != point;
        recent[point % RECENT] = point;
    }
    return misses < 1.5 * count;
}

void surface_order(struct surface *surface) {
    if (surface->mesh.face_count >= LARGE_FACES && is_in_fair_order(surface)) {
        renumber_points(surface);
        return;
    }
    uint32_t *by_cache = cache_order(surface), *order = sort_by_group(surface, by_cache);
    pool_free(by_cache);
    permute(surface, &surface->ends, 3, order);
    permute(surface, &surface->corners, 3, order);
    permute(surface, &surface->face_groups, 1, order);
    pool_free(order);
    renumber_points(surface);
}
