/* Traces flat tones into fills: one for each colour of each part. */
#ifndef INKPOT_VECTOR_TONE_FILLS_H
#define INKPOT_VECTOR_TONE_FILLS_H

#include "renderer/mesh/mesh.h"
#include "renderer/page/page.h"

/* Part of a picture, finely sampled with no anti-aliasing. */
struct tone_map {
    struct image colors; /* premultiplied, and clear where there is no surface */
    struct image groups; /* the mesh's group, in red, green and blue from the lowest byte up */
    struct vec2 origin;  /* on the drawing */
    int samples;         /* across a pixel of the drawing */
    const struct mesh *mesh;
};

/* Frees the map's images. */
void tone_fills_add(struct task *task, const struct tone_map *map, struct drawing *drawing);

#endif
