/* Builds what a schedule says, to find the order within each step and each piece's way in. */
#ifndef INKPOT_ASSEMBLY_REPLAY_H
#define INKPOT_ASSEMBLY_REPLAY_H

#include "renderer/assembly/plan.h"
#include "renderer/assembly/steps/schedule.h"

/*
 * A draft with no warnings and nothing set apart. The ways depend on the schedule alone, so steps
 * that were found give the same plan when a job sends them back. `specs` are the job's steps, or
 * NULL.
 */
struct assembly_plan schedule_replay(struct schedule *schedule, const struct step_spec *specs);

#endif
