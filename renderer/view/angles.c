#include "renderer/view/angles.h"

static const double FLAT_MODEL_ELEVATION = 42;

struct angles angles_of_view(enum named_view view) {
    static const struct angles views[] = {
        [VIEW_NONE] = {32, 22},   [VIEW_FRONT] = {0, 0},
        [VIEW_BACK] = {180, 0},   [VIEW_LEFT] = {-90, 0},
        [VIEW_RIGHT] = {90, 0},   [VIEW_TOP] = {0, 90},
        [VIEW_BOTTOM] = {0, -90}, [VIEW_ISO] = {45, 35.264389682754654},
        [VIEW_BEST] = {32, 28}, /* until it has been chosen */
    };
    return views[view];
}

struct vec3 right_of_front(struct vec3 vertical) {
    struct vec3 right =
        fabsf(vertical.x) < 0.99f ? (struct vec3){1, 0, 0} : (struct vec3){0, -vertical.x, 0};
    return unit3(add_scaled3(right, vertical, -dot3(right, vertical)));
}

static double extent_along(const struct mesh *mesh, struct vec3 direction) {
    double extent = 0;
    for (int axis = 0; axis < 3; axis++)
        extent += fabsf(component3(direction, axis)) *
                  (mesh->bounds.max[axis] - mesh->bounds.min[axis]) / mesh->radius;
    return extent;
}

/* Whether the front is one flat wall, and the back is not. A textured wall may be the whole point.
 */
static bool front_is_featureless(const struct mesh *mesh, struct vec3 front) {
    for (int axis = 0; axis < 3 && !mesh->uvs && !mesh->colors; axis++) {
        float alignment = component3(front, axis);
        if (fabsf(alignment) > 0.999f)
            return mesh->bare_walls[axis][alignment > 0] && mesh->boundary_edges == 0;
    }
    return false;
}

struct angles angles_of_spec(const struct camera_spec *spec, const struct mesh *mesh,
                             struct vec3 vertical) {
    struct angles angles = angles_of_view(spec->view);
    if (spec->view != VIEW_NONE || !isnan(spec->azimuth) || !isnan(spec->elevation))
        return (struct angles){isnan(spec->azimuth) ? angles.azimuth : spec->azimuth,
                               isnan(spec->elevation) ? angles.elevation : spec->elevation};
    struct vec3 right = right_of_front(vertical), front = cross3(right, vertical);
    /* A plate has its features on top. */
    double tallness = extent_along(mesh, vertical) /
                      sqrt(extent_along(mesh, right) * extent_along(mesh, front) + 1e-12);
    angles.elevation += round((FLAT_MODEL_ELEVATION - angles.elevation) *
                              (1 - smooth_step(0.15f, 0.6f, (float)tallness)));
    angles.azimuth = front_is_featureless(mesh, front) ? 180 - angles.azimuth : angles.azimuth;
    return angles;
}
