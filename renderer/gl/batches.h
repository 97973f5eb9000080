/* The faces of a request as runs of indices, each drawn with one material and from one side. */
#ifndef INKPOT_GL_BATCHES_H
#define INKPOT_GL_BATCHES_H

#include "renderer/gl/gl.h"

enum batch_type { BATCH_OPAQUE, BATCH_HULL, BATCH_BLENDED };

struct batch {
    enum batch_type type;
    uint32_t group, first, count; /* faces */
    bool back;
    int shortcut;
    float cost; /* about the samples it may fill, for bounding the time between checks */
};

struct batches {
    uint32_t *indices, face_count;
    uint32_t most_faces; /* in a batch */
    LIST(struct batch) list;
};

/* A batch takes llvmpipe a fraction of a second at most, and a few megabytes to hold its triangles.
 */
#define MOST_BATCH_COST 6e6f
enum { MOST_BATCH_FACES = 45000, MOST_FACES_OF_A_DENSE_BATCH = 15000 };

/* `shortcuts` (see shortcuts.h) save time only where the CPU does the shading. */
struct batches batches_plan(struct task *task, const struct gl_request *request, bool shortcuts);

static inline bool gl_blends(const struct gl_request *request,
                             const struct resolved_material *material) {
    return request->pass == GL_PASS_SHADED && material->alpha_mode == ALPHA_BLEND &&
           material->shading != SHADING_NONE;
}

#endif
