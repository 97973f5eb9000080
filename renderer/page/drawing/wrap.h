/* Breaks text into lines. */
#ifndef INKPOT_PAGE_DRAWING_WRAP_H
#define INKPOT_PAGE_DRAWING_WRAP_H

#include "renderer/base/task.h"

struct wrapped_text {
    const char **lines;
    size_t count;
    float width, size; /* of the widest line, at this text size */
};

/* At line feeds and spaces, after `_`, `-` and `/`, and within a word that is too long. No line is
 * wider than `width`, unless one character is. The lines and their list are one allocation. */
struct wrapped_text text_wrap(struct task *task, const char *string, float size, float width);

#endif
