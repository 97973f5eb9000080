/* A plan in the words of a job: the patterns that give it again. */
#ifndef INKPOT_ASSEMBLY_SPELLING_H
#define INKPOT_ASSEMBLY_SPELLING_H

#include "renderer/assembly/plan.h"
#include "renderer/assembly/steps/piece_selectors.h"

/* By step: its `add`. `present` is as the plan was made with. */
pattern_list *spell_steps(struct piece_finder *finder, const struct assembly_plan *plan,
                          const bool *present);

/* The `parts` of a rule in figure.items that selects just this item; none if there is no such
 * selector. */
pattern_list spell_item(struct piece_finder *finder, uint32_t index);

#endif
