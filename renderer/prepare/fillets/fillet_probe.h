/* Tests whether one face is part of a fillet. The outcome depends on no other probe. Private to
 * prepare/.
 */
#ifndef INKPOT_PREPARE_FILLETS_FILLET_PROBE_H
#define INKPOT_PREPARE_FILLETS_FILLET_PROBE_H

#include "renderer/prepare/fillets/curvature.h"

struct fillet_section {
    struct vec3 flanks[2]; /* the normals on either side */
    struct plane middle;   /* halves the fillet along its length */
    float width;
    bool convex;
};

/* The faces that it decides are a run of the prober's: first those of rounds, then the section's.
 */
struct probe {
    uint32_t face;
    size_t first, first_of_section, end;
    struct fillet_section section; /* only if it has faces */
};

struct path;

struct prober {
    struct task *task;
    const struct mesh *mesh;
    float reference_pixel;
    const struct principal *principals;
    struct path *paths; /* both ways along the section in hand */
    LIST(uint32_t) faces;
};

struct prober prober_create(struct task *task, const struct mesh *mesh, float reference_pixel,
                            const struct principal *principals);
void prober_finish(struct prober *prober);

/* Whether it curves enough, and mostly one way. */
bool face_may_be_fillet(const struct prober *prober, uint32_t face);
struct probe probe_face(struct prober *prober, uint32_t face);

#endif
