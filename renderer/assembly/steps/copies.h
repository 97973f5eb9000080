/* Copies of one sub-assembly. */
#ifndef INKPOT_ASSEMBLY_STEPS_COPIES_H
#define INKPOT_ASSEMBLY_STEPS_COPIES_H

#include "renderer/assembly/order/units.h"

/* The bodies of each, such that those at one place in the lists correspond. */
typedef LIST(index_list) copy_list;

/* `other` in the order that corresponds to `first`; empty if they are not congruent. */
index_list copies_align(const struct product *product, index_list first, index_list other);

/*
 * The congruent groups that the bodies fall into, by their contacts, or else by those within the
 * model's sub-assemblies. One group of them all, if they fall into none.
 */
copy_list copies_split(const struct product *product, index_list bodies);

#endif
