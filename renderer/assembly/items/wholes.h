/* Which sub-assemblies are bought, and so come whole. */
#ifndef INKPOT_ASSEMBLY_ITEMS_WHOLES_H
#define INKPOT_ASSEMBLY_ITEMS_WHOLES_H

#include "renderer/assembly/items/tree.h"

/* Sets `is_whole`, alike for all copies. */
void wholes_guess(struct tree *tree);

#endif
