/* Which bodies each step brings to which assembly, before any way in is known. */
#ifndef INKPOT_ASSEMBLY_STEPS_SCHEDULE_H
#define INKPOT_ASSEMBLY_STEPS_SCHEDULE_H

#include "renderer/assembly/steps/copies.h"

struct schedule_step {
    uint32_t assembly;
    uint32_t given;  /* the index of the job's step, or NO_INDEX */
    unit_list units; /* of all copies. Each has this step's index as its `step` */
};

struct schedule_assembly {
    const char *name;
    index_list bodies;
    copy_list copies; /* none until it is finished, which its first use does */
    uint32_t last_step;
};

struct schedule {
    const struct product *product;
    LIST(struct schedule_step) steps;
    LIST(struct schedule_assembly) assemblies; /* the product is the first */
    uint32_t *holders; /* by body: the assembly that it is now in, or NO_INDEX */
};

struct schedule schedule_create(const struct product *product);

/* In any letter case. NO_INDEX if there is none; the product is never found. */
uint32_t schedule_find_assembly(const struct schedule *schedule, const char *name);
uint32_t schedule_add_assembly(struct schedule *schedule, const char *name);

/* Its copies. No step may add to it after this. */
copy_list schedule_finish_assembly(struct schedule *schedule, uint32_t assembly);

/* A body that another assembly holds brings its whole copy of that. */
void schedule_add_step(struct schedule *schedule, uint32_t assembly, uint32_t given,
                       index_list bodies);

/* The units of all of an assembly's steps. */
unit_list schedule_units(const struct schedule *schedule, uint32_t assembly);

#endif
