/* Which bodies touch, and how. */
#ifndef INKPOT_ASSEMBLY_ORDER_CONTACTS_H
#define INKPOT_ASSEMBLY_ORDER_CONTACTS_H

#include "renderer/assembly/order/bodies.h"

enum { MOST_NEAR_PAIRS = 100000 };

/*
 * Fills in each body's contacts, by rising `other`. Groups that touch nothing else are joined to
 * what lies near them. False, with no work spent, if more than MOST_NEAR_PAIRS of boxes meet.
 */
bool contacts_find(struct product *product);

/* By body: the lowest that it is connected to, among those that `among` marks. A bridge counts only
 * if it is a fit. */
uint32_t *contacts_connect(const struct product *product, const bool *among);

#endif
