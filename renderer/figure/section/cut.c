/*
 * The piece that is removed is clipped by each plane in turn, and closed with a cap each time. Its
 * caps, turned over, then close what stays. Each plane splits all faces, so no T-junction is left.
 */
#include "renderer/figure/section/cut.h"

#include "renderer/base/math/bounds.h"
#include "renderer/base/pair_map.h"
#include "renderer/figure/section/tuning.h"
#include "renderer/polygon/triangulate.h"

/* One plane's pass over one body. */
struct slicer {
    struct task *task;
    const struct cutter *cutter;
    const struct cut_plane *plane;
    point_list *points;
    struct pair_map split_points, split_vertices;
    LIST(struct body_face) faces;
};

struct corner {
    uint32_t point, vertex;
};

static int side_of(const struct slicer *slicer, uint32_t point) {
    double distance = plane_distance(slicer->plane, slicer->points->items[point]);
    return (distance > slicer->cutter->thickness) - (distance < -slicer->cutter->thickness);
}

/* `below` is on the negative side. Both faces on an edge get the same point. */
static struct corner split_edge(struct slicer *slicer, struct corner below, struct corner above) {
    struct point from = slicer->points->items[below.point], to = slicer->points->items[above.point];
    double start = plane_distance(slicer->plane, from);
    double t = start / (start - plane_distance(slicer->plane, to));
    struct point at = point_step(from, point_sub(to, from), t);
    uint32_t *point = pair_map_at(slicer->task, &slicer->split_points, below.point, above.point);
    if (*point == NO_INDEX) {
        *point = slicer->points->count;
        LIST_ADD(slicer->task, *slicer->points, at);
    }
    if (below.vertex == NO_INDEX)
        return (struct corner){*point, NO_INDEX};
    uint32_t *vertex =
        pair_map_at(slicer->task, &slicer->split_vertices, below.vertex, above.vertex);
    if (*vertex == NO_INDEX)
        *vertex = editor_blend_vertex(slicer->cutter->editor, below.vertex, above.vertex, t, at);
    return (struct corner){*point, *vertex};
}

/* An earlier cap on the negative side is inside what stays, so it is dropped. */
static void add_piece(struct slicer *slicer, struct body_face face, int side) {
    face.kept |= side < 0;
    if (!face.kept || face.cap == NOT_A_CAP)
        LIST_ADD(slicer->task, slicer->faces, face);
}

static void add_half(struct slicer *slicer, struct body_face face, const int sides[3], int side) {
    struct corner polygon[6];
    int count = 0;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3;
        struct corner a = {face.points[i], face.vertices[i]},
                      b = {face.points[j], face.vertices[j]};
        if (sides[i] != -side)
            polygon[count++] = a;
        if (sides[i] * sides[j] < 0)
            polygon[count++] = sides[i] < 0 ? split_edge(slicer, a, b) : split_edge(slicer, b, a);
    }
    for (int i = 1; i + 1 < count; i++) {
        for (int k = 0; k < 3; k++) {
            face.points[k] = polygon[k ? i + k - 1 : 0].point;
            face.vertices[k] = polygon[k ? i + k - 1 : 0].vertex;
        }
        add_piece(slicer, face, side);
    }
}

static void split_face(struct slicer *slicer, struct body_face face, bool closed) {
    int sides[3];
    bool below = false, above = false;
    for (int i = 0; i < 3; i++) {
        sides[i] = side_of(slicer, face.points[i]);
        below |= sides[i] < 0;
        above |= sides[i] > 0;
    }
    if (below && above) {
        add_half(slicer, face, sides, -1);
        add_half(slicer, face, sides, 1);
        return;
    }
    if (!below && !above) { /* a face in the plane goes with the solid behind it */
        struct point corners[3];
        body_face_corners(slicer->points, &face, corners);
        above = closed && point_dot(area_vector(corners), slicer->plane->normal) < 0;
    }
    add_piece(slicer, face, above ? 1 : -1);
}

struct contour {
    struct pair_map numbers; /* of the body's points, among these */
    LIST(uint32_t) sources;
    LIST(struct polygon_point) points;
    LIST(struct polygon_edge) edges;
};

static uint32_t contour_point(struct slicer *slicer, struct contour *contour, uint32_t point) {
    uint32_t *number = pair_map_at(slicer->task, &contour->numbers, point, 0);
    if (*number == NO_INDEX) {
        struct basis basis = basis_about(point_unit(slicer->plane->normal));
        struct point flat = basis_coordinates(&basis, slicer->points->items[point]);
        *number = contour->points.count;
        LIST_ADD(slicer->task, contour->sources, point);
        LIST_ADD(slicer->task, contour->points, (struct polygon_point){flat.x, flat.y});
    }
    return *number;
}

/* The edges that the piece which goes has in the plane. Those inside it cancel in pairs. */
static struct contour trace_contour(struct slicer *slicer) {
    struct contour contour = {0};
    for (size_t i = 0; i < slicer->faces.count; i++, task_spend(slicer->task, 6))
        for (int k = 0; k < 3 && !slicer->faces.items[i].kept; k++) {
            uint32_t a = slicer->faces.items[i].points[k],
                     b = slicer->faces.items[i].points[(k + 1) % 3];
            if (side_of(slicer, a) != 0 || side_of(slicer, b) != 0)
                continue;
            uint32_t from = contour_point(slicer, &contour, a),
                     to = contour_point(slicer, &contour, b);
            LIST_ADD(slicer->task, contour.edges, (struct polygon_edge){from, to});
        }
    return contour;
}

static double gap_between(const struct contour *contour, uint32_t a, uint32_t b) {
    const struct polygon_point *points = contour->points.items;
    return hypot(points[a].x - points[b].x, points[a].y - points[b].y);
}

/* Bridges the cracks of a nearly closed body, from each loose end to the nearest loose start. */
static bool close_contour(struct task *task, struct contour *contour) {
    int32_t *surplus = task_zeroed(task, contour->points.count, sizeof *surplus);
    LIST(uint32_t) starts = {0};
    for (size_t i = 0; i < contour->edges.count; i++) {
        surplus[contour->edges.items[i].from]--;
        surplus[contour->edges.items[i].to]++;
    }
    for (uint32_t point = 0; point < contour->points.count; point++)
        for (; surplus[point] < 0; surplus[point]++)
            LIST_ADD(task, starts, point);
    bool feasible = starts.count <= section_tuning.most_loose_ends;
    for (uint32_t end = 0; feasible && end < contour->points.count; end++)
        for (; surplus[end] > 0 && starts.count > 0; surplus[end]--) {
            uint32_t *nearest = starts.items;
            for (uint32_t *start = nearest; start < starts.items + starts.count; start++)
                if (gap_between(contour, end, *start) < gap_between(contour, end, *nearest))
                    nearest = start;
            LIST_ADD(task, contour->edges, (struct polygon_edge){end, *nearest});
            *nearest = starts.items[--starts.count];
            task_spend(task, 8 * starts.count);
        }
    pool_free(surplus);
    pool_free(starts.items);
    return feasible;
}

/* The cap faces out of the piece that goes. False if its contour is too broken to fill. */
static bool add_cap(struct slicer *slicer, uint32_t group) {
    struct contour contour = trace_contour(slicer);
    bool closed = close_contour(slicer->task, &contour);
    struct triangulation filled = {0};
    if (closed)
        filled = triangulate(slicer->task, contour.points.items, contour.points.count,
                             contour.edges.items, contour.edges.count);
    for (size_t i = 0; contour.sources.items && i < filled.count; i++) {
        struct body_face face = {.vertices = {NO_INDEX, NO_INDEX, NO_INDEX},
                                 .group = group,
                                 .cap = (int8_t)(slicer->plane - slicer->cutter->planes)};
        for (int k = 0; k < 3; k++)
            face.points[2 - k] = contour.sources.items[filled.corners[3 * i + k]];
        LIST_ADD(slicer->task, slicer->faces, face);
    }
    pair_map_finish(&contour.numbers);
    pool_free(contour.sources.items);
    pool_free(contour.points.items);
    pool_free(contour.edges.items);
    pool_free(filled.corners);
    return closed;
}

static void apply_plane(const struct cutter *cutter, int plane, point_list *points,
                        struct body *body) {
    struct slicer slicer = {cutter->editor->task, cutter, &cutter->planes[plane], .points = points};
    for (size_t i = 0; i < body->faces.count; i++, task_spend(slicer.task, 10))
        split_face(&slicer, body->faces.items[i], body->closed);
    body->closed = body->closed && add_cap(&slicer, body->group);
    pool_free(body->faces.items);
    body->faces.items = slicer.faces.items;
    body->faces.count = slicer.faces.count;
    body->faces.capacity = slicer.faces.capacity;
    pair_map_finish(&slicer.split_points);
    pair_map_finish(&slicer.split_vertices);
}

bool cut_body(const struct cutter *cutter, point_list *points, struct body *body) {
    for (int plane = 0; plane < cutter->plane_count; plane++)
        apply_plane(cutter, plane, points, body);
    size_t count = 0, before = body->faces.count;
    for (size_t i = 0; i < before; i++) {
        struct body_face face = body->faces.items[i];
        if (face.cap != NOT_A_CAP)
            body_face_reverse(&face);
        if (face.kept || (face.cap != NOT_A_CAP && body->closed))
            body->faces.items[count++] = face;
    }
    body->faces.count = count;
    return count > 0 && count < before;
}
