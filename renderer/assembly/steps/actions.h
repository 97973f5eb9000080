/* Divides a sequence into steps of one action each. */
#ifndef INKPOT_ASSEMBLY_STEPS_ACTIONS_H
#define INKPOT_ASSEMBLY_STEPS_ACTIONS_H

#include "renderer/assembly/order/units.h"

/* How many of the units, from the first, share its step. */
size_t action_length(const struct product *product, const struct unit *units, size_t count);

#endif
