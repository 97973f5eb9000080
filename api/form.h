/* A job sent as a form-encoded body: `curl -d 'model=teapot&style=hatch'`. */
#ifndef INKPOT_API_FORM_H
#define INKPOT_API_FORM_H

#include "api/parse/arena.h"
#include "api/parse/pair.h"
#include "renderer/base/files.h"

/* By content, since curl gives this type to any body: one line of text that starts with KEY=. */
bool is_form_text(const struct file *body);

/* The pairs belong to the arena. NULL after an error. */
const struct pair *form_read(const struct file *body, struct arena *arena, size_t *count,
                             struct error *error);

#endif
