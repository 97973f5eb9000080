/* A wedge is the corners round a point that no crease separates. Private to prepare/. */
#ifndef INKPOT_PREPARE_FEATURES_WEDGES_H
#define INKPOT_PREPARE_FEATURES_WEDGES_H

#include "renderer/prepare/features/features.h"

struct wedges {
    uint32_t count;
    uint32_t *of_corner;
    float *scanned_areas; /* in proportion to the area of scan round each; 0 elsewhere */
    struct vec3 *normals;
    struct vec3 *filtered_normals; /* smoother on a scan; may be the same array */
};

static inline bool face_is_scanned(const struct mesh_builder *builder, uint32_t face) {
    return face_shell(builder, face)->class == SURFACE_SCAN && !has_exact_normals(builder);
}

#endif
