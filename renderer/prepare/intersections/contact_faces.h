/* The faces of a mesh that lie where two instances may meet. */
#ifndef INKPOT_PREPARE_INTERSECTIONS_CONTACT_FACES_H
#define INKPOT_PREPARE_INTERSECTIONS_CONTACT_FACES_H

#include "renderer/mesh/mesh.h"

struct contact_faces {
    uint32_t count, *faces;
    uint32_t *labels; /* by the mesh's face; only those of the listed ones are set */
};

/* `labels` is by instance. Those with one label are not of interest to each other. */
struct contact_faces contact_faces_find(struct task *task, const struct mesh *mesh,
                                        const uint32_t *labels);

#endif
