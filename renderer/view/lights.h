/* A style's lights, in the view space of one frame. */
#ifndef INKPOT_VIEW_LIGHTS_H
#define INKPOT_VIEW_LIGHTS_H

#include "renderer/view/camera.h"

struct lights {
    int count;
    struct placed_light {
        struct vec3 place; /* a position, or the unit direction towards the light */
        bool is_point;
        struct vec3 color; /* times its intensity */
    } each[MAX_LIGHTS];
};

/* `turn` carries every light that many degrees round the model's vertical axis. */
struct lights lights_place(const struct style *style, const struct mesh *mesh,
                           const struct camera *camera, double turn);

#endif
