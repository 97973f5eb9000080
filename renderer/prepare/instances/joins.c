#include "renderer/prepare/instances/joins.h"

#include <string.h>

#include "renderer/base/parallel.h"
#include "renderer/base/sets.h"
#include "renderer/prepare/repair/positions.h"

/* What is known of a part's triangles without welding them. */
struct outline {
    uint32_t triangle_count; /* 0 if no part that is drawn has them */
    bool inward;
    LIST(uint32_t) open_vertices;
};

struct joiner {
    const struct scene_parts *all;
    struct outline *outlines; /* by original */
    uint32_t *sets;
};

static uint64_t mix_bits(uint64_t bits) {
    bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15;
    return (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9;
}

static uint64_t *hash_vertices(struct task *task, const struct placed_part *part) {
    uint64_t *hashes = task_alloc(task, part->vertex_count, sizeof *hashes);
    for (uint32_t i = 0; i < part->vertex_count; i++) {
        float at[3];
        uint32_t bits[3];
        point_store(point_load(&part->model->positions[(size_t)3 * part->vertices[i]]), at);
        memcpy(bits, at, sizeof bits);
        hashes[i] = mix_bits(mix_bits((uint64_t)bits[0] << 32 | bits[1]) + bits[2]);
    }
    return hashes;
}

/* The same from either end; 0 for an edge of no length. */
static uint64_t hash_edge(const struct placed_part *part, const uint64_t *vertices, uint32_t edge) {
    uint64_t a = vertices[part->corners[edge]], b = vertices[part->corners[next_half_edge(edge)]];
    return a == b ? 0 : mix_bits(a + b);
}

/* An edge is open if only one triangle has it. */
static void list_open_vertices(struct task *task, const struct placed_part *part,
                               const uint64_t *vertices, struct outline *outline) {
    uint32_t edges = 3 * outline->triangle_count, first;
    bool *open = task_zeroed(task, edges, sizeof *open),
         *listed = task_zeroed(task, part->vertex_count, 1);
    struct hash_table table = {0};
    hash_reserve(task, &table, edges);
    for (uint32_t edge = 0; edge < edges; edge++, task_spend(task, 6)) {
        uint64_t hash = hash_edge(part, vertices, edge);
        struct hash_probe probe = hash_probe(&table, hash >> 32);
        bool known = false;
        while (!known && hash_next(&probe, &first))
            known = hash_edge(part, vertices, first) == hash;
        if (!known)
            hash_add(&table, &probe, first = edge);
        open[first] = !known && hash != 0;
    }
    for (uint32_t edge = 0; edge < edges; edge++)
        if (open[edge])
            listed[part->corners[edge]] = listed[part->corners[next_half_edge(edge)]] = true;
    for (uint32_t vertex = 0; vertex < part->vertex_count; vertex++)
        if (listed[vertex])
            LIST_ADD(task, outline->open_vertices, vertex);
    pool_free(table.slots);
    pool_free(open);
    pool_free(listed);
}

/* By its volume, measured from its own middle in case it is open. */
static bool faces_inwards(struct placed_part part, uint32_t triangle_count) {
    struct point middle = {0};
    part.transform = IDENTITY_AFFINE;
    for (uint32_t i = 0; i < part.vertex_count; i++)
        middle = point_step(middle, placed_vertex(&part, i), 1.0 / part.vertex_count);
    double volume = 0, area = 0;
    for (uint32_t i = 0; i < triangle_count; i++) {
        struct point corners[3];
        placed_triangle(&part, i, corners);
        volume += point_dot(point_sub(corners[0], middle), area_vector(corners)) / 6;
        area += point_length(area_vector(corners)) / 2;
    }
    return volume < -PREPARE.flat_volume * pow(area, 1.5);
}

/* In a closed part each edge's hash comes twice, and they all cancel. */
static void find_outline(struct task *task, void *context, uint32_t number) {
    const struct joiner *joiner = context;
    const struct placed_part *part = &joiner->all->parts[number];
    struct outline *outline = &joiner->outlines[number];
    if (!outline->triangle_count)
        return;
    uint64_t *vertices = hash_vertices(task, part), sum = 0;
    for (uint32_t edge = 0; edge < 3 * outline->triangle_count; edge++)
        sum ^= hash_edge(part, vertices, edge);
    if (sum)
        list_open_vertices(task, part, vertices, outline);
    outline->inward = faces_inwards(*part, outline->triangle_count);
    task_spend(task, (uint64_t)10 * outline->triangle_count);
    pool_free(vertices);
}

static struct outline *outline_of(const struct joiner *joiner, uint32_t part) {
    return &joiner->outlines[joiner->all->parts[part].original - joiner->all->parts];
}

static uint32_t set_of(const struct joiner *joiner, uint32_t part) {
    const uint32_t *sets = joiner->all->scene->part_sets;
    return sets ? sets[part] : 0;
}

static void join_at_borders(struct task *task, const struct joiner *joiner, struct range parts) {
    struct point_grid grid = {.task = task};
    for (uint32_t number = parts.first; number < parts.first + parts.count; number++) {
        struct placed_part part = joiner->all->parts[number];
        const struct outline *outline = outline_of(joiner, number);
        part.transform = part_to_mesh(joiner->all, number);
        for (size_t i = 0; part.triangle_count && i < outline->open_vertices.count; i++) {
            struct vec3 at;
            point_store(placed_vertex(&part, outline->open_vertices.items[i]), &at.x);
            if (dot3(at, at) <= PREPARE.outlying_radius_squared)
                sets_join(joiner->sets, number,
                          point_grid_meet(&grid, at, set_of(joiner, number), number));
        }
    }
    point_grid_finish(&grid);
}

static bool bounds_hold(const struct bounds *outer, const struct bounds *inner) {
    double slack = PREPARE.enclosure_slack * 2 * bounds_radius(outer);
    bool hold = !bounds_are_empty(inner);
    for (int axis = 0; axis < 3; axis++)
        hold &= inner->min[axis] > outer->min[axis] - slack &&
                inner->max[axis] < outer->max[axis] + slack;
    return hold;
}

/* The largest of those near it in the file. */
static void join_enclosed(struct task *task, const struct joiner *joiner, struct range parts,
                          uint32_t part) {
    const struct bounds *bounds = joiner->all->bounds;
    uint32_t reach = PREPARE.most_shells_compared / 2, chosen = part;
    for (uint32_t other = part - parts.first > reach ? part - reach : parts.first;
         other < parts.first + parts.count && other <= part + reach; other++, task_spend(task, 20))
        if (!outline_of(joiner, other)->inward && set_of(joiner, other) == set_of(joiner, part) &&
            bounds_hold(&bounds[part], &bounds[other]) &&
            (chosen == part || bounds_radius(&bounds[other]) > bounds_radius(&bounds[chosen])))
            chosen = other;
    sets_join(joiner->sets, part, chosen);
}

static struct range parts_of_item(const struct scene_parts *all, uint32_t item) {
    return (struct range){all->firsts[item], all->firsts[item + 1] - all->firsts[item]};
}

uint32_t *join_parts(struct task *task, const struct scene_parts *all) {
    struct joiner joiner = {all, task_zeroed(task, all->count, sizeof(struct outline)),
                            sets_create(task, all->count)};
    for (uint32_t i = 0; i < all->count; i++)
        if (all->parts[i].triangle_count && parts_of_item(all, all->items[i]).count > 1)
            outline_of(&joiner, i)->triangle_count = all->parts[i].triangle_count;
    parallel_for(task, all->count, find_outline, &joiner);
    for (uint32_t item = 0; item < all->scene->count; item++)
        join_at_borders(task, &joiner, parts_of_item(all, item));
    for (uint32_t i = 0; i < all->count; i++)
        if (all->parts[i].triangle_count && outline_of(&joiner, i)->inward)
            join_enclosed(task, &joiner, parts_of_item(all, all->items[i]), i);
    for (uint32_t i = 0; i < all->count; i++) {
        joiner.sets[i] = sets_find(joiner.sets, i);
        pool_free(joiner.outlines[i].open_vertices.items);
    }
    pool_free(joiner.outlines);
    return joiner.sets;
}
