/* The pages that list all that the build needs. */
#ifndef INKPOT_MANUAL_PAGES_INVENTORY_H
#define INKPOT_MANUAL_PAGES_INVENTORY_H

#include "renderer/manual/typesetter.h"

void set_inventory(struct typesetter *setter, const struct contents *contents);

#endif
