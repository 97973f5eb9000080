/* Which of some nodes lie near each other, by their bounds. */
#ifndef INKPOT_ASSEMBLY_ITEMS_NEIGHBOURS_H
#define INKPOT_ASSEMBLY_ITEMS_NEIGHBOURS_H

#include "renderer/assembly/items/tree.h"

typedef LIST(uint32_t) node_list;

/* Calls `visit` with the places in the list of each two whose bounds come within `margin`. */
void visit_neighbours(const struct tree *tree, const node_list *nodes, double margin,
                      void (*visit)(void *context, uint32_t first, uint32_t second), void *context);

#endif
