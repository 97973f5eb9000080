/* Names by which items can be told apart. */
#ifndef INKPOT_ASSEMBLY_ITEMS_NAMING_H
#define INKPOT_ASSEMBLY_ITEMS_NAMING_H

#include "renderer/assembly/items/drafts.h"

/* Gives each item a name that no other has. One that the job gives stays as it is. */
void name_items(struct drafts *drafts);

#endif
