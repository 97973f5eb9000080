/*
 * Half-edge collapses (Kobbelt, Campen and Seidel, "A general framework for mesh decimation",
 * 1998): a point merges into a neighbour, so every vertex that is left is one of the original's. A
 * point on a line moves only along it, and one where lines meet stays. The changes to a face seldom
 * peak at one place, so their costs add in quadrature. The cheapest collapses go first, in passes.
 */
#include "renderer/prepare/detail/decimate.h"

#include "renderer/prepare/detail/clearance.h"
#include "renderer/prepare/detail/decimation.h"

enum { MOST_SPOKES = 32, MOST_TRIES = 3 };

struct point_state {
    uint32_t spoke; /* a half-edge that starts there; NO_INDEX if it must stay, or has gone */
    uint32_t mark;
    int next_pass; /* the first in which it is worth trying */
};

struct decimator {
    struct decimation work;
    struct point_state *points;
    uint32_t mark;
    int pass;
};

/* The half-edges that start at a point, in turn round it. */
struct fan {
    uint32_t spokes[MOST_SPOKES];
    int count;
};

/* The point of a fan merges into the far end of its first spoke. */
struct collapse {
    struct fan fan;
    int turn;             /* the spoke along which its line carries on; else the count of spokes */
    uint32_t vertices[2]; /* that the corners get: before that spoke, and from it on */
    float spent[MOST_SPOKES];
};

static uint32_t point_at(const struct decimation *work, uint32_t corner) {
    return work->mesh->points[work->indices[corner]];
}

static struct vec3 position_at(const struct decimation *work, uint32_t corner) {
    return work->mesh->positions[work->indices[corner]];
}

/* False if it is open, or too large. */
static bool find_fan(const struct decimation *work, uint32_t first, struct fan *fan) {
    fan->count = 0;
    uint32_t spoke = first;
    do {
        fan->spokes[fan->count++] = spoke;
        spoke = work->twins[previous_half_edge(spoke)];
    } while (spoke != first && spoke != NO_INDEX && fan->count < MOST_SPOKES);
    return spoke == first && fan->count > 2;
}

/* The two points may share no neighbour but those beside their edge (Dey and others, 1999). */
static bool keeps_topology(struct decimator *decimator, const struct fan *fan) {
    const struct decimation *work = &decimator->work;
    uint32_t mark = ++decimator->mark, first = work->twins[fan->spokes[0]], spoke = first;
    for (int i = 2; i < fan->count - 1; i++)
        decimator->points[point_at(work, next_half_edge(fan->spokes[i]))].mark = mark;
    for (int count = 1; count <= 2 * MOST_SPOKES; count++) {
        if (decimator->points[point_at(work, next_half_edge(spoke))].mark == mark)
            return false;
        spoke = work->twins[previous_half_edge(spoke)];
        if (spoke == first)
            return count + fan->count > 6;
        if (spoke == NO_INDEX || point_at(work, spoke) != point_at(work, first))
            return false;
    }
    return false;
}

/* How far the point lies from its line once that is straight. INFINITY if two lines would merge. */
static float line_cost(const struct decimation *work, const struct collapse *collapse) {
    const struct fan *fan = &collapse->fan;
    if (collapse->turn == fan->count)
        return 0;
    if ((collapse->turn == 1 && work->edge_flags[next_half_edge(fan->spokes[0])]) ||
        (collapse->turn == fan->count - 1 &&
         work->edge_flags[next_half_edge(fan->spokes[collapse->turn])]))
        return INFINITY;
    struct vec3 at = position_at(work, fan->spokes[0]),
                from = position_at(work, next_half_edge(fan->spokes[0])),
                along = sub3(position_at(work, next_half_edge(fan->spokes[collapse->turn])), from);
    float t = clamp(dot3(sub3(at, from), along) / (dot3(along, along) + 1e-20f), 0, 1);
    return length3(sub3(at, add_scaled3(from, along, t))) / work->error;
}

/* The most that it costs any face, as far as needed to tell that it passes `limit`. */
static float price_collapse(const struct decimation *work, struct collapse *collapse, float limit) {
    const struct fan *fan = &collapse->fan;
    float line = line_cost(work, collapse), most = line,
          inherited = greater(work->spent[fan->spokes[0] / 3],
                              work->spent[fan->spokes[fan->count - 1] / 3]);
    for (int i = 1; i < fan->count - 1 && most <= limit; i++) {
        float cost =
            greater(line, corner_move_cost(work, fan->spokes[i],
                                           collapse->vertices[i >= collapse->turn], limit));
        collapse->spent[i] = greater(work->spent[fan->spokes[i] / 3], inherited) + cost * cost;
        most = collapse->spent[i] <= 1 ? greater(most, cost) : INFINITY;
    }
    return most;
}

/* Pairs what lay beyond two half-edges of a face that goes. */
static void close_gap(struct decimator *decimator, uint32_t outer, uint32_t spoke) {
    struct decimation *work = &decimator->work;
    uint32_t beyond = work->twins[outer], inner = work->twins[spoke];
    work->twins[inner] = beyond;
    work->twins[beyond] = inner;
    work->merged_into[spoke / 3] = (work->edge_flags[inner] ? beyond : inner) / 3;
    work->edge_flags[inner] = work->edge_flags[beyond] |= work->edge_flags[inner];
    for (int i = 0; i < 2; i++) {
        uint32_t edge = i ? inner : beyond;
        struct point_state *point = &decimator->points[point_at(work, edge)];
        point->spoke = point->spoke == NO_INDEX ? NO_INDEX : edge;
    }
}

static void make_collapse(struct decimator *decimator, const struct collapse *collapse) {
    struct decimation *work = &decimator->work;
    const struct fan *fan = &collapse->fan;
    uint32_t first = fan->spokes[0], last = fan->spokes[fan->count - 1];
    decimator->points[point_at(work, first)].spoke = NO_INDEX;
    /* Its neighbours wait for the next pass, which keeps the faces even. */
    for (int i = 0; i < fan->count; i++)
        decimator->points[point_at(work, next_half_edge(fan->spokes[i]))].next_pass =
            decimator->pass + 1;
    for (int i = 1; i < fan->count - 1; i++) {
        work->indices[fan->spokes[i]] = collapse->vertices[i >= collapse->turn];
        work->spent[fan->spokes[i] / 3] = collapse->spent[i];
    }
    close_gap(decimator, next_half_edge(first), previous_half_edge(first));
    close_gap(decimator, next_half_edge(last), last);
}

static void start_collapse(const struct decimation *work, const struct fan *fan, int along,
                           struct collapse *collapse) {
    collapse->turn = collapse->fan.count = fan->count;
    for (int i = 0, from = along; i < fan->count;
         i++, from = from + 1 < fan->count ? from + 1 : 0) {
        collapse->fan.spokes[i] = fan->spokes[from];
        collapse->turn = i && work->edge_flags[fan->spokes[from]] ? i : collapse->turn;
    }
    collapse->vertices[0] = work->indices[next_half_edge(fan->spokes[along])];
    collapse->vertices[1] = work->indices[work->twins[fan->spokes[along]]];
}

/* The squared length of each spoke, or INFINITY if the point may not move along it. */
static void measure_spokes(const struct decimation *work, const struct fan *fan, float *lengths) {
    int lines = 0;
    uint8_t differing = 0;
    for (int i = 0; i < fan->count; i++) {
        lines += work->edge_flags[fan->spokes[i]] != 0;
        differing ^= work->edge_flags[fan->spokes[i]];
    }
    struct vec3 at = position_at(work, fan->spokes[0]);
    for (int i = 0; i < fan->count; i++) {
        struct vec3 along = sub3(position_at(work, next_half_edge(fan->spokes[i])), at);
        bool may = lines == 0 || (lines == 2 && !differing && work->edge_flags[fan->spokes[i]]);
        lengths[i] = may ? dot3(along, along) : INFINITY;
    }
}

static float limit_of_pass(int pass) {
    return lesser(DECIMATION.first_limit * (float)(1 << pass), 1);
}

/* Tries its shortest spokes. If none will do, it waits for a pass that allows the cheapest. */
static void try_point(struct decimator *decimator, struct point_state *point) {
    const struct decimation *work = &decimator->work;
    struct fan fan;
    struct collapse collapse;
    float lengths[MOST_SPOKES], limit = limit_of_pass(decimator->pass), least = INFINITY;
    int tries = find_fan(work, point->spoke, &fan) ? MOST_TRIES : 0;
    measure_spokes(work, &fan, lengths);
    for (; tries > 0; tries--) {
        int shortest = 0;
        for (int i = 1; i < fan.count; i++)
            shortest = lengths[i] < lengths[shortest] ? i : shortest;
        if (isinf(lengths[shortest]))
            break;
        lengths[shortest] = INFINITY;
        start_collapse(work, &fan, shortest, &collapse);
        float cost = price_collapse(work, &collapse, limit);
        task_spend(work->task, 100);
        if (cost <= limit && keeps_topology(decimator, &collapse.fan)) {
            make_collapse(decimator, &collapse);
            return;
        }
        least = cost > limit ? lesser(least, cost) : least;
    }
    while (point->next_pass < DECIMATION.passes && limit_of_pass(point->next_pass) < least)
        point->next_pass++;
}

/* A point may move if it is on a machined shell, and one closed fan holds all of its corners. */
static void find_free_points(struct decimator *decimator) {
    const struct decimation *work = &decimator->work;
    const struct mesh *mesh = work->mesh;
    uint32_t *corners = task_zeroed(work->task, mesh->point_count, sizeof *corners);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t point = point_at(work, edge), twin = work->twins[edge];
        decimator->points[point].spoke = edge;
        corners[point] += twin != NO_INDEX && point_at(work, twin) != point ? 1 : MOST_SPOKES + 1;
    }
    for (uint32_t number = 0; number < mesh->point_count; number++) {
        struct point_state *point = &decimator->points[number];
        struct fan fan;
        if (!corners[number] ||
            mesh_shell_of_face(mesh, point->spoke / 3)->class != SURFACE_MACHINED ||
            !find_fan(work, point->spoke, &fan) || (uint32_t)fan.count != corners[number])
            point->spoke = NO_INDEX;
        task_spend(work->task, 20);
    }
    pool_free(corners);
}

static bool uvs_differ(const struct mesh *mesh, uint32_t corner, uint32_t other) {
    struct vec2 a = mesh->uvs[mesh->indices[corner]], b = mesh->uvs[mesh->indices[other]];
    return a.x != b.x || a.y != b.y;
}

static void flag_borders(struct decimation *work) {
    const struct mesh *mesh = work->mesh;
    for (const struct group *group = mesh->groups; group < mesh->groups + mesh->group_count;
         group++)
        for (uint32_t edge = 3 * group->first; edge < 3 * (group->first + group->count); edge++) {
            uint32_t twin = mesh->twins[edge];
            if (twin != NO_INDEX && (twin / 3 - group->first >= group->count ||
                                     (mesh->uvs && (uvs_differ(mesh, edge, next_half_edge(twin)) ||
                                                    uvs_differ(mesh, next_half_edge(edge), twin)))))
                work->edge_flags[edge] |= EDGE_BORDER;
        }
}

/* A face may go less than half of the way to another, so that labels and thin walls are not
 * pierced. */
static float *spend_on_contacts(struct task *task, const struct mesh *mesh,
                                const struct intersections *intersections, float error) {
    float *spent = mesh_clearances(task, mesh, DECIMATION.clearance * error);
    for (size_t i = 0; i < intersections->count; i++)
        spent[intersections->lines[i].faces[0]] = spent[intersections->lines[i].faces[1]] = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        float share = greater(spent[face] / (DECIMATION.clearance * error), DECIMATION.least_share);
        spent[face] = 1 - share * share;
    }
    return spent;
}

struct mesh *mesh_decimate(struct task *task, const struct mesh *mesh,
                           const struct intersections *intersections, float error) {
    uint32_t faces = mesh->face_count;
    struct decimator decimator = {
        .work = {task, mesh, error, .spent = spend_on_contacts(task, mesh, intersections, error)}};
    struct decimation *work = &decimator.work;
    work->indices = task_copy(task, mesh->indices, faces, 3 * sizeof *mesh->indices);
    work->twins = task_copy(task, mesh->twins, faces, 3 * sizeof *mesh->twins);
    work->edge_flags = task_copy(task, mesh->edge_flags, faces, 3);
    work->merged_into = task_unset_indices(task, faces);
    decimator.points = task_zeroed(task, mesh->point_count, sizeof *decimator.points);
    flag_borders(work);
    find_free_points(&decimator);
    for (; decimator.pass < DECIMATION.passes; decimator.pass++)
        for (struct point_state *point = decimator.points;
             point < decimator.points + mesh->point_count; point++)
            if (point->spoke != NO_INDEX && point->next_pass <= decimator.pass)
                try_point(&decimator, point);
    pool_free(decimator.points);
    pool_free(work->spent);
    return decimation_mesh(work);
}
