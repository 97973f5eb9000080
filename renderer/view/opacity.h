/* The opacity that the shaders give a surface, worked out on the CPU so that lines agree with it.
 */
#ifndef INKPOT_VIEW_OPACITY_H
#define INKPOT_VIEW_OPACITY_H

#include "renderer/view/materials.h"

/* Whether a cut-out material is solid at a point of a face, given by its barycentric weights. Glass
 * has edges of its own, but hides no lines. */
bool material_is_solid_at(const struct resolved_material *material, const struct mesh *mesh,
                          uint32_t face, struct vec3 weights, bool glass_counts);

#endif
