/* The shadow on the floor, as the camera would see it if the model were not in the way. */
#ifndef INKPOT_VIEW_SHADOWS_GROUND_H
#define INKPOT_VIEW_SHADOWS_GROUND_H

#include "renderer/view/shadows/floor.h"
#include "renderer/view/visible/visible_set.h"

struct ground_request {
    const struct visible_set *visible;
    struct floor floor;
    struct floor_light light;
    float softness;
    bool with_contact;   /* it is darker still where the model is close over the floor */
    bool fades_at_edges; /* of a picture that was not framed to hold it */
};

struct ground {
    struct rect area;   /* the pixels that it may touch */
    struct vec2 origin; /* the first sample, in pixels */
    float pitch;
    int width, height;
    float *values; /* 1 in the full shadow of the light; contact adds about as much again */
};

struct ground ground_draw(struct task *task, const struct ground_request *request);

/* Its values at `count` points, `step` pixels apart along a row. */
void ground_along(const struct ground *ground, struct vec2 first, float step, int count,
                  float *values);

#endif
