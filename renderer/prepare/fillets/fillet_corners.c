#include "renderer/prepare/fillets/fillet_corners.h"

#include <stdlib.h>

#include "renderer/base/sets.h"
#include "renderer/mesh/section_walk.h"

struct joiner {
    struct task *task;
    const struct mesh *mesh;
    fillet_line_list *lines;
};

/* The ends that meet at one corner: Σ (I − h hᵀ), Σ (I − h hᵀ) p and Σ p, for headings h. */
struct corner {
    struct vec3 rows[3], right, sum;
    float count;
};

static int compare_ends(const void *a, const void *b) {
    const struct fillet_end *left = a, *right = b;
    if (left->at.x != right->at.x)
        return left->at.x < right->at.x ? -1 : 1;
    return (left->line > right->line) - (left->line < right->line);
}

static uint32_t region_of(const struct joiner *joiner, const struct fillet_end *end) {
    return joiner->mesh->regions[joiner->mesh->indices[3 * joiner->lines->items[end->line].face]];
}

static float reach_of(const struct joiner *joiner, const struct fillet_end *end) {
    return FILLETS.reach * joiner->lines->items[end->line].width;
}

/* Each must lie within 70° of straight ahead of the other: parallel fillets end side by side. */
static bool head_for_each_other(const struct joiner *joiner, const struct fillet_end *a,
                                const struct fillet_end *b) {
    struct vec3 gap = sub3(b->at, a->at);
    float distance = length3(gap);
    return distance < lesser(reach_of(joiner, a), reach_of(joiner, b)) &&
           dot3(gap, a->heading) >= 0.34f * distance &&
           -dot3(gap, b->heading) >= 0.34f * distance &&
           region_of(joiner, a) == region_of(joiner, b);
}

static void add_to_corner(struct corner *corner, const struct fillet_end *end) {
    for (int i = 0; i < 3; i++) {
        struct vec3 unit = {i == 0, i == 1, i == 2};
        corner->rows[i] =
            add3(corner->rows[i], add_scaled3(unit, end->heading, -component3(end->heading, i)));
    }
    corner->right =
        add3(corner->right, add_scaled3(end->at, end->heading, -dot3(end->heading, end->at)));
    corner->sum = add3(corner->sum, end->at);
    corner->count++;
}

/*
 * The point nearest to all the ends' tangents lies outside a ball-shaped blend, by about as much as
 * their centroid lies inside; so this is halfway between. The damping settles tangents in one line.
 */
static struct vec3 centre_of(const struct corner *corner) {
    const float damping = 0.1f;
    struct vec3 centroid = scale3(corner->sum, 1 / corner->count), rows[3];
    struct vec3 right = sub3(corner->right, (struct vec3){dot3(corner->rows[0], centroid),
                                                          dot3(corner->rows[1], centroid),
                                                          dot3(corner->rows[2], centroid)});
    for (int i = 0; i < 3; i++)
        rows[i] = add_scaled3(corner->rows[i], (struct vec3){i == 0, i == 1, i == 2}, damping);
    struct vec3 solution = {0};
    for (int i = 0; i < 3; i++)
        solution = add_scaled3(solution, cross3(rows[(i + 1) % 3], rows[(i + 2) % 3]),
                               component3(right, i));
    return add_scaled3(centroid, solution, 0.5f / dot3(rows[0], cross3(rows[1], rows[2])));
}

/* By a parabola that leaves along the end's heading. */
static void extend_to(const struct joiner *joiner, struct fillet_end *end, struct vec3 target) {
    enum { PIECES = 4 };
    struct fillet_line line = joiner->lines->items[end->line];
    struct vec3 control = add_scaled3(end->at, end->heading, length3(sub3(target, end->at)) / 2);
    line.clearance = FILLETS.corner_clearance * line.width;
    line.line.ends[1] = end->at;
    end->met = true;
    for (int i = 1; i <= PIECES; i++) {
        float t = (float)i / PIECES;
        line.line = (struct line3){
            {line.line.ends[1], mix3(mix3(end->at, control, t), mix3(control, target, t), t)}};
        LIST_ADD(joiner->task, *joiner->lines, line);
    }
}

/* Where the fillet runs into the side of another, or up to a crease. */
static void extend_ahead(const struct joiner *joiner, struct fillet_end *end,
                         const uint32_t *line_of_face) {
    uint32_t face = joiner->lines->items[end->line].face;
    struct vec3 axis = unit3(cross3(joiner->mesh->planes[face].normal, end->heading));
    struct section_walk walk = section_walk_from(mesh_surface(joiner->mesh), face, end->at, axis);
    while (walk.steps < FILLETS.most_steps) {
        bool more = section_walk_step(&walk);
        if (walk.length > reach_of(joiner, end))
            return;
        if (!more) {
            if (walk.steps > 0)
                extend_to(joiner, end, walk.at);
            return;
        }
        if (line_of_face[walk.face] == NO_INDEX)
            continue;
        const struct vec3 *other = joiner->lines->items[line_of_face[walk.face]].line.ends;
        float from = dot3(axis, other[0]) - walk.offset, to = dot3(axis, other[1]) - walk.offset;
        struct vec3 meeting = mix3(other[0], other[1], clamp(from / (from - to), 0, 1));
        if (from * to <= 0 && length3(sub3(meeting, end->at)) < reach_of(joiner, end)) {
            extend_to(joiner, end, meeting);
            return;
        }
    }
}

void join_fillet_ends(struct task *task, const struct mesh *mesh, const uint32_t *line_of_face,
                      struct fillet_end *ends, size_t count, fillet_line_list *lines) {
    struct joiner joiner = {task, mesh, lines};
    qsort(ends, count, sizeof *ends, compare_ends);
    uint32_t *sets = sets_create(task, count);
    for (size_t i = 0; i < count; i++)
        for (size_t j = i + 1;
             j < count && ends[j].at.x < ends[i].at.x + reach_of(&joiner, &ends[i]); j++) {
            if (head_for_each_other(&joiner, &ends[i], &ends[j]))
                sets_join(sets, i, j);
            task_spend(task, 4);
        }
    struct corner *corners = task_zeroed(task, sets_number(sets, count), sizeof *corners);
    for (size_t i = 0; i < count; i++)
        add_to_corner(&corners[sets[i]], &ends[i]);
    for (size_t i = 0; i < count; i++) {
        struct vec3 centre = centre_of(&corners[sets[i]]);
        if (corners[sets[i]].count > 1 &&
            length3(sub3(centre, ends[i].at)) < reach_of(&joiner, &ends[i]))
            extend_to(&joiner, &ends[i], centre);
        else
            extend_ahead(&joiner, &ends[i], line_of_face);
    }
    pool_free(sets);
    pool_free(corners);
}
