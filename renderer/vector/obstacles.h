#ifndef INKPOT_VECTOR_OBSTACLES_H
#define INKPOT_VECTOR_OBSTACLES_H

#include "renderer/view/materials.h"

/*
 * Why the shading is neither flat tones nor hatching, and what would fix that, as a clause of a
 * message. NULL if it can be paths. `materials` are by group.
 */
const char *vector_obstacle(struct task *task, const struct style *style, const struct mesh *mesh,
                            const struct resolved_material *const *materials);

#endif
