/* Finds wedges and their normals. Private to prepare/. */
#ifndef INKPOT_PREPARE_FEATURES_NORMALS_H
#define INKPOT_PREPARE_FEATURES_NORMALS_H

#include "renderer/prepare/features/wedges.h"

/* With `across_creases`, each point is one wedge. The arrays belong to the task. */
struct wedges find_wedges(struct mesh_builder *builder, bool across_creases);
void wedges_finish(struct wedges *wedges);

#endif
