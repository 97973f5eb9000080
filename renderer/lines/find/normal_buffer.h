/* The surface's normals as the camera sees them, rasterised on the CPU on a grid of any pitch. */
#ifndef INKPOT_LINES_FIND_NORMAL_BUFFER_H
#define INKPOT_LINES_FIND_NORMAL_BUFFER_H

#include "renderer/view/visible_set.h"

struct normal_buffer {
    struct vec2 origin; /* the centre of the first cell, in pixels */
    float pitch;        /* pixels from cell to cell */
    int width, height;
    float *normals[3]; /* in mesh space; where there is no surface, away from the eye */
    uint32_t *faces;   /* the nearest, or NO_INDEX */
};

struct buffer_request {
    float pitch;
    int margin; /* cells, round the part of the picture that the model covers */
    bool faces_only, with_glass;
};

struct normal_buffer normal_buffer_draw(struct task *task, const struct visible_set *visible,
                                        struct buffer_request request);
void normal_buffer_finish(struct normal_buffer *buffer);

#endif
