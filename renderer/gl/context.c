#include "renderer/gl/context.h"

#include <stdlib.h>

/* A stream buffer larger than this is freed after its job. */
enum { MOST_IDLE_STREAM_BYTES = 8 << 20 };

struct gl_context *gl_context_create(struct gl_device *device, struct error *error) {
    struct gl_context *context = calloc(1, sizeof *context);
    if (!context) {
        error_no_memory(error);
        return NULL;
    }
    context->device = device;
    context->handle = gl_device_attach(device);
    if (!context->handle) {
        free(context);
        error_set(error, ERROR_GL_FAILED, "The driver could not make an OpenGL context on %s.",
                  device->name);
        return NULL;
    }
    glGenBuffers(1, &context->index_buffer);
    glGenBuffers(1, &context->offset_buffer);
    glDisable(GL_DITHER);
    glEnable(GL_DEPTH_TEST);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    return context;
}

/* This deletes all of the context's objects too. */
void gl_context_destroy(struct gl_context *context) {
    if (!context)
        return;
    gl_device_detach(context->handle);
    free(context);
}

void gl_context_rest(struct gl_context *context) {
    glFlush(); /* an abandoned job must not leave its draws for the next one to wait on */
    glDeleteTextures(1, &context->exposure_texture);
    context->exposure_texture = 0;
    resources_trim(&context->resources);
    if (context->streamed_bytes <= MOST_IDLE_STREAM_BYTES)
        return;
    GLuint streams[] = {context->index_buffer, context->offset_buffer};
    for (int i = 0; i < 2; i++) {
        glBindBuffer(GL_ARRAY_BUFFER, streams[i]);
        glBufferData(GL_ARRAY_BUFFER, 0, NULL, GL_STREAM_DRAW);
    }
    context->streamed_bytes = 0;
}

void gl_check(struct task *task) {
    GLenum code = glGetError();
    if (code == GL_NO_ERROR)
        return;
    const char *cause = code == GL_OUT_OF_MEMORY
                            ? "ran out of memory; try a smaller picture or model"
                        : code == GL_CONTEXT_LOST ? "lost its context; send the job again"
                                                  : "refused a command";
    error_set(task->error, ERROR_GL_FAILED, "The graphics driver %s (GL error 0x%04x).", cause,
              code);
    task_fail(task);
}

void gl_submit(struct task *task, struct gl_context *context) {
    const GLuint64 poll_interval = 50000000; /* nanoseconds between checks of the deadline */
    while (context->fence &&
           glClientWaitSync(context->fence, 0, poll_interval) == GL_TIMEOUT_EXPIRED)
        task_check_time(task);
    glDeleteSync(context->fence);
    context->fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glFlush();
    gl_check(task);
}
