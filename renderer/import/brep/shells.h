/* Turns the meshed faces of a shell the right way out, and checks that they close it. */
#ifndef INKPOT_IMPORT_BREP_SHELLS_H
#define INKPOT_IMPORT_BREP_SHELLS_H

#include "renderer/import/brep/face_mesh.h"

struct meshed_brep {
    const struct brep *brep;
    const struct edge_points *edges;
    struct face_mesh *faces;
    bool *loops_reversed;
};

/*
 * A face's loops and its surface's sense both say which side is out. Where they differ, the loops
 * are believed if they close the shell as they are. Returns whether it ends up closed.
 * `sums` is room for a number for each edge, which is all zero before and after.
 */
bool shell_orient(const struct meshed_brep *body, const struct brep_shell *shell, int32_t *sums);

#endif
