/* The order of one assembly, and the sub-assemblies that go into it. */
#ifndef INKPOT_ASSEMBLY_ORDER_SEQUENCE_H
#define INKPOT_ASSEMBLY_ORDER_SEQUENCE_H

#include "renderer/assembly/order/units.h"

/* Units that hold the `loose` bodies, and the `given` ones, in the order of assembly. */
unit_list sequence_find(const struct product *product, index_list loose, unit_list given);

#endif
