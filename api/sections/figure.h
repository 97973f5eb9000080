/* A job's `figure`, to and from its tidy tree. */
#ifndef INKPOT_API_SECTIONS_FIGURE_H
#define INKPOT_API_SECTIONS_FIGURE_H

#include "api/parse/selectors.h"

/* `figure` starts zeroed, and `tidy` may be NULL. */
bool figure_read(struct selector_store *store, json_t *tidy, struct figure_spec *figure);
/* Every setting in one spelling. NULL if memory is short. */
json_t *figure_write(const struct figure_spec *figure);

/* A group's defaults, stored values and selectors. */
bool figure_read_group(struct selector_store *store, const struct option *group, json_t *tidy,
                       void *fields, const struct place *place);
/* The `section` and the `labels` of `tidy`, which is a figure or a manual's step. */
bool figure_read_cuts(struct selector_store *store, json_t *tidy, struct cut_spec cuts[MAX_CUTS],
                      int *count, const struct place *parent);
bool figure_read_labels(struct selector_store *store, json_t *tidy, const struct label_spec **field,
                        size_t *count, const struct place *parent);

#endif
