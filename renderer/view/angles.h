/* Where a camera that is placed by angle stands. */
#ifndef INKPOT_VIEW_ANGLES_H
#define INKPOT_VIEW_ANGLES_H

#include "renderer/mesh/mesh.h"

/* In degrees. */
struct angles {
    double azimuth, elevation;
};

struct angles angles_of_view(enum named_view view);
/* The spec's own; or, if it gives no view and no angle, those that suit the model. */
struct angles angles_of_spec(const struct camera_spec *spec, const struct mesh *mesh,
                             struct vec3 vertical);

/* The scene's right as seen from the front: +X, unless that is up. */
struct vec3 right_of_front(struct vec3 vertical);

#endif
