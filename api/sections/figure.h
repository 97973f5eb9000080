/* A job's `figure`, to and from its tidy tree. */
#ifndef INKPOT_API_SECTIONS_FIGURE_H
#define INKPOT_API_SECTIONS_FIGURE_H

#include "api/parse/selectors.h"

/* `figure` starts zeroed, and `tidy` may be NULL. */
bool figure_read(struct selector_store *store, json_t *tidy, struct figure_spec *figure);
/* Every setting in one spelling. NULL if memory is short. */
json_t *figure_write(const struct figure_spec *figure);

#endif
