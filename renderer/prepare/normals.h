/* Normals of wedges: the corners round a point that no crease separates. Private to prepare/. */
#ifndef INKPOT_PREPARE_NORMALS_H
#define INKPOT_PREPARE_NORMALS_H

#include "renderer/prepare/surface.h"

struct wedges {
    uint32_t count;
    uint32_t *of_corner;
    struct vec3 *normals;
};

/* With `across_creases`, each point is one wedge. The arrays belong to the task. */
struct wedges surface_find_wedges(struct surface *surface, bool across_creases);

#endif
