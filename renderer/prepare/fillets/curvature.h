/* How the engineered regions of a mesh curve, face by face. */
#ifndef INKPOT_PREPARE_FILLETS_CURVATURE_H
#define INKPOT_PREPARE_FILLETS_CURVATURE_H

#include "renderer/mesh/mesh.h"

/* Curvatures, the stronger first, and the axis that it bends about. */
struct principal {
    float curvatures[2];
    struct vec3 axis;
    bool is_bent; /* at one of its own edges */
};

/* All zero for a face of a free-form region. NULL if all are. */
struct principal *mesh_curvatures(struct task *task, const struct mesh *mesh);

#endif
