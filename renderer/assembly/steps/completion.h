/* Plans in the bodies that the job's own steps leave out, which may be all of them. */
#ifndef INKPOT_ASSEMBLY_STEPS_COMPLETION_H
#define INKPOT_ASSEMBLY_STEPS_COMPLETION_H

#include "renderer/assembly/order/apart.h"
#include "renderer/assembly/steps/schedule.h"

/* A schedule with the steps of `given`, in their order, that adds every body that is used. */
struct schedule schedule_complete(struct schedule *given, const struct usage *usage);

#endif
