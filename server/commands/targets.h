/* What `inkpot render` is to draw, and where each picture goes. */
#ifndef INKPOT_SERVER_COMMANDS_TARGETS_H
#define INKPOT_SERVER_COMMANDS_TARGETS_H

#include "server/commands/arguments.h"
#include "server/commands/files/drawing.h"

struct targets {
    struct batch batch;
    struct drawing *drawings; /* at least one */
    size_t count, capacity;
    struct query keys; /* the arguments', and those that the command adds */
    void *outputs;     /* a search tree of their names */
};

/* Borrows `arguments`. targets_finish must follow, even on failure. */
bool targets_make(struct targets *targets, const struct arguments *arguments, struct error *error);
/* Likewise for `inkpot manual`. */
bool targets_make_manual(struct targets *targets, const struct arguments *arguments,
                         struct error *error);
void targets_finish(struct targets *targets);

#endif
