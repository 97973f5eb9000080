/* Faces are tested by the intervals that they cut from their planes' common line (Möller, 1997). */
#include "renderer/prepare/intersections/intersect.h"

#include <string.h>

#include "renderer/prepare/intersections/near_faces.h"

enum { MOST_LINES = 1 << 21 };
/* In radii. Lines this long in all would cover the model many times over in any picture. */
static const double MOST_LENGTH = 20000;

/* There are two, and each has its share of the limits. */
struct search {
    const struct mesh *mesh;
    LIST(struct intersection) lines, folds;
    float *self_crossings; /* by shell: their length */
    double length;         /* of all that are found */
};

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
    search->length += length;
    if (itself && depth > PREPARE.inverting_depth)
        search->self_crossings[shell - mesh->shells] += length;
    struct intersection found = {line, {a, b}};
    if (itself && shell->class != SURFACE_MACHINED)
        LIST_ADD(task, search->folds, found);
    else
        LIST_ADD(task, search->lines, found);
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
    lane_ints may = (relation.cosine <= PREPARE.flush_cosine) &
                    (relation.cosine >= -PREPARE.flush_cosine) &
                    (((shared == 0) & (across == 2)) | ((shared == 2) & ~paired));
    return lane_bits(&may);
}

SIMD_CLONES static bool test_face(struct task *task, void *context, const struct face_cell *cell,
                                  const struct face_block *block, int lane) {
    struct search *search = context;
    for (const struct face_block *other = block; other < cell->blocks + cell->block_count;
         other++) {
        unsigned near = faces_overlapping(block, lane, other);
        for (near = near ? near & faces_that_may_cross(search->mesh, block, lane, other) : 0; near;
             near &= near - 1)
            test_pair(task, search, block->faces[lane], other->faces[__builtin_ctz(near)], cell);
    }
    return search->lines.count + search->folds.count < MOST_LINES / 2 &&
           search->length <= MOST_LENGTH / 2;
}

/* A scan's stray triangles cross their neighbours, and turn nothing inside out that could be seen.
 */
static bool crosses_itself(const struct search search[2], uint32_t number) {
    const struct shell *shell = &search->mesh->shells[number];
    return search[0].self_crossings[number] + search[1].self_crossings[number] >
           (shell->class == SURFACE_SCAN ? PREPARE.scan_crossing_share * shell->diameter : 0);
}

static struct intersections *gather_lines(struct task *task, const struct search both[2],
                                          bool complete) {
    size_t first_fold = both[0].lines.count + both[1].lines.count,
           count = first_fold + both[0].folds.count + both[1].folds.count;
    struct intersections head = {count, first_fold, 0, !complete};
    for (uint32_t i = 0; i < both->mesh->shell_count; i++)
        head.shell_count = crosses_itself(both, i) ? both->mesh->shell_count : head.shell_count;
    struct intersections *found = task_alloc_lasting(task, intersections_size(&head));
    *found = head;
    for (uint32_t i = 0; i < head.shell_count; i++)
        ((bool *)(found->lines + count))[i] = crosses_itself(both, i);
    found->count = 0;
    for (int i = 0; i < 4; i++) {
        const struct search *search = &both[i % 2];
        struct intersection *lines = i < 2 ? search->lines.items : search->folds.items;
        size_t more = i < 2 ? search->lines.count : search->folds.count;
        if (lines)
            memcpy(found->lines + found->count, lines, more * sizeof *lines);
        found->count += more;
        pool_free(lines);
    }
    return found;
}

struct intersections *mesh_intersect(struct task *task, const struct mesh *mesh) {
    struct search *both = task_alloc(task, 2, sizeof *both);
    for (int i = 0; i < 2; i++)
        both[i] = (struct search){mesh, .self_crossings =
                                            task_zeroed(task, mesh->shell_count, sizeof(float))};
    bool complete = near_faces_visit(
        task, (struct near_search){
                  mesh, 2 * PREPARE.touch_distance, false, test_face, {&both[0], &both[1]}});
    struct intersections *found = gather_lines(task, both, complete);
    pool_free(both[0].self_crossings);
    pool_free(both[1].self_crossings);
    pool_free(both);
    return found;
}
