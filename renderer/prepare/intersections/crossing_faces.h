/* Searches a mesh for faces that pass through each other. */
#ifndef INKPOT_PREPARE_INTERSECTIONS_CROSSING_FACES_H
#define INKPOT_PREPARE_INTERSECTIONS_CROSSING_FACES_H

#include "renderer/prepare/intersections/intersections.h"

/* Lines as they are found. All zero is none. */
struct crossings {
    LIST(struct intersection) lines, folds;
    bool *self_crossing; /* by shell; NULL if none does */
    double length;
    bool incomplete;
};

/* Takes no more than any picture could use, and then marks them incomplete. */
void crossings_add(struct task *task, struct crossings *crossings, struct intersection line,
                   bool is_fold);
void crossings_finish(struct crossings *crossings);

/* Of any two faces. `effort` is its share of the work that a whole scene may take. */
struct crossings crossings_within(struct task *task, const struct mesh *mesh, double effort);

/* Of two of the listed faces whose labels differ. Those are by the mesh's face. */
struct crossings crossings_between(struct task *task, const struct mesh *mesh,
                                   const uint32_t *faces, uint32_t count, const uint32_t *labels);

#endif
