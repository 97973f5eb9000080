/* One input of `inkpot render`, taken from disk to its picture on disk. */
#ifndef INKPOT_SERVER_COMMANDS_DRAWING_H
#define INKPOT_SERVER_COMMANDS_DRAWING_H

#include "server/http/query.h"
#include "server/work/backend.h"
#include "server/work/queue.h"

/* What the inputs share. */
struct batch {
    struct backend backend;
    struct library *disk; /* every file, for jobs that name files when there is no --library */
    struct query keys;
    bool wants_png; /* the output is named .png, which may hold a still or an animation */
};

struct drawing {
    struct queue_item item;
    const struct batch *batch;
    const char *input; /* a file, "-", a job's text, a model's name; NULL if the keys say it all */
    char *output;      /* owned; a file or "-" */
    bool needs_extension;
    struct import_progress progress; /* may be read while it runs */

    struct error error; /* ERROR_NONE if it succeeded */
    struct warnings warnings;
};

/* A pool's `run`. */
void drawing_run(struct queue_item *item, struct renderer *renderer);

#endif
