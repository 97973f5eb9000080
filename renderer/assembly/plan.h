/*
 * An order in which a product can be built: its sub-assemblies, its steps, and the way in of each
 * piece. Everything is in scene coordinates, with each part where the model has it.
 */
#ifndef INKPOT_ASSEMBLY_PLAN_H
#define INKPOT_ASSEMBLY_PLAN_H

#include "renderer/assembly/items/items.h"

enum { MOST_PLANNED_PIECES = 5000 };
enum { PLAN_PRODUCT = 0 }; /* the first of a plan's assemblies */

struct plan_assembly {
    char name[NAME_SIZE]; /* no other has it, in any letter case; the product's may be "" */
    uint32_t count;       /* copies. The steps show the first being built */
    /* Of the plan's `parts`: `part_count` for each copy in turn, in the order of their steps. */
    uint32_t first_part, part_count;
};

/* A straight stretch of a way in, traced backwards from the seat. */
struct plan_leg {
    struct point direction; /* unit, towards where the piece comes from */
    double distance;        /* to the next leg; of the last, to be just clear of what is there */
};

/*
 * One piece, or one copy of a sub-assembly that earlier steps built, goes to its seat. Pieces of a
 * job's own step that can only go in together are one move, whose `piece` is the largest.
 */
struct plan_move {
    uint32_t piece;                  /* of the item table; NO_INDEX for a sub-assembly */
    uint32_t assembly, copy;         /* NO_INDEX for a piece */
    uint32_t first_part, part_count; /* of the plan's `parts` */
    uint32_t leg_count;              /* 0 for the first move of an assembly, which is laid down */
    struct plan_leg legs[MAX_LEGS];  /* the first ends at the seat */
    /* Where to draw it waiting: back along its legs, with a gap, and behind the step's earlier
     * moves that are in line with it. */
    struct point offset;
    /* An arrow runs from `tip` + `offset` to `seat`. The tip is the seated piece's leading end, on
     * the axis that guides it. The seat is where that line enters what is there. */
    struct point tip, seat;
    uint32_t host;    /* the part that it is fitted to, or NO_INDEX */
    uint32_t blocker; /* a part in its way, if no free way was found; else NO_INDEX */
};

struct plan_step {
    uint32_t assembly; /* that it builds */
    uint32_t given;    /* the index of the job's step that it is, or NO_INDEX */
    bool forced;       /* some move has a blocker */
    /* Of the plan's moves, in order. Only a job's own step may have none. */
    uint32_t first_move, move_count;
    uint32_t all_move_count;           /* with those of the other copies, which follow */
    uint32_t parts_before, part_count; /* of each copy: see plan_onto and plan_moved */
};

/* A piece that no step adds. */
struct plan_apart {
    uint32_t piece;
    enum apart_reason { APART_LOOSE, APART_ALTERNATIVE } reason;
    uint32_t rival; /* the piece whose place an alternative takes; else NO_INDEX */
};

/* One block from malloc, of `bytes`, that borrows nothing. */
struct assembly_plan {
    size_t bytes;
    struct warnings warnings; /* for every job that uses it */
    bool is_radial; /* a figure's, of too many pieces: its moves take no account of contacts */
    uint32_t assembly_count, step_count, move_count, apart_count, part_count;
    const struct plan_assembly *assemblies;
    const struct plan_step *steps; /* an assembly's all come before the step that fits it */
    const struct plan_move *moves;
    const struct plan_apart *apart;
    const uint32_t *parts; /* of the scene; one is listed again in each assembly that holds it */
};

/* With the scene and its items, these are all that a plan depends on. */
struct plan_options {
    struct point up;
    const bool *present; /* by part */
    /* The job's own, of which only `add`, `assembly` and `from` are read. None: find them. */
    const struct step_spec *steps;
    size_t step_count;
    /* Only an explosion sets nothing apart, and only a manual may be refused as too large. */
    enum plan_purpose { PLAN_FOR_MANUAL, PLAN_FOR_STEPS, PLAN_FOR_EXPLOSION } purpose;
    /* A figure's, each by part and optional: */
    const uint32_t *step_of_part; /* in place of `steps` */
    const uint32_t *rigid;        /* equal for parts that move as one, in place of pieces */
    const bool *movable;          /* the rest are the base */
};

/* By part: equal for those that move as one, and below `*count`; NO_INDEX for one that is absent.
 */
uint32_t *plan_groups(struct task *task, const struct item_table *items,
                      const struct plan_options *options, uint32_t *count);

/* A deep copy. */
struct assembly_plan *plan_pack(struct task *task, const struct assembly_plan *draft);

/* Points a copy of a plan's bytes at its own arrays. False if its counts do not add up to them. */
bool plan_relocate(struct assembly_plan *plan, size_t bytes);

struct part_run {
    const uint32_t *parts;
    uint32_t count;
};

static inline struct part_run plan_copy(const struct assembly_plan *plan, uint32_t assembly,
                                        uint32_t copy) {
    const struct plan_assembly *own = &plan->assemblies[assembly];
    return (struct part_run){plan->parts + own->first_part + (size_t)copy * own->part_count,
                             own->part_count};
}

/* What a copy of the step's assembly holds before the step. Copy 0 is the one that is shown. */
static inline struct part_run plan_onto(const struct assembly_plan *plan,
                                        const struct plan_step *step, uint32_t copy) {
    return (struct part_run){plan_copy(plan, step->assembly, copy).parts, step->parts_before};
}

/* What the step brings to it. */
static inline struct part_run plan_moved(const struct assembly_plan *plan,
                                         const struct plan_step *step, uint32_t copy) {
    return (struct part_run){plan_copy(plan, step->assembly, copy).parts + step->parts_before,
                             step->part_count};
}

/* Which copy of the step's assembly one of its moves builds. */
static inline uint32_t plan_copy_of_move(const struct assembly_plan *plan,
                                         const struct plan_step *step,
                                         const struct plan_move *move) {
    const struct plan_assembly *own = &plan->assemblies[step->assembly];
    return (move->first_part - own->first_part) / own->part_count;
}

static inline struct part_run plan_move_parts(const struct assembly_plan *plan,
                                              const struct plan_move *move) {
    return (struct part_run){plan->parts + move->first_part, move->part_count};
}

#endif
