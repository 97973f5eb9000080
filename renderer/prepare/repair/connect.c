/* Pairs half-edges with their twins, and drops the faces that would spoil the pairing. */
#include <stdlib.h>

#include "renderer/prepare/repair/builder.h"

/* More faces than this on one edge are left unpaired. */
enum { MOST_FACES_PAIRED = 8 };

/* A half-edge, filed under the lower of its two points. */
struct filed_edge {
    uint32_t higher, edge;
};

struct connector {
    struct mesh_builder *builder;
    uint8_t *unwanted; /* by face */
    bool any_unwanted;
};

static uint32_t apex_of(const struct mesh_builder *builder, uint32_t edge) {
    return builder->ends[previous_half_edge(edge)];
}

static uint32_t part_of(const struct mesh_builder *builder, uint32_t edge) {
    return builder->mesh.groups[builder->face_groups[edge / 3]].part;
}

static void pair(struct mesh_builder *builder, uint32_t a, uint32_t b) {
    builder->mesh.twins[a] = b;
    builder->mesh.twins[b] = a;
}

static void reject(struct connector *connector, uint32_t edge) {
    connector->unwanted[edge / 3] = connector->any_unwanted = true;
}

/* The first of a run that is the same triangle as run[i], which may be that one itself. */
static uint32_t first_copy(const struct mesh_builder *builder, const struct filed_edge *run,
                           uint32_t i) {
    for (uint32_t j = 0; j < i && j < MOST_FACES_PAIRED; j++)
        if (apex_of(builder, run[j].edge) == apex_of(builder, run[i].edge) &&
            part_of(builder, run[j].edge) == part_of(builder, run[i].edge))
            return j;
    return i;
}

/*
 * Of two faces back to back, one stays if they are a two-sided sheet. But where a surface carries
 * on past them, they are the wall between two stacked blocks, or a fin, and both go.
 */
static void reject_copies(struct connector *connector, const struct filed_edge *run,
                          uint32_t count) {
    const struct mesh_builder *builder = connector->builder;
    unsigned copied = 0, backed = 0; /* a bit for each of the first few */
    uint32_t distinct = count;
    for (uint32_t i = 1; i < count; i++) {
        uint32_t first = first_copy(builder, run, i);
        if (first == i)
            continue;
        reject(connector, run[i].edge);
        distinct--;
        copied |= 1u << first;
        backed |= (unsigned)(builder->ends[run[first].edge] != builder->ends[run[i].edge]) << first;
    }
    for (uint32_t i = 0;
         backed && distinct >= 2u + __builtin_popcount(copied) && i < MOST_FACES_PAIRED; i++)
        if (backed >> i & 1)
            reject(connector, run[i].edge);
}

/* The unit direction in which a face leaves its edge. */
static struct vec3 direction_from_edge(const struct mesh_builder *builder, uint32_t edge) {
    struct vec3 start = corner_position(builder, edge);
    struct vec3 along = unit3(sub3(corner_position(builder, next_half_edge(edge)), start));
    struct vec3 out = sub3(corner_position(builder, previous_half_edge(edge)), start);
    return unit3(add_scaled3(out, along, -dot3(out, along)));
}

/*
 * Ranks a pair of half-edges on a non-manifold edge. Each term outweighs all that follow: in one
 * part (16), wound the same way (4), back to back (2), and else the flatter the better (−1 to 1).
 */
static float pairing_score(const struct mesh_builder *builder, uint32_t a, uint32_t b) {
    float folded = dot3(direction_from_edge(builder, a), direction_from_edge(builder, b));
    return (part_of(builder, a) == part_of(builder, b) ? 16.0f : 0.0f) +
           (builder->ends[a] != builder->ends[b] ? 4.0f : 0.0f) +
           (folded > PREPARE.back_to_back_cosine ? 2 : -folded);
}

static bool pair_best_two(struct mesh_builder *builder, const struct filed_edge *run,
                          uint32_t count) {
    const uint32_t *twins = builder->mesh.twins;
    float best = -INFINITY;
    uint32_t a = NO_INDEX, b = NO_INDEX;
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t j = i + 1; j < count; j++) {
            if (twins[run[i].edge] != NO_INDEX || twins[run[j].edge] != NO_INDEX)
                continue;
            float score = pairing_score(builder, run[i].edge, run[j].edge);
            if (score > best) {
                best = score;
                a = run[i].edge;
                b = run[j].edge;
            }
        }
    if (a != NO_INDEX)
        pair(builder, a, b);
    return a != NO_INDEX;
}

static bool look_different(const struct mesh_builder *builder, uint32_t a, uint32_t b) {
    const struct group *groups = builder->mesh.groups;
    return groups[builder->face_groups[a / 3]].material !=
               groups[builder->face_groups[b / 3]].material ||
           (builder->colors && builder->colors[builder->corners[a]] !=
                                   builder->colors[builder->corners[next_half_edge(b)]]);
}

static bool lie_back_to_back(const struct mesh_builder *builder, uint32_t a, uint32_t b) {
    return builder->ends[a] != builder->ends[b] &&
           dot3(direction_from_edge(builder, a), direction_from_edge(builder, b)) >
               PREPARE.back_to_back_cosine;
}

/* Whether each face here is backed by one of another colour, as some exporters give a sheet two. */
static bool is_double_faced(const struct mesh_builder *builder, const struct filed_edge *run,
                            uint32_t count) {
    uint32_t differing = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t j = 0;
        while (j < count && (j == i || !lie_back_to_back(builder, run[i].edge, run[j].edge)))
            j++;
        if (j == count)
            return false;
        differing += look_different(builder, run[i].edge, run[j].edge);
    }
    return differing > 0;
}

/* Fronts pair with fronts and backs with backs, so that each side is a shell of its own. */
static void pair_each_side(struct mesh_builder *builder, const struct filed_edge *run,
                           uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        uint32_t a = run[i].edge;
        builder->backed[a / 3] = true;
        for (uint32_t j = i + 1; j < count && builder->mesh.twins[a] == NO_INDEX; j++) {
            uint32_t b = run[j].edge;
            if (builder->mesh.twins[b] == NO_INDEX && builder->ends[a] != builder->ends[b] &&
                !lie_back_to_back(builder, a, b))
                pair(builder, a, b);
        }
    }
}

/* `run` holds every half-edge between two points. */
static void pair_run(struct connector *connector, const struct filed_edge *run, uint32_t count) {
    struct mesh_builder *builder = connector->builder;
    if (count == 1) {
        builder->mesh.boundary_edges++;
        return;
    }
    if (count <= MOST_FACES_PAIRED &&
        (count > 2 || look_different(builder, run[0].edge, run[1].edge)) &&
        is_double_faced(builder, run, count)) {
        pair_each_side(builder, run, count);
        return;
    }
    reject_copies(connector, run, count);
    for (uint32_t i = 0; count > 2 && i < count; i++)
        builder->non_manifold[builder->ends[run[i].edge]] = true;
    if (count == 2)
        pair(builder, run[0].edge, run[1].edge);
    else if (count <= MOST_FACES_PAIRED)
        while (pair_best_two(builder, run, count))
            task_spend(builder->task, 100);
}

static int compare_filed(const void *a, const void *b) {
    const struct filed_edge *left = a, *right = b;
    if (left->higher != right->higher)
        return left->higher < right->higher ? -1 : 1;
    return left->edge < right->edge ? -1 : 1;
}

static void pair_bucket(struct connector *connector, struct filed_edge *bucket, uint32_t count) {
    if (count > 32)
        qsort(bucket, count, sizeof *bucket, compare_filed);
    for (uint32_t i = 1; count <= 32 && i < count; i++) {
        struct filed_edge moving = bucket[i];
        uint32_t j = i;
        for (; j > 0 && bucket[j - 1].higher > moving.higher; j--)
            bucket[j] = bucket[j - 1];
        bucket[j] = moving;
    }
    for (uint32_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && bucket[end].higher == bucket[first].higher;)
            end++;
        pair_run(connector, bucket + first, end - first);
    }
    task_spend(connector->builder->task, 4 * count);
}

static void pair_edges(struct connector *connector) {
    struct mesh_builder *builder = connector->builder;
    struct mesh *mesh = &builder->mesh;
    uint32_t edge_count = 3 * mesh->face_count;
    uint32_t *starts = task_zeroed(builder->task, mesh->point_count + 2, sizeof *starts);
    struct filed_edge *filed = task_alloc(builder->task, edge_count, sizeof *filed);
    for (uint32_t edge = 0; edge < edge_count; edge++) {
        uint32_t a = builder->ends[edge], b = builder->ends[next_half_edge(edge)];
        starts[(a < b ? a : b) + 2]++;
    }
    for (uint32_t point = 0; point < mesh->point_count; point++)
        starts[point + 2] += starts[point + 1];
    for (uint32_t edge = 0; edge < edge_count; edge++) {
        uint32_t a = builder->ends[edge], b = builder->ends[next_half_edge(edge)];
        filed[starts[(a < b ? a : b) + 1]++] = (struct filed_edge){a < b ? b : a, edge};
    }
    pool_free(mesh->twins);
    mesh->twins = task_unset_indices(builder->task, edge_count);
    mesh->boundary_edges = 0;
    pool_free(builder->backed);
    builder->backed = task_zeroed(builder->task, mesh->face_count, sizeof *builder->backed);
    pool_free(builder->non_manifold);
    builder->non_manifold = task_zeroed(builder->task, mesh->point_count, 1);
    for (uint32_t point = 0; point < mesh->point_count; point++)
        pair_bucket(connector, filed + starts[point], starts[point + 1] - starts[point]);
    pool_free(starts);
    pool_free(filed);
}

uint32_t sliver_base(const struct mesh_builder *builder, uint32_t face, float area) {
    bool filler = builder->fillers && builder->fillers[face];
    if (!filler && area > PREPARE.sliver_height) /* no edge in the unit sphere is longer than 2 */
        return NO_INDEX;
    uint32_t base = longest_edge(builder, face);
    float length = edge_length(builder, base);
    bool thin = 2 * area <= length * lesser(PREPARE.sliver_height, PREPARE.sliver_aspect * length);
    return thin || filler ? base : NO_INDEX;
}

/* A sliver with a neighbour all round seals a T-junction; any other would only be a stray line. */
static void reject_loose_slivers(struct connector *connector) {
    const struct mesh_builder *builder = connector->builder;
    for (uint32_t face = 0; face < builder->mesh.face_count; face++) {
        const uint32_t *twins = &builder->mesh.twins[3 * face];
        if (twins[0] != NO_INDEX && twins[1] != NO_INDEX && twins[2] != NO_INDEX)
            continue;
        if (sliver_base(builder, face, length3(face_cross(builder, face)) / 2) != NO_INDEX)
            reject(connector, 3 * face);
    }
}

/* Pairs the half-edges and mends what that shows. False if it changed nothing. */
static bool pair_and_mend(struct mesh_builder *builder, bool first) {
    struct connector connector = {builder, task_zeroed(builder->task, builder->mesh.face_count, 1),
                                  false};
    pair_edges(&connector);
    bool changed = first && close_cracks(builder);
    if (!changed && !connector.any_unwanted)
        reject_loose_slivers(&connector);
    changed |= connector.any_unwanted;
    if (changed)
        drop_faces(builder, connector.unwanted);
    pool_free(connector.unwanted);
    return changed || (!builder->fillers && fill_cracks(builder));
}

void pair_half_edges(struct mesh_builder *builder) {
    for (int round = 1; round < PREPARE.most_pairing_rounds; round++)
        if (!pair_and_mend(builder, round == 1))
            return;
    struct connector connector = {builder, task_zeroed(builder->task, builder->mesh.face_count, 1),
                                  false};
    pair_edges(&connector);
    pool_free(connector.unwanted);
}
