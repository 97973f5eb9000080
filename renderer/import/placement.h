/* Where a scene puts a mesh: affine matrices in double precision, applied to vertices. */
#ifndef INKPOT_IMPORT_PLACEMENT_H
#define INKPOT_IMPORT_PLACEMENT_H

#include "renderer/import/builder.h"

/* Deeper scenes are refused: real ones stay far below, and a loop has no end. */
enum { MAX_SCENE_DEPTH = 1024 };

/* The last column is the translation. */
struct matrix {
    double rows[3][4];
};

#define IDENTITY_MATRIX ((struct matrix){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}})

/* `inner` first, then `outer`. */
struct matrix matrix_product(const struct matrix *outer, const struct matrix *inner);
/* From four columns that start `stride` numbers apart. */
struct matrix matrix_from_columns(const double *numbers, int stride);
/* Scales, turns by a quaternion (x, y, z, w), then translates. */
struct matrix matrix_from_parts(const double translation[3], const double rotation[4],
                                const double scale[3]);

/* A skinned vertex's matrix: the weighted mean of its joints'. All zero is empty. */
struct matrix_blend {
    struct matrix sum;
    double weight;
};

void matrix_blend_add(struct matrix_blend *blend, const struct matrix *matrix, double weight);
struct matrix matrix_blend_mean(const struct matrix_blend *blend, const struct matrix *if_empty);

struct placement {
    struct matrix matrix;
    double for_normals[3][3];
    bool mirrored;
};

struct placement placement_of(const struct matrix *matrix);
void placement_apply(const struct placement *placement, struct builder_vertex *vertex);

#endif
