/* Where a scene puts a mesh: affine matrices in double precision, applied to vertices. */
#ifndef INKPOT_IMPORT_BUILDER_PLACEMENT_H
#define INKPOT_IMPORT_BUILDER_PLACEMENT_H

#include "renderer/base/math/affine.h"
#include "renderer/import/builder/builder.h"

/* Deeper scenes are refused: real ones stay far below, and a loop has no end. */
enum { MAX_SCENE_DEPTH = 1024 };

/* A skinned vertex's matrix: the weighted mean of its joints'. All zero is empty. */
struct matrix_blend {
    struct affine sum;
    double weight;
};

void matrix_blend_add(struct matrix_blend *blend, const struct affine *matrix, double weight);
struct affine matrix_blend_mean(const struct matrix_blend *blend, const struct affine *if_empty);

struct placement {
    struct affine matrix;
    struct affine for_normals;
    bool mirrored;
};

struct placement placement_of(const struct affine *matrix);
void placement_apply(const struct placement *placement, struct builder_vertex *vertex);

#endif
