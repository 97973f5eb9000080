/* Which pieces are one item. */
#ifndef INKPOT_ASSEMBLY_ITEMS_IDENTITY_H
#define INKPOT_ASSEMBLY_ITEMS_IDENTITY_H

#include "renderer/assembly/items/drafts.h"

/* Lists the items, each with the name that its pieces share or NULL, and sets each piece's. */
void identify_items(struct drafts *drafts);

#endif
