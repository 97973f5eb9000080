/* Traces flat tones into fills: one for each colour of each part. */
#ifndef INKPOT_VECTOR_TONE_FILLS_H
#define INKPOT_VECTOR_TONE_FILLS_H

#include "renderer/page/page.h"

/* Part of a picture, finely sampled with no anti-aliasing. */
struct tone_map {
    struct image colors; /* premultiplied, and clear where there is no surface */
    uint32_t *parts;     /* the scene's part at each sample, or NO_INDEX */
    struct vec2 origin;  /* on the drawing */
    int samples;         /* across a pixel of the drawing */
};

/* Frees the map's colours and parts. */
void tone_fills_add(struct task *task, const struct tone_map *map, struct drawing *drawing);

#endif
