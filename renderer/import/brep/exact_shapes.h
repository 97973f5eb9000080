/* Lists the surfaces and the circles of a body that has been meshed. */
#ifndef INKPOT_IMPORT_BREP_EXACT_SHAPES_H
#define INKPOT_IMPORT_BREP_EXACT_SHAPES_H

#include "renderer/import/brep/shells.h"

/* `surfaces` numbers the faces from 0, equally for those that continue each other. */
void list_exact_shapes(struct task *task, const struct meshed_brep *body, const uint32_t *surfaces,
                       struct body_mesh *mesh);

#endif
