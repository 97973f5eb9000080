/* Normals of wedges: the corners round a point that no crease separates. Private to prepare/. */
#ifndef INKPOT_PREPARE_NORMALS_H
#define INKPOT_PREPARE_NORMALS_H

#include "renderer/prepare/surface.h"

struct wedges {
    uint32_t count;
    uint32_t *of_corner;
    struct vec3 *normals;
    struct vec3 *calm_normals; /* smoother on a scan; may be the same array */
};

/* With `across_creases`, each point is one wedge. The arrays belong to the task. */
struct wedges surface_find_wedges(struct surface *surface, bool across_creases);
void wedges_finish(struct wedges *wedges);

/* The last step of finding wedges. */
void surface_blur_scans(struct surface *surface, struct wedges *wedges);

#endif
