/* Tries one face as part of a fillet. The outcome depends on no other trial. Private to prepare/.
 */
#ifndef INKPOT_PREPARE_FILLETS_FILLET_TRIAL_H
#define INKPOT_PREPARE_FILLETS_FILLET_TRIAL_H

#include "renderer/prepare/fillets/curvature.h"

struct fillet_section {
    struct vec3 flanks[2]; /* the normals on either side */
    struct plane middle;   /* halves the fillet along its length */
    float width;
    bool convex;
};

/* The faces that it settles are a run of the searcher's: first those of rounds, then the section's.
 */
struct trial {
    uint32_t face;
    size_t first, first_of_section, end;
    struct fillet_section section; /* only if it has faces */
};

struct path;

struct searcher {
    struct task *task;
    const struct mesh *mesh;
    float unit;
    const struct principal *principals;
    struct path *paths; /* both ways along the section in hand */
    LIST(uint32_t) faces;
};

struct searcher searcher_create(struct task *task, const struct mesh *mesh, float unit,
                                const struct principal *principals);
void searcher_finish(struct searcher *searcher);

/* Whether it curves enough, and mostly one way. */
bool face_is_worth_trying(const struct searcher *searcher, uint32_t face);
struct trial try_face(struct searcher *searcher, uint32_t face);

#endif
