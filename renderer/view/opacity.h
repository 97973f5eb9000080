/* The opacity that the shaders give a surface, on the CPU, so that lines and parts agree. */
#ifndef INKPOT_VIEW_OPACITY_H
#define INKPOT_VIEW_OPACITY_H

#include "renderer/view/materials.h"

/* Of a blended material's own opacity: a pass that cannot blend draws it where it has this much. */
#define ALPHA_TEST_SHARE 0.5f

/* Whether a cut-out material is solid at a point of a face, given by its barycentric weights. A
 * masked one has its own cutoff; a blended one is solid where it has `least_opacity`. */
bool material_is_solid_at(const struct resolved_material *material, const struct mesh *mesh,
                          uint32_t face, struct vec3 weights, float least_opacity);

#endif
