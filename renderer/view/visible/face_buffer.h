/* The nearest face of a visible set, and its depth, at each sample of a grid of any pitch. */
#ifndef INKPOT_VIEW_VISIBLE_FACE_BUFFER_H
#define INKPOT_VIEW_VISIBLE_FACE_BUFFER_H

#include "renderer/view/visible/visible_set.h"

struct face_buffer_request {
    float pitch;       /* pixels from sample to sample */
    struct rect cells; /* of the picture; cell (x, y) is sampled at (x + ½, y + ½) × pitch */
    bool with_glass;   /* else what is behind glass shows */
    bool with_normals;
    bool alpha_test; /* else a cut-out material is solid all over */
};

struct face_buffer {
    struct vec2 origin; /* the first sample, in pixels */
    float pitch;
    int width, height;
    uint32_t *faces; /* NO_INDEX where there is none */
    float *depths;   /* in screen space; −INFINITY where there is no face */
    /* Optional: the contour normals in mesh space, interpolated linearly on the screen. Where there
     * is no face they point away from the eye. */
    float *normals[3];
};

/* The cells that the set may cover, and `margin` more all round, which may leave the picture. */
struct rect face_buffer_cells(const struct visible_set *visible, float pitch, int margin);

struct face_buffer face_buffer_draw(struct task *task, const struct visible_set *visible,
                                    struct face_buffer_request request);
void face_buffer_finish(struct face_buffer *buffer);

/* Finishes a buffer that has no normals. Returns its faces, each replaced by its mesh group's entry
 * of `values`, and NO_INDEX by `empty`. */
uint32_t *face_buffer_into_values(struct task *task, struct face_buffer *buffer,
                                  const struct mesh *mesh, const uint32_t *values, uint32_t empty);
/* The same with the scene's part at each sample, or NO_INDEX. */
uint32_t *face_buffer_into_parts(struct task *task, struct face_buffer *buffer,
                                 const struct mesh *mesh);

/* In pixels, for a place that is given in samples. */
static inline struct vec2 face_buffer_position(const struct face_buffer *buffer, struct vec2 at) {
    return add2(buffer->origin, scale2(at, buffer->pitch));
}

#endif
