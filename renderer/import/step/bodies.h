/* The geometry of STEP's representation items, as triangles and lines. Lengths are millimetres. */
#ifndef INKPOT_IMPORT_STEP_BODIES_H
#define INKPOT_IMPORT_STEP_BODIES_H

#include "renderer/import/brep/body_mesh.h"
#include "renderer/import/step/geometry/reader.h"

/*
 * A solid (MANIFOLD_SOLID_BREP, BREP_WITH_VOIDS, FACETED_BREP, TESSELLATED_SOLID), a sheet
 * (SHELL_BASED_SURFACE_MODEL, a shell, a face, TESSELLATED_SHELL, a triangulated set) or curves
 * (GEOMETRIC_CURVE_SET, GEOMETRIC_SET, a wireframe model, a bounded curve).
 */
struct step_body {
    const struct step_file *file;
    uint32_t entity;
    struct step_units units;

    /* From step_bodies_read. With no faces and no curves, the item is nothing that is drawn. */
    struct brep *brep;
    struct bounds bounds; /* about right */
    uint32_t face_count, curve_count;

    /* From step_bodies_mesh. A face's `source` and `shell` are entities. */
    struct body_mesh mesh;
};

/* Each uses the task's spare cores. `progress` is called on this thread, with 0 to 1. */
void step_bodies_read(struct task *task, struct step_body *bodies, uint32_t count);
void step_bodies_mesh(struct task *task, struct step_body *bodies, uint32_t count,
                      struct brep_fineness fineness, void (*progress)(void *context, double done),
                      void *context);

#endif
