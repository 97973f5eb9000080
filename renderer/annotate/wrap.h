/* Breaks text into lines. */
#ifndef INKPOT_ANNOTATE_WRAP_H
#define INKPOT_ANNOTATE_WRAP_H

#include "renderer/base/task.h"

struct wrapped_text {
    const char **lines;
    size_t count;
    float width, size; /* of the widest line, at this text size */
};

/* At line feeds, and at the spaces that keep a line within `width`. A longer word stays whole. */
struct wrapped_text text_wrap(struct task *task, const char *string, float size, float width);

#endif
