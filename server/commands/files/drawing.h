/* One input of `inkpot render`, taken from disk to its picture on disk. */
#ifndef INKPOT_SERVER_COMMANDS_FILES_DRAWING_H
#define INKPOT_SERVER_COMMANDS_FILES_DRAWING_H

#include "server/commands/files/input.h"
#include "server/work/queue.h"

/* What the drawings share. */
struct batch {
    struct common_input common;
    const struct query *keys;
    const char *job;          /* optional: a file or a text, for every input */
    enum format named_format; /* by the output's extension; FORMAT_COUNT leaves it to the job */
    bool is_manual;           /* the command is `inkpot manual` */
    bool updates;             /* skip pictures that are up to date */
    struct digest program;    /* with `updates` */
};

enum outcome { OUTCOME_FAILED, OUTCOME_DRAWN, OUTCOME_UP_TO_DATE, OUTCOME_NO_MODEL, OUTCOME_COUNT };

struct drawing {
    struct queue_item item;
    const struct batch *batch;
    char *input;                            /* owned; see input_read */
    char *output;                           /* owned; a file or "-" */
    bool needs_extension;                   /* Inkpot chose the name, and makes its folder */
    bool may_hold_no_model;                 /* an archive that was found in a folder */
    struct import_progress progress;        /* may be read while it runs */
    struct manual_progress manual_progress; /* likewise */

    enum outcome outcome;
    enum format format;
    bool keeps_type; /* duck.obj gives duck.obj.png, since duck.png is its texture */
    struct error error;
    struct warnings warnings;
};

/* A pool's `run`. */
void drawing_run(struct queue_item *item, struct renderer *renderer);

struct path {
    char text[PATH_MAX];
};

/* Where the picture goes, once its format is known. */
struct path drawing_path(const struct drawing *drawing);

#endif
