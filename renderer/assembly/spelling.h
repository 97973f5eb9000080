/* A plan in the words of a job: the patterns that give it again. */
#ifndef INKPOT_ASSEMBLY_SPELLING_H
#define INKPOT_ASSEMBLY_SPELLING_H

#include "renderer/assembly/plan.h"
#include "renderer/assembly/steps/piece_selectors.h"

/* By step: its `add`. `present` is as the plan was made with. */
pattern_list *spell_steps(struct piece_finder *finder, const struct assembly_plan *plan,
                          const bool *present);

#endif
