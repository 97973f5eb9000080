/* What the files of gl/ share. */
#ifndef INKPOT_GL_CONTEXT_H
#define INKPOT_GL_CONTEXT_H

#include "renderer/gl/gl.h"
#include "renderer/gl/programs.h"
#include "renderer/gl/resources.h"

/* After those of a material's texture and bump. */
enum { EXPOSURE_UNIT = 2 };

struct gl_context {
    const struct gl_device *device;
    void *handle;
    struct programs programs;
    struct resources resources;
    GLuint index_buffer, offset_buffer; /* refilled for each drawing */
    GLuint exposure_texture;            /* refilled for each tile that has shadows */
    size_t streamed_bytes;
    GLsync fence; /* after the last submission */
};

/* Fails the task if the driver has reported an error, or lost the context. */
void gl_check(struct task *task);

/*
 * Submits the draws so far to the driver, while the caller prepares more. A draw cannot be
 * cancelled, so this first waits for the submission before.
 */
void gl_submit(struct task *task, struct gl_context *context);

/* Makes the program for a group's material current, with its textures and every uniform but the
 * tile's and side's. */
GLuint gl_use_material(struct task *task, struct gl_context *context,
                       const struct gl_request *request, uint32_t group, int shortcut);

#endif
