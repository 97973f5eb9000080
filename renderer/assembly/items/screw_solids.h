/* Screws that are modelled as several solids: a head and a shank, or a shank and its thread. */
#ifndef INKPOT_ASSEMBLY_ITEMS_SCREW_SOLIDS_H
#define INKPOT_ASSEMBLY_ITEMS_SCREW_SOLIDS_H

#include "renderer/assembly/items/tree.h"

/* By part: the first solid of its screw, or itself. `apart` marks parts to leave alone. The tree is
 * not linked yet. */
uint32_t *screw_solids_join(const struct tree *tree, const bool *apart);

#endif
