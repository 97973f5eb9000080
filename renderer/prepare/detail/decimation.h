/* A mesh while its edges are collapsed. Private to prepare/. */
#ifndef INKPOT_PREPARE_DETAIL_DECIMATION_H
#define INKPOT_PREPARE_DETAIL_DECIMATION_H

#include "renderer/mesh/mesh.h"

/* A flag beside those of enum edge_flag: texture coordinates or the group change at this edge. */
enum { EDGE_BORDER = 128 };

/* The arrays are by half-edge or by face, numbered as in the full mesh. */
struct decimation {
    struct task *task;
    const struct mesh *mesh;
    float error;
    uint32_t *indices, *twins;
    uint8_t *edge_flags;
    uint32_t *merged_into; /* the face that took its place; NO_INDEX while it stands */
    float *spent;          /* the sum of its squared costs, up to 1 */
};

/*
 * The share of the error that it costs to move a corner to another vertex. The search may stop once
 * it passes `limit`. INFINITY if the face would be folded, tilted or too thin.
 */
float corner_move_cost(const struct decimation *decimation, uint32_t corner, uint32_t vertex,
                       float limit);

/* The faces that still stand. It frees the arrays that say which they are. */
struct mesh *decimation_mesh(const struct decimation *work);

#endif
