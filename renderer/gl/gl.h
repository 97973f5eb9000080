/* Draws the visible set with OpenGL. A context belongs to the thread that made it. */
#ifndef INKPOT_GL_GL_H
#define INKPOT_GL_GL_H

#include "renderer/gl/device.h"
#include "renderer/view/hatching.h"
#include "renderer/view/lights.h"
#include "renderer/view/shadows/exposure.h"
#include "renderer/view/visible/visible_set.h"

struct gl_context;

struct gl_context *gl_context_create(struct gl_device *device, struct error *error);
void gl_context_destroy(struct gl_context *context);
/* Call after each job, finished or not. */
void gl_context_rest(struct gl_context *context);

enum gl_pass {
    GL_PASS_SHADED,
    GL_PASS_BLANK, /* as if every shading were `none` */
    GL_PASS_DEPTH, /* 16 bits, in red and green */
    GL_PASS_NORMALS,
    GL_PASS_PARTS,     /* a colour for each part: not for a gl_drawing, but from a face buffer */
    GL_PASS_UNPAINTED, /* white where the shading is not `paint`, else clear */
};

struct gl_request {
    const struct visible_set *visible;
    const struct digest *mesh_key;
    bool mesh_is_transient; /* as a step's is: no later view draws it */
    const struct style *style;
    const struct lights *lights;
    const struct exposure_map *exposure; /* NULL for no shadows on the model */
    const struct camera *hatch_camera;   /* the view that hatching is laid out for */
    enum gl_pass pass;
    enum line_method lines; /* hull and normal are drawn here; the others are not */
    float line_width;
    struct color line_color;
    struct vec2 *hull_offsets; /* by vertex, for LINES_HULL */
    float size;                /* see automatic_size */
    struct color background;
    bool leaves_clear; /* where there is no surface, as the background is put in later */
    int samples;       /* across one output pixel */
    bool antialias;
    bool bare_paper; /* hatching is left out, and only its paper drawn */
};

static inline struct color gl_clear_color(const struct gl_request *request) {
    return request->leaves_clear ? (struct color){0} : request->background;
}

static inline bool gl_has_shadows(const struct gl_request *request) {
    return request->exposure && request->pass == GL_PASS_SHADED;
}

static inline struct hatching gl_hatching(const struct gl_request *request,
                                          const struct resolved_material *material) {
    return hatching_for(&request->style->hatch, material, request->visible->camera,
                        request->hatch_camera, request->size);
}

/* The most samples across a tile. A picture of the default size, at 3 samples a pixel, is one. */
enum { GL_TILE_SIDE = 2432 };

/* The faces of a request, sorted and uploaded. Belongs to the task, and lasts until the next is
 * made. */
struct gl_drawing;

struct gl_drawing *gl_drawing_create(struct task *task, struct gl_context *context,
                                     const struct gl_request *request);
void gl_drawing_destroy(struct gl_drawing *drawing);

/* Starts drawing a tile, given in samples, and returns without waiting for it. */
void gl_drawing_start(struct gl_drawing *drawing, struct rect tile);
/* Waits for the tile, and copies it to `pixels`, whose rows are `row_length` pixels apart. */
void gl_drawing_read(struct gl_drawing *drawing, uint8_t *pixels, int row_length);
/* Copies some of its rows, packed, with their depths: 0 at the camera's near_depth, 1 at its
 * far_depth. */
void gl_drawing_read_rows(struct gl_drawing *drawing, int first, int count, uint8_t *pixels,
                          float *depths);

#endif
