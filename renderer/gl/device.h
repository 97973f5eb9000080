/* The EGL device that all workers draw on. Thread-safe. */
#ifndef INKPOT_GL_DEVICE_H
#define INKPOT_GL_DEVICE_H

#include <stdatomic.h>

#include "renderer/base/error.h"

struct gl_device {
    void *display;
    void *second_display; /* may be NULL */
    atomic_uint contexts; /* made so far */
    char name[160];       /* GL_RENDERER */
    bool hardware;
};

/* `number` is an EGL device, or -1 for the first hardware one that works, else a software one.
 * `shared` says that several threads will draw at once. */
bool gl_device_init(struct gl_device *device, int number, int cpus, bool shared,
                    struct error *error);
void gl_device_finish(struct gl_device *device);

/* A new OpenGL 3.3 core context, current on the calling thread; NULL on failure. */
void *gl_device_attach(struct gl_device *device);
void gl_device_detach(void *context);

#endif
