/*
 * Where two sides of a seam are divided differently, as at a T-junction or between the faces of an
 * unsewn CAD model, the crack is filled with slivers. They move nothing, and the surface is then
 * connected across it. A crack is zipped from one end, where two open edges leave a point together.
 */
#include <string.h>

#include "renderer/prepare/repair/builder.h"

/* An open edge as seen from one of its ends. */
struct spoke {
    uint32_t edge, far_point, next;
};

struct filler {
    uint32_t points[3];
    uint32_t edge; /* the open edge that it lies along, whose face it takes after */
};

struct zipper {
    struct mesh_builder *builder;
    uint32_t *heads; /* each point's first spoke */
    LIST(struct spoke) spokes;
    bool *sewn; /* by half-edge */
    LIST(uint32_t) taken;
    LIST(struct filler) fillers;
};

static void add_spoke(struct zipper *zipper, uint32_t edge, uint32_t point, uint32_t far_point) {
    LIST_ADD(zipper->builder->task, zipper->spokes,
             (struct spoke){edge, far_point, zipper->heads[point]});
    zipper->heads[point] = zipper->spokes.count - 1;
}

/* The free open edge that leaves a point most nearly along `heading`; NULL if none is near enough.
 */
static const struct spoke *take_spoke(struct zipper *zipper, uint32_t point, struct vec3 heading,
                                      float least_cosine) {
    const struct vec3 *points = zipper->builder->points;
    const struct spoke *best = NULL;
    int tries_left = PREPARE.most_edges_at_a_point;
    for (uint32_t i = zipper->heads[point]; i != NO_INDEX && tries_left--;
         i = zipper->spokes.items[i].next) {
        const struct spoke *spoke = &zipper->spokes.items[i];
        float cosine = dot3(unit3(sub3(points[spoke->far_point], points[point])), heading);
        if (!zipper->sewn[spoke->edge] && cosine > least_cosine) {
            least_cosine = cosine;
            best = spoke;
        }
    }
    if (best) {
        zipper->sewn[best->edge] = true;
        LIST_ADD(zipper->builder->task, zipper->taken, best->edge);
    }
    return best;
}

/* The two edges at the tip of a narrow sheet also leave a point together, with its faces between.
 */
static bool is_a_tip(const struct mesh_builder *builder, uint32_t point, uint32_t edge,
                     uint32_t other) {
    for (int step = 0; step < PREPARE.most_spokes; step++) {
        edge = builder->ends[edge] == point ? previous_half_edge(edge) : next_half_edge(edge);
        struct vec3 along =
            sub3(corner_position(builder, next_half_edge(edge)), corner_position(builder, edge));
        struct vec3 open =
            sub3(corner_position(builder, next_half_edge(other)), corner_position(builder, other));
        if (fabsf(dot3(unit3(along), unit3(open))) < PREPARE.crack_cosine)
            return false;
        if (builder->mesh.twins[edge] == NO_INDEX)
            return edge == other;
        edge = builder->mesh.twins[edge];
    }
    return false;
}

/* Adds slivers until the two sides meet again. False if they part, or one of them ends. */
static bool zip(struct zipper *zipper, uint32_t apex, const struct spoke *sides[2]) {
    const struct vec3 *points = zipper->builder->points;
    while (sides[0]->far_point != sides[1]->far_point) {
        struct vec3 runs[2] = {sub3(points[sides[0]->far_point], points[apex]),
                               sub3(points[sides[1]->far_point], points[apex])};
        int near = dot3(runs[1], runs[1]) < dot3(runs[0], runs[0]);
        struct vec3 heading = unit3(runs[!near]);
        float gap = length3(cross3(runs[near], heading));
        if (gap > PREPARE.widest_crack || gap > PREPARE.crack_aspect * length3(runs[!near]))
            return false;
        LIST_ADD(zipper->builder->task, zipper->fillers,
                 (struct filler){{apex, sides[near]->far_point, sides[!near]->far_point},
                                 sides[!near]->edge});
        apex = sides[near]->far_point;
        if (!(sides[near] = take_spoke(zipper, apex, heading, PREPARE.crack_turn_cosine)))
            return false;
        task_spend(zipper->builder->task, 50);
    }
    return true;
}

static void try_crack(struct zipper *zipper, uint32_t point, const struct spoke *first) {
    const struct vec3 *points = zipper->builder->points;
    size_t filler_count = zipper->fillers.count;
    zipper->taken.count = 0;
    zipper->sewn[first->edge] = true;
    const struct spoke *sides[2] = {
        first, take_spoke(zipper, point, unit3(sub3(points[first->far_point], points[point])),
                          PREPARE.crack_cosine)};
    if (sides[1] && !is_a_tip(zipper->builder, point, first->edge, sides[1]->edge) &&
        zip(zipper, point, sides))
        return;
    zipper->fillers.count = filler_count;
    zipper->sewn[first->edge] = false;
    for (size_t i = 0; i < zipper->taken.count; i++)
        zipper->sewn[zipper->taken.items[i]] = false;
}

/* Its corners take their normals and UVs from the nearer end of its edge. */
static void place_filler(const struct mesh_builder *builder, const struct filler *filler,
                         uint32_t *ends, uint32_t *corners) {
    uint32_t start = filler->edge, end = next_half_edge(start);
    for (int i = 0; i < 3; i++) {
        struct vec3 at = builder->points[ends[i] = filler->points[i]];
        bool nearer_start = length3(sub3(at, corner_position(builder, start))) <
                            length3(sub3(at, corner_position(builder, end)));
        corners[i] = builder->corners[nearer_start ? start : end];
    }
}

/* Each goes after the face that it lies along, which keeps the groups and the cache order. */
static void insert_fillers(struct mesh_builder *builder, const struct filler *fillers,
                           size_t count) {
    struct task *task = builder->task;
    uint32_t old_count = builder->mesh.face_count, total = builder->mesh.face_count += count;
    uint32_t *places = task_zeroed(task, old_count + 1, sizeof *places);
    uint32_t *ends = task_alloc(task, total, 3 * sizeof *ends),
             *corners = task_alloc(task, total, 3 * sizeof *corners),
             *groups = task_alloc(task, total, sizeof *groups);
    builder->fillers = task_zeroed(task, total, sizeof *builder->fillers);
    for (size_t i = 0; i < count; i++)
        places[fillers[i].edge / 3 + 1]++;
    for (uint32_t face = 0; face < old_count; face++) {
        places[face + 1] += places[face] + 1;
        memcpy(&ends[3 * places[face]], &builder->ends[3 * face], 3 * sizeof *ends);
        memcpy(&corners[3 * places[face]], &builder->corners[3 * face], 3 * sizeof *corners);
        groups[places[face]] = builder->face_groups[face];
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t face = fillers[i].edge / 3, place = ++places[face];
        place_filler(builder, &fillers[i], &ends[3 * place], &corners[3 * place]);
        groups[place] = builder->face_groups[face];
        builder->fillers[place] = true;
    }
    void *spent[] = {places, builder->ends, builder->corners, builder->face_groups};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    builder->ends = ends;
    builder->corners = corners;
    builder->face_groups = groups;
}

bool fill_cracks(struct mesh_builder *builder) {
    const struct mesh *mesh = &builder->mesh;
    if (mesh->boundary_edges == 0)
        return false;
    struct zipper zipper = {builder, task_unset_indices(builder->task, mesh->point_count),
                            .sewn = task_zeroed(builder->task, mesh->face_count, 3 * sizeof(bool))};
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (mesh->twins[edge] == NO_INDEX) {
            add_spoke(&zipper, edge, builder->ends[edge], builder->ends[next_half_edge(edge)]);
            add_spoke(&zipper, edge, builder->ends[next_half_edge(edge)], builder->ends[edge]);
        }
    /* Spokes 2i and 2i + 1 are the two ends of one edge. */
    for (size_t i = 0; i < zipper.spokes.count; i++) {
        if (!zipper.sewn[zipper.spokes.items[i].edge])
            try_crack(&zipper, zipper.spokes.items[i ^ 1].far_point, &zipper.spokes.items[i]);
        task_spend(builder->task, 30);
    }
    if (zipper.fillers.count)
        insert_fillers(builder, zipper.fillers.items, zipper.fillers.count);
    void *spent[] = {zipper.heads, zipper.spokes.items, zipper.sewn, zipper.taken.items,
                     zipper.fillers.items};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    return zipper.fillers.count > 0;
}
