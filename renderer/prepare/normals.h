/* Normals of wedges: the corners round a point that no crease separates. Private to prepare/. */
#ifndef INKPOT_PREPARE_NORMALS_H
#define INKPOT_PREPARE_NORMALS_H

#include "renderer/prepare/surface.h"

struct wedges {
    uint32_t count;
    uint32_t *of_corner;
    float *scanned_areas; /* in proportion to the area of scan round each; 0 elsewhere */
    struct vec3 *normals;
    struct vec3 *calm_normals; /* smoother on a scan; may be the same array */
};

/* With `across_creases`, each point is one wedge. The arrays belong to the task. */
struct wedges surface_find_wedges(struct surface *surface, bool across_creases);
void wedges_finish(struct wedges *wedges);

static inline bool surface_is_scanned(const struct surface *surface, uint32_t face) {
    return surface->shells[surface->face_shells[face]].scan && !surface_is_exact(surface, face);
}

/* The last steps of finding wedges, which touch only scans. */
void surface_denoise_normals(struct surface *surface, struct wedges *wedges);
struct vec3 *surface_calm_normals(struct surface *surface, const struct wedges *wedges);

#endif
