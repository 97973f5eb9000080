/* The pieces of a tree whose wholes are settled, and what each is. */
#ifndef INKPOT_ASSEMBLY_ITEMS_PIECES_H
#define INKPOT_ASSEMBLY_ITEMS_PIECES_H

#include "renderer/assembly/items/drafts.h"

/* In the order of their first parts, with only their nodes and names. */
void pieces_list(struct drafts *drafts);

/* Measures each, and sets its kind, size and colour. */
void pieces_describe(struct drafts *drafts);

#endif
