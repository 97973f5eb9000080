/* How wide shaders/hatch.glsl draws a stripe at a point of a face. */
#ifndef INKPOT_VECTOR_HATCH_WIDTH_H
#define INKPOT_VECTOR_HATCH_WIDTH_H

#include "renderer/view/hatching.h"
#include "renderer/view/lights.h"
#include "renderer/view/shadows/exposure.h"

struct hatch_request {
    const struct visible_set *visible;
    const struct style *style;
    const struct lights *lights;
    const struct camera *layout; /* see hatching_for */
    float size;
    const struct exposure_map *exposure; /* NULL for no shadows */
};

/* One layer of hatching on one face. Points of it are given by barycentric weights. */
struct hatch_face {
    const struct hatch_request *request;
    const struct resolved_material *material;
    struct hatching hatching;
    int layer;
    float side; /* −1 for a back face */

    /* Set by hatch_face_set. */
    uint32_t number;
    const uint32_t *vertices;
    struct vec3 values; /* of the striped coordinate, at the corners */
    struct vec3 axis;   /* in view space; zero where the stripes follow uv */
    struct vec3 w;      /* at the corners, in clip space */
    double rows[3][3];  /* a corner's weight at a pixel is w × its row · (x, y, 1) */
};

/* False if it has no area on the screen. */
bool hatch_face_set(struct hatch_face *face, uint32_t number);
struct vec3 hatch_weights_at(const struct hatch_face *face, struct vec2 pixel);

/* No stripe here has a higher rank. The stripe at an odd multiple of 2^−r has rank r. */
int hatch_highest_rank(const struct hatch_face *face, struct vec3 weights);
/* In pixels; 0 where a stripe of this rank is not drawn. */
float hatch_width(const struct hatch_face *face, struct vec3 weights, int rank);

#endif
