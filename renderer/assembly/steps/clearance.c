#include "renderer/assembly/steps/clearance.h"

/* Of the track's narrower side: enough to take in the rim of a pocket. */
static const double MARGIN = 0.08;

struct track track_of(const struct product *product, index_list bodies, const struct point *offsets,
                      struct point start, struct point direction) {
    struct track track = {basis_about(direction), EMPTY_BOUNDS, EMPTY_BOUNDS};
    EACH (body, bodies) {
        struct point offset = offsets ? point_add(start, offsets[*body]) : start;
        struct bounds extent =
            bounds_shifted(bodies_extent(product, list_of_one(body), &track.basis),
                           basis_coordinates(&track.basis, offset), 0);
        struct bounds box = bounds_shifted(product->bodies[*body].bounds, offset, 0);
        bounds_merge(&track.extent, &extent);
        bounds_merge(&track.bounds, &box);
    }
    double margin = MARGIN * fmin(track.extent.max[0] - track.extent.min[0],
                                  track.extent.max[1] - track.extent.min[1]);
    for (int i = 0; i < 2; i++) {
        track.extent.min[i] -= margin;
        track.extent.max[i] += margin;
    }
    track.bounds = bounds_shifted(track.bounds, (struct point){0, 0, 0}, margin);
    return track;
}

static double clearance_of(const struct track *track, struct point point) {
    struct point at = basis_coordinates(&track->basis, point);
    const struct bounds *extent = &track->extent;
    bool is_in = at.x >= extent->min[0] && at.x <= extent->max[0] && at.y >= extent->min[1] &&
                 at.y <= extent->max[1];
    return is_in ? at.z - extent->min[2] : -INFINITY;
}

/* Corners find the rim of a small hole, and probes the sides of a long slot. */
double track_clearance(const struct product *product, const struct track *track, uint32_t body,
                       struct point offset) {
    struct bounds box = bounds_shifted(track->bounds, point_scale(offset, -1), 0);
    double most = -INFINITY;
    EACH (part, product->bodies[body].parts) {
        const struct solid *solid = &product->solids[*part];
        const struct solid_shape *shape = solid->shape;
        struct box_walk probes = solid_walk_probes(solid, &box, track->basis.w, INFINITY),
                        triangles = probes;
        triangles.tree = &shape->triangle_tree;
        for (uint32_t i; box_walk_next(&probes, &i); task_spend(product->task, 10))
            most =
                fmax(most,
                     clearance_of(
                         track,
                         point_add(offset, solid_point(solid, shape->surface.probes.items[i].at))));
        for (uint32_t i; box_walk_next(&triangles, &i); task_spend(product->task, 10))
            most = fmax(
                most,
                clearance_of(
                    track,
                    point_add(offset, solid_point(solid, shape->corners[(size_t)3 * i + i % 3]))));
    }
    return most;
}
