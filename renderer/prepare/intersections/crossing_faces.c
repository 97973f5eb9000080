/* Faces are tested by the intervals that they cut from their planes' common line (Möller, 1997). */
#include "renderer/prepare/intersections/crossing_faces.h"

#include <string.h>

#include "renderer/prepare/intersections/near_faces.h"

enum { MOST_LINES = 1 << 21 };
/* In radii. Lines this long in all would cover the model many times over in any picture. */
static const double MOST_LENGTH = 20000;

/* A stretch along which a shell goes through itself deeply enough to turn inside out. */
struct inversion {
    uint32_t shell;
    float length;
};

/* What one share of the cells has found. */
struct search {
    const struct mesh *mesh;
    struct crossings found;
    LIST(struct inversion) inversions;
};

void crossings_add(struct task *task, struct crossings *crossings, struct intersection line,
                   bool is_fold) {
    crossings->length += length3(sub3(line.line.ends[1], line.line.ends[0]));
    if (crossings->lines.count + crossings->folds.count >= MOST_LINES ||
        crossings->length > MOST_LENGTH)
        crossings->incomplete = true;
    else if (is_fold)
        LIST_ADD(task, crossings->folds, line);
    else
        LIST_ADD(task, crossings->lines, line);
}

void crossings_finish(struct crossings *crossings) {
    pool_free(crossings->lines.items);
    pool_free(crossings->folds.items);
    pool_free(crossings->self_crossing);
}

/* The stretch of a face that lies in a plane. */
static bool cut_face(const struct mesh *mesh, uint32_t face, const struct plane *plane,
                     struct line3 *cut) {
    struct vec3 corners[3];
    float heights[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = mesh->positions[mesh->indices[3 * face + i]];
        heights[i] = dot3(plane->normal, corners[i]) - plane->offset + PREPARE.touch_distance;
    }
    int found = 0;
    for (int i = 0; i < 3 && found < 2; i++) {
        int j = (i + 1) % 3;
        if ((heights[i] < 0) == (heights[j] < 0))
            continue;
        /* Always from the lower end, so that both faces on an edge get the same point. */
        int low = heights[i] < 0 ? i : j, high = i + j - low;
        cut->ends[found++] =
            mix3(corners[low], corners[high], heights[low] / (heights[low] - heights[high]));
    }
    return found == 2;
}

/* A bit for each corner of `a` that is a point of `b`. */
static unsigned shared_corners(const struct mesh *mesh, uint32_t a, uint32_t b) {
    unsigned shared = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            shared |=
                (mesh->points[mesh->indices[3 * a + i]] == mesh->points[mesh->indices[3 * b + j]])
                << i;
    return shared;
}

static void orient_along(struct line3 *line, struct vec3 direction) {
    if (dot3(line->ends[0], direction) > dot3(line->ends[1], direction))
        *line = (struct line3){{line->ends[1], line->ends[0]}};
}

static bool cross_in_the_middle(const struct mesh *mesh, uint32_t a, uint32_t b,
                                struct line3 *line) {
    const struct plane *plane_a = &mesh->planes[a], *plane_b = &mesh->planes[b];
    struct line3 cut_a, cut_b;
    if (!cut_face(mesh, a, plane_b, &cut_a) || !cut_face(mesh, b, plane_a, &cut_b))
        return false;
    struct vec3 along = unit3(cross3(plane_a->normal, plane_b->normal));
    orient_along(&cut_a, along);
    orient_along(&cut_b, along);
    *line = (struct line3){{
        dot3(cut_a.ends[0], along) > dot3(cut_b.ends[0], along) ? cut_a.ends[0] : cut_b.ends[0],
        dot3(cut_a.ends[1], along) < dot3(cut_b.ends[1], along) ? cut_a.ends[1] : cut_b.ends[1],
    }};
    return dot3(sub3(line->ends[1], line->ends[0]), along) > 4 * PREPARE.touch_distance;
}

/* Two smooth sheets may cross exactly along an edge of both, which welding has made one. */
static bool cross_along_an_edge(const struct mesh *mesh, uint32_t a, uint32_t b, unsigned shared,
                                struct line3 *line) {
    if (__builtin_popcount(shared) != 2)
        return false;
    uint32_t edge = 3 * a + (shared == 3 ? 0 : shared == 6 ? 1 : 2), twin = mesh->twins[edge];
    *line = mesh_edge_line(mesh, edge);
    return twin != NO_INDEX && twin / 3 != b && !(mesh->edge_flags[edge] & EDGE_CREASE);
}

/* How far a face reaches to both sides of a plane; with its neighbour, if their edge is in it. */
static float depth_through(const struct mesh *mesh, uint32_t face, const struct plane *plane) {
    float heights[3], low = 0, high = 0;
    for (int i = 0; i < 3; i++)
        heights[i] =
            dot3(plane->normal, mesh->positions[mesh->indices[3 * face + i]]) - plane->offset;
    for (int i = 0; i < 3; i++) {
        uint32_t twin = mesh->twins[3 * face + i];
        float beyond = 0;
        if (twin != NO_INDEX &&
            greater(fabsf(heights[i]), fabsf(heights[(i + 1) % 3])) < PREPARE.crack_width)
            beyond = dot3(plane->normal, mesh->positions[mesh->indices[previous_half_edge(twin)]]) -
                     plane->offset;
        low = lesser(low, lesser(heights[i], beyond));
        high = greater(high, greater(heights[i], beyond));
    }
    return lesser(-low, high);
}

static void test_pair(struct task *task, struct search *search, uint32_t a, uint32_t b,
                      const struct face_cell *cell) {
    const struct mesh *mesh = search->mesh;
    float alike = dot3(mesh->planes[a].normal, mesh->planes[b].normal);
    if (mesh->slivers[a] || mesh->slivers[b] ||
        (alike > PREPARE.same_sheet_cosine &&
         mesh->regions[mesh->indices[3 * a]] == mesh->regions[mesh->indices[3 * b]]))
        return;
    unsigned shared = shared_corners(mesh, a, b);
    struct line3 line;
    if (!(shared ? cross_along_an_edge(mesh, a, b, shared, &line)
                 : cross_in_the_middle(mesh, a, b, &line)) ||
        !face_cell_holds(cell, mix3(line.ends[0], line.ends[1], 0.5f)))
        return;
    const struct shell *shell = mesh_shell_of_face(mesh, a);
    bool itself = shell == mesh_shell_of_face(mesh, b);
    float length = length3(sub3(line.ends[1], line.ends[0]));
    float depth = itself ? lesser(depth_through(mesh, a, &mesh->planes[b]),
                                  depth_through(mesh, b, &mesh->planes[a]))
                         : INFINITY;
    /* A shell touches itself at every T-junction, along an edge that is drawn anyway. */
    if (depth < PREPARE.touch_distance)
        return;
    if (itself && depth > PREPARE.inverting_depth)
        LIST_ADD(task, search->inversions, (struct inversion){shell - mesh->shells, length});
    crossings_add(task, &search->found, (struct intersection){line, {a, b}},
                  itself && shell->class != SURFACE_MACHINED);
}

/* As lane_bits: the faces that are not flush with this one, and either share an edge with it that
 * is not paired, or share no point and lie across its plane as it does across theirs. */
INLINE unsigned faces_that_may_cross(const struct mesh *mesh, const struct face_block *block,
                                     int lane, const struct face_block *other) {
    struct face_relation relation;
    relate_faces(block, lane, other, &relation);
    lane_ints across = {0}, paired = {0}, shared = {0};
    for (int way = 0; way < 2; way++)
        across -= (relation.low[way] + PREPARE.touch_distance < 0) &
                  (relation.high[way] + PREPARE.touch_distance >= 0);
    for (int i = 0; i < 3; i++) {
        int32_t point = block->points[i][lane];
        shared -=
            (other->points[0] == point) | (other->points[1] == point) | (other->points[2] == point);
        paired |= other->faces == (int32_t)(mesh->twins[3 * block->faces[lane] + i] / 3);
    }
    lane_ints may = (other->labels != block->labels[lane]) &
                    (relation.cosine <= PREPARE.flush_cosine) &
                    (relation.cosine >= -PREPARE.flush_cosine) &
                    (((shared == 0) & (across == 2)) | ((shared == 2) & ~paired));
    return lane_bits(&may);
}

SIMD_CLONES static bool test_face(struct task *task, void *context, const struct face_cell *cell,
                                  const struct face_block *block, int lane) {
    struct search *search = (struct search *)context + cell->share;
    for (const struct face_block *other = block; other < cell->blocks + cell->block_count;
         other++) {
        unsigned near = faces_overlapping(block, lane, other);
        for (near = near ? near & faces_that_may_cross(search->mesh, block, lane, other) : 0; near;
             near &= near - 1)
            test_pair(task, search, block->faces[lane], other->faces[__builtin_ctz(near)], cell);
    }
    return search->found.lines.count + search->found.folds.count < MOST_LINES / 4 &&
           search->found.length <= MOST_LENGTH / 4;
}

/* A scan's stray triangles cross their neighbours, and turn nothing inside out that could be seen.
 */
static bool *find_self_crossing(struct task *task, const struct search shares[NEAR_SHARES]) {
    const struct mesh *mesh = shares->mesh;
    float *lengths = NULL;
    bool *crossing = NULL;
    for (const struct search *share = shares; share < shares + NEAR_SHARES; share++)
        for (size_t i = 0; i < share->inversions.count; i++) {
            uint32_t number = share->inversions.items[i].shell;
            const struct shell *shell = &mesh->shells[number];
            lengths = lengths ? lengths : task_zeroed(task, mesh->shell_count, sizeof *lengths);
            if ((lengths[number] += share->inversions.items[i].length) <=
                (shell->class == SURFACE_SCAN ? PREPARE.scan_crossing_share * shell->diameter : 0))
                continue;
            crossing = crossing ? crossing : task_zeroed(task, mesh->shell_count, sizeof *crossing);
            crossing[number] = true;
        }
    pool_free(lengths);
    return crossing;
}

static struct crossings search_for(struct task *task, struct near_search request) {
    struct search shares[NEAR_SHARES];
    for (int i = 0; i < NEAR_SHARES; i++)
        shares[i] = (struct search){.mesh = request.mesh};
    request.margin = 2 * PREPARE.touch_distance;
    request.visit = test_face;
    request.context = shares;
    struct crossings all = {.incomplete = !near_faces_visit(task, request)};
    all.self_crossing = find_self_crossing(task, shares);
    for (struct search *share = shares; share < shares + NEAR_SHARES; share++) {
        for (size_t i = 0; i < share->found.lines.count; i++)
            crossings_add(task, &all, share->found.lines.items[i], false);
        for (size_t i = 0; i < share->found.folds.count; i++)
            crossings_add(task, &all, share->found.folds.items[i], true);
        crossings_finish(&share->found);
        pool_free(share->inversions.items);
    }
    return all;
}

struct crossings crossings_within(struct task *task, const struct mesh *mesh, double effort) {
    return search_for(task, (struct near_search){mesh, .effort = effort});
}

struct crossings crossings_between(struct task *task, const struct mesh *mesh,
                                   const uint32_t *faces, uint32_t count, const uint32_t *labels) {
    return search_for(task, (struct near_search){mesh, .effort = 1, .faces = faces,
                                                 .labels = labels, .face_count = count});
}
