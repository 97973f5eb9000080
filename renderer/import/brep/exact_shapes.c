#include "renderer/import/brep/exact_shapes.h"

/* Some programs write every circle as a rational spline. This is how true it must be, as a share.
 */
static const double ROUNDNESS = 1e-6;

static struct point edge_at(const struct brep_edge *edge, double share) {
    return curve_at(&edge->curve, edge->ends[0] + share * (edge->ends[1] - edge->ends[0])).at;
}

/* The circle through three of its points, if others are on that too. */
static bool spline_is_circle(const struct brep_edge *edge, struct exact_shape *circle) {
    struct point first = edge_at(edge, 0), a = point_sub(edge_at(edge, 0.35), first),
                 b = point_sub(edge_at(edge, 0.7), first), normal = point_cross(a, b);
    struct point out = point_scale(
        point_cross(point_sub(point_scale(b, point_dot(a, a)), point_scale(a, point_dot(b, b))),
                    normal),
        0.5 / point_dot(normal, normal));
    *circle = (struct exact_shape){EXACT_CIRCLE, .origin = point_add(first, out),
                                   point_unit(normal), point_length(out)};
    bool is_round = edge->curve.spline->knots->degree > 1 && circle->radius < 100 * point_length(a);
    for (int i = 1; is_round && i <= 9; i++) {
        struct point spoke = point_sub(edge_at(edge, i / 9.0), circle->origin);
        is_round =
            fabs(point_length(spoke) - circle->radius) + fabs(point_dot(spoke, circle->axis)) <
            ROUNDNESS * circle->radius;
    }
    return is_round;
}

static bool find_circle(const struct brep_edge *edge, const struct edge_points *divided,
                        struct exact_shape *circle) {
    const struct curve *curve = &edge->curve;
    *circle = (struct exact_shape){EXACT_CIRCLE, .origin = curve->axes.origin, curve->axes.basis.w,
                                   curve->a};
    if (curve->spline
            ? !spline_is_circle(edge, circle)
            : curve->kind != CURVE_ELLIPSE || fabs(curve->a - curve->b) > ROUNDNESS * curve->a)
        return false;
    for (uint32_t i = 1; i < divided->count; i++) {
        struct point middle =
            point_scale(point_add(divided->points[i - 1], divided->points[i]), 0.5);
        circle->deviation =
            fmax(circle->deviation, circle->radius - point_distance(middle, circle->origin));
    }
    return true;
}

/* A side sags by (Δnormal · Δposition) / 8, and a triangle by at most 4/3 of its sides' most. */
static double deviation_of(const struct face_mesh *face) {
    double most = 0;
    for (size_t i = 0; i < (size_t)3 * face->triangle_count; i++) {
        const struct cad_vertex *a = &face->vertices[face->corners[i]],
                                *b = &face->vertices[face->corners[i - i % 3 + (i + 1) % 3]];
        most = fmax(most, fabs(point_dot(point_sub(point_load(a->normal), point_load(b->normal)),
                                         point_sub(point_of(a->position), point_of(b->position)))));
    }
    return most / 6;
}

void list_exact_shapes(struct task *task, const struct meshed_brep *body, const uint32_t *surfaces,
                       struct body_mesh *mesh) {
    static const enum exact_kind kinds[] = {[SURFACE_CYLINDER] = EXACT_CYLINDER,
                                            [SURFACE_CONE] = EXACT_CONE,
                                            [SURFACE_SPHERE] = EXACT_SPHERE,
                                            [SURFACE_TORUS] = EXACT_TORUS};
    const struct brep *brep = body->brep;
    uint32_t *listed = task_unset_indices(task, brep->faces.count);
    LIST(struct exact_shape) all = {0};
    LIST_ADD(task, all, (struct exact_shape){EXACT_BODY, .axis = point_of_axis(2)});
    for (size_t i = 0; i < brep->faces.count; i++) {
        const struct surface *surface = &brep->faces.items[i].surface;
        if (surface->kind == SURFACE_PLANE || !surface_is_elementary(surface))
            continue;
        if (listed[surfaces[i]] == NO_INDEX) {
            listed[surfaces[i]] = all.count;
            LIST_ADD(task, all,
                     (struct exact_shape){kinds[surface->kind], .surface = surfaces[i] + 1,
                                          .origin = surface->axes.origin, surface->axes.basis.w,
                                          surface->radius, surface->minor, surface->slope});
        }
        double *deviation = &all.items[listed[surfaces[i]]].deviation;
        *deviation = fmax(*deviation, deviation_of(&body->faces[i]));
    }
    struct exact_shape circle;
    for (size_t i = 0; i < brep->edges.count; i++, task_spend(task, 100))
        if (find_circle(&brep->edges.items[i], &body->edges[i], &circle))
            LIST_ADD(task, all, circle);
    mesh->exact = task_resize(task, all.items, all.count, sizeof *all.items);
    mesh->exact_count = all.count;
}
