/* Assembly instructions: a disassembly run backwards, in a few steps. */
#ifndef INKPOT_ASSEMBLY_STEPS_H
#define INKPOT_ASSEMBLY_STEPS_H

#include "renderer/assembly/disassembly.h"

/*
 * A sequence with no inner ones, whose removals have steps from 1; step 0 is the base. A
 * sub-assembly is built in place if it can be and is not repeated, and is otherwise fitted whole.
 */
struct sequence steps_plan(struct blocking *graph, const struct sequence *sequence);

#endif
