/* Meshes each body that a STEP tree shows, once. */
#ifndef INKPOT_IMPORT_STEP_MESHING_H
#define INKPOT_IMPORT_STEP_MESHING_H

#include "renderer/import/builder/builder.h"
#include "renderer/import/step/products.h"

/* A product with all that it uses, however deep. Counts are real numbers, which cannot overflow. */
struct product_totals {
    bool is_reached; /* from the top, past nothing that is hidden */
    bool has_faces;  /* or may have, among what is hidden */
    double nodes, faces, triangles;
    struct bounds bounds;
};

struct step_meshes {
    struct product_totals *totals; /* by product */
    bool shows_hidden;             /* as nothing else would be left */
    size_t faces_faulty, faces_lost;
};

/* Afterwards, an item that is not to be drawn is marked as hidden. */
struct step_meshes step_mesh_tree(struct task *task, struct step_tree *tree,
                                  struct model_builder *builder);

#endif
