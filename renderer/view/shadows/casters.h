/* The faces that cast shadows, as a camera that stands for a light sees them. */
#ifndef INKPOT_VIEW_SHADOWS_CASTERS_H
#define INKPOT_VIEW_SHADOWS_CASTERS_H

#include "renderer/view/visible/face_buffer.h"

/*
 * Those of the whole mesh of `seen`, whatever its camera culled. A single-sided face casts both
 * ways. Free it with visible_set_finish.
 */
struct visible_set casters_find(struct task *task, const struct visible_set *seen,
                                const struct camera *light);

/* Only its depths are kept. Glass and ghosts are left out, and so are the holes of a cut-out. */
struct face_buffer casters_draw(struct task *task, const struct visible_set *casters, float pitch,
                                struct rect cells);

#endif
