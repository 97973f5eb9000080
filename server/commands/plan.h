/* What `inkpot render` is to draw, and where each picture goes. */
#ifndef INKPOT_SERVER_COMMANDS_PLAN_H
#define INKPOT_SERVER_COMMANDS_PLAN_H

#include "server/commands/arguments.h"
#include "server/commands/drawing.h"

struct plan {
    struct batch batch;
    struct drawing *drawings; /* at least one */
    size_t count, capacity;
    struct query keys; /* the arguments', and those that the command adds */
    void *outputs;     /* a search tree of their names */
};

/* Borrows `arguments`. plan_finish must follow, even on failure. */
bool plan_make(struct plan *plan, const struct arguments *arguments, struct error *error);
/* Likewise for `inkpot manual`. */
bool plan_make_manual(struct plan *plan, const struct arguments *arguments, struct error *error);
void plan_finish(struct plan *plan);

#endif
