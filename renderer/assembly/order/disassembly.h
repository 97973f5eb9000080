/*
 * An order of assembly, found by taking the assembly apart, after Li, Agrawala, Curless and
 * Salesin, "Automated generation of interactive 3D exploded view diagrams" (2008).
 */
#ifndef INKPOT_ASSEMBLY_ORDER_DISASSEMBLY_H
#define INKPOT_ASSEMBLY_ORDER_DISASSEMBLY_H

#include "renderer/assembly/order/units.h"

struct sequence {
    unit_list units; /* in the order of assembly, each with its way but the first */
    double trouble;  /* 0 if each comes straight in, onto something, in its joints' order */
};

/* Units that have a step keep the order of those. Others may be joined into sub-assemblies. */
struct sequence disassemble(const struct product *product, unit_list units, uint32_t base);

#endif
