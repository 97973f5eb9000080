/*
 * What is nearest at each cell of a coarse grid, for judging views. Groups of a mesh's faces are
 * drawn into it one at a time, each moved as it pleases, so no pose need be composed.
 */
#ifndef INKPOT_VIEW_VISIBLE_ID_BUFFER_H
#define INKPOT_VIEW_VISIBLE_ID_BUFFER_H

#include "renderer/page/drawing/drawing.h"
#include "renderer/view/camera.h"

struct placed_group {
    uint32_t group, id;
    struct vec3 offset; /* in mesh space */
};

typedef LIST(struct placed_group) group_list;

/* Cell (x, y) is sampled at (x + ½, y + ½) × pitch pixels. */
struct id_buffer {
    struct task *task;
    const struct mesh *mesh;
    struct camera camera;
    float pitch;
    int width, height;
    uint32_t *ids; /* NO_INDEX where there is nothing */
    float *depths; /* in screen space; −INFINITY where there is nothing */
    struct rect used;
};

struct id_buffer id_buffer_create(struct task *task, const struct mesh *mesh,
                                  const struct camera *camera, float pitch);
void id_buffer_finish(struct id_buffer *buffer);
void id_buffer_clear(struct id_buffer *buffer);
void id_buffer_draw(struct id_buffer *buffer, const struct placed_group *groups, size_t count);

/* The cell that holds a pixel, or NO_INDEX. */
static inline uint32_t id_buffer_cell(const struct id_buffer *buffer, float x, float y) {
    x /= buffer->pitch;
    y /= buffer->pitch;
    return x >= 0 && y >= 0 && x < buffer->width && y < buffer->height
               ? (uint32_t)y * buffer->width + (uint32_t)x
               : NO_INDEX;
}

/* The id of what is well in front of a point in screen space, or NO_INDEX. */
uint32_t id_buffer_hider(const struct id_buffer *buffer, struct vec3 point);

/* Adds to the count of each id's cells. */
void id_buffer_count(const struct id_buffer *buffer, uint32_t *counts);

static inline struct vec3 camera_project(const struct camera *camera, struct vec3 point) {
    return on_screen(camera_clip_point(camera, point));
}

#define EMPTY_BOX2 ((struct box2){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

/* In pixels. */
struct box2 groups_box(struct task *task, const struct mesh *mesh, const struct camera *camera,
                       const struct placed_group *groups, size_t count);

#endif
