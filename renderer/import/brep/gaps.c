#include "renderer/import/brep/gaps.h"

#include "renderer/base/pair_map.h"

static uint32_t next_corner(const struct triangulation *triangles, size_t corner) {
    return triangles->corners[corner - corner % 3 + (corner + 1) % 3];
}

static bool follows_outline(const struct face_points *face, const struct triangulation *triangles) {
    size_t followed = 0;
    for (size_t i = 0; i < 3 * triangles->count; i++)
        followed += triangles->corners[i] < face->edges.count &&
                    face->edges.items[triangles->corners[i]].to == next_corner(triangles, i);
    return followed == face->edges.count;
}

/* By point: the first that is in the same place. */
static uint32_t *find_firsts(struct task *task, const struct face_points *face) {
    uint32_t *firsts = task_alloc(task, face->points.count, sizeof *firsts);
    struct hash_table table = {0};
    hash_reserve(task, &table, face->points.count);
    for (uint32_t i = 0; i < face->points.count; i++) {
        const struct point at = point_add(face->points.items[i].at, (struct point){0});
        struct hash_probe probe = hash_probe(&table, hash_bytes(&at, sizeof at));
        bool known = false;
        while (!known && hash_next(&probe, &firsts[i]))
            known = points_coincide(face->points.items[firsts[i]].at, at);
        if (!known)
            hash_add(&table, &probe, firsts[i] = i);
    }
    return firsts;
}

/* A value is one less than how often the side is run upwards, less how often downwards. */
static void count_side(struct task *task, struct pair_map *sides, uint32_t from, uint32_t to) {
    if (from != to)
        *pair_map_at(task, sides, from < to ? from : to, from < to ? to : from) +=
            from < to ? 1 : -1;
    task_spend(task, 20);
}

/* The outline less the triangles' sides. As many of these leave each point as reach it. */
struct gap_sides {
    LIST(struct polygon_edge) edges;
    uint32_t *firsts, *nexts; /* by point and by edge: lists of those that leave a point */
};

static struct gap_sides find_gap_sides(struct task *task, const struct face_points *face,
                                       const struct triangulation *triangles) {
    const uint32_t *same = find_firsts(task, face);
    struct pair_map sides = {0};
    for (size_t i = 0; i < face->edges.count; i++)
        count_side(task, &sides, same[i], same[face->edges.items[i].to]);
    for (size_t i = 0; i < 3 * triangles->count; i++)
        count_side(task, &sides, same[next_corner(triangles, i)], same[triangles->corners[i]]);
    struct gap_sides gaps = {.firsts = task_unset_indices(task, face->points.count)};
    for (const struct pair_entry *side = sides.entries.items; side != LIST_END(sides.entries);
         side++)
        for (int32_t left = (int32_t)(side->value + 1); left; left -= left > 0 ? 1 : -1)
            LIST_ADD(task, gaps.edges,
                     left > 0 ? (struct polygon_edge){side->first, side->second}
                              : (struct polygon_edge){side->second, side->first});
    gaps.nexts = task_alloc(task, gaps.edges.count, sizeof *gaps.nexts);
    for (uint32_t i = 0; i < gaps.edges.count; i++) {
        gaps.nexts[i] = gaps.firsts[gaps.edges.items[i].from];
        gaps.firsts[gaps.edges.items[i].from] = i;
    }
    return gaps;
}

static double add_triangle(const struct face_points *face, struct triangulation *triangles,
                           const uint32_t points[3]) {
    struct point corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] =
            face->points.items[triangles->corners[3 * triangles->count + i] = points[i]].at;
    triangles->count++;
    return point_length(area_vector(corners)) / 2;
}

/* Cuts off whichever corner leaves the shortest new side, until none is left. */
static double fill_ring(struct task *task, const struct face_points *face, uint32_t *ring,
                        size_t count, struct triangulation *triangles) {
    double area = 0;
    for (; count >= 3; count--, task_spend(task, 10 * count)) {
        size_t best = 0;
        double shortest = INFINITY;
        for (size_t i = 0; i < count; i++) {
            double length = point_distance(face->points.items[ring[(i + count - 1) % count]].at,
                                           face->points.items[ring[(i + 1) % count]].at);
            best = length < shortest ? i : best;
            shortest = fmin(shortest, length);
        }
        area += add_triangle(
            face, triangles,
            (uint32_t[]){ring[(best + count - 1) % count], ring[best], ring[(best + 1) % count]});
        for (size_t i = best; i + 1 < count; i++)
            ring[i] = ring[i + 1];
    }
    return area;
}

double fill_gaps(struct task *task, const struct face_points *face,
                 struct triangulation *triangles) {
    if (follows_outline(face, triangles))
        return 0;
    struct gap_sides gaps = find_gap_sides(task, face, triangles);
    triangles->corners =
        task_resize(task, triangles->corners, triangles->count + gaps.edges.count + 1,
                    3 * sizeof *triangles->corners);
    uint32_t *ring = task_alloc(task, gaps.edges.count, sizeof *ring);
    double area = 0;
    for (uint32_t start = 0; start < face->points.count; start++)
        while (gaps.firsts[start] != NO_INDEX) {
            size_t count = 0;
            for (uint32_t at = start; count == 0 || at != start;) {
                uint32_t edge = gaps.firsts[at];
                gaps.firsts[ring[count++] = at] = gaps.nexts[edge];
                at = gaps.edges.items[edge].to;
            }
            area += fill_ring(task, face, ring, count, triangles);
        }
    return area;
}
