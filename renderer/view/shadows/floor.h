/* The unseen floor under a model, and where the first light throws a point onto it. */
#ifndef INKPOT_VIEW_SHADOWS_FLOOR_H
#define INKPOT_VIEW_SHADOWS_FLOOR_H

#include "renderer/view/lights.h"

/* In mesh space. */
struct floor {
    struct vec3 up;
    float level, top; /* along `up`: its own, and that of the model's highest point */
};

/* How far a ground shadow of softness 1 spreads beyond its outline, in the model's radii. */
#define GROUND_SPREAD 0.24f

/* It touches the lowest vertex of either mesh. */
struct floor floor_under(struct task *task, const struct mesh *mesh, const struct mesh *other,
                         struct vec3 up);

static inline float floor_height_of(const struct floor *floor, struct vec3 point) {
    return dot3(floor->up, point) - floor->level;
}

/* False if the camera is level with the floor or under it. */
bool floor_is_seen(const struct floor *floor, const struct camera *camera);

/* A point p at the height h has its shadow at (p − h × toward) / (1 − h × convergence). */
struct floor_light {
    struct vec3 toward;
    float convergence;
};

/* From the first light, raised if it is so low that the shadow would have no end. With no light, it
 * is from overhead. */
struct floor_light floor_light_of(const struct floor *floor, const struct lights *lights,
                                  const struct camera *camera);

enum { SHADOW_CORNERS = 8 };

/* An octagon on the floor, square to the camera, that holds the shadow of the mesh's vertices with
 * `margin` to spare. */
void floor_shadow_corners(struct task *task, const struct floor *floor, struct floor_light light,
                          const struct camera *camera, const struct mesh *mesh, float margin,
                          struct vec3 corners[SHADOW_CORNERS]);

#endif
