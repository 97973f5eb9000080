/* Shader programs, compiled for exactly what a draw needs and kept for the next one. */
#ifndef INKPOT_GL_PROGRAMS_H
#define INKPOT_GL_PROGRAMS_H

#include "renderer/base/task.h"
#include "renderer/gl/opengl.h"
#include "renderer/gl/variant.h"

enum { MOST_PROGRAMS = 48 };

struct programs {
    struct program {
        struct variant variant;
        GLuint name;
        uint64_t last_use;
    } slots[MOST_PROGRAMS];
    uint64_t uses;
};

/* Makes the program current and returns it. */
GLuint programs_use(struct task *task, struct programs *programs, const struct variant *variant);

#endif
