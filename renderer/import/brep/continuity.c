#include "renderer/import/brep/continuity.h"

#include "renderer/import/brep/geometry/projection.h"

/* The most by which they may differ: normals in radians, and curvatures as a share. */
static const double TANGENT_ANGLE = 2e-3, CURVATURE_SHARE = 2e-3;

/* How fast the normal turns on the way across an edge, by a difference over `step`. */
static struct point turning_across(const struct surface *surface, const struct projection *at,
                                   struct point across, double step) {
    const struct point *along = at->jet.along;
    double e = point_dot(along[0], along[0]), f = point_dot(along[0], along[1]),
           g = point_dot(along[1], along[1]);
    double pulls[2] = {point_dot(along[0], across), point_dot(along[1], across)},
           scale = step / (e * g - f * f);
    struct jet beside =
        surface_at(surface, (double[]){at->uv[0] + scale * (g * pulls[0] - f * pulls[1]),
                                       at->uv[1] + scale * (e * pulls[1] - f * pulls[0])});
    return point_scale(point_sub(jet_normal(&beside), jet_normal(&at->jet)), 1 / step);
}

static bool continue_at(struct projector projectors[2], struct jet on_edge, double length) {
    struct projection at[2];
    struct point normals[2], turns[2];
    for (int i = 0; i < 2; i++) {
        at[i] = surface_project(&projectors[i], on_edge.at, NULL);
        normals[i] = jet_normal(&at[i].jet);
    }
    double cosine = point_dot(normals[0], normals[1]);
    if (!(fabs(cosine) > cos(TANGENT_ANGLE)))
        return false;
    struct point across = point_unit(point_cross(normals[0], on_edge.along[0]));
    for (int i = 0; i < 2; i++)
        turns[i] = turning_across(projectors[i].surface, &at[i], across, 1e-6 * length);
    return point_distance(turns[0], point_scale(turns[1], cosine > 0 ? 1 : -1)) <=
           CURVATURE_SHARE * point_length(turns[0]) + 1e-6 / length;
}

struct comparison {
    const struct surface *surfaces[2];
    const struct brep_edge *edge;
    bool continues;
};

static void compare(struct task *task, void *context) {
    struct comparison *work = context;
    struct surface surfaces[2];
    struct projector projectors[2];
    const double *ends = work->edge->ends;
    struct jet probes[2] = {curve_at(&work->edge->curve, ends[0] + 0.3 * (ends[1] - ends[0])),
                            curve_at(&work->edge->curve, ends[0] + 0.6 * (ends[1] - ends[0]))};
    double length = 3 * point_distance(probes[0].at, probes[1].at);
    for (int i = 0; i < 2; i++) {
        surfaces[i] = *work->surfaces[i];
        surface_bound_near(&surfaces[i], probes[0].at, length);
        projectors[i] = (struct projector){.task = task, .surface = &surfaces[i]};
    }
    work->continues =
        continue_at(projectors, probes[0], length) && continue_at(projectors, probes[1], length);
}

bool faces_continue(struct task *task, const struct brep_face *a, const struct brep_face *b,
                    const struct brep_edge *edge) {
    struct comparison work = {{&a->surface, &b->surface}, edge, false};
    if (a->surface.kind == b->surface.kind)
        task_run_within(task, compare, &work);
    return work.continues;
}
