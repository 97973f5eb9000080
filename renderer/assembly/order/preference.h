/* Of the orders that a disassembly allows, the one that people prefer. */
#ifndef INKPOT_ASSEMBLY_ORDER_PREFERENCE_H
#define INKPOT_ASSEMBLY_ORDER_PREFERENCE_H

#include "renderer/assembly/order/units.h"

/*
 * Like goes with like, a joint is fastened before the work moves on, and the work stays in one
 * place. Each unit stays before those that would be in its way, and those that touch keep their
 * order.
 */
void preference_sort(const struct product *product, unit_list units);

#endif
