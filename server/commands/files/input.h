/* One input of a command, read from disk into a job. */
#ifndef INKPOT_SERVER_COMMANDS_FILES_INPUT_H
#define INKPOT_SERVER_COMMANDS_FILES_INPUT_H

#include "server/models/companions.h"
#include "server/models/sources.h"
#include "server/request/query.h"
#include "server/work/backend.h"

/* What a command's inputs share. Start it zeroed. */
struct common_input {
    struct backend backend;
    struct library *disk; /* every file, for jobs that name files when there is no --library */
};

/* common_input_finish must follow, even on failure. */
bool common_input_init(struct common_input *common, const struct config *config,
                       struct error *error);
void common_input_finish(struct common_input *common);

struct input {
    struct limits limits; /* its time starts with input_read */
    struct job *job;

    struct bundle files;
    struct stamp stamp; /* of the first file */
    struct references references;
    struct file text;       /* a job */
    struct bundle job_file; /* the one that was given beside a model */
    struct stamp job_stamp;
    struct query keys;
    char folder[PATH_MAX]; /* absolute; where the paths in it start */
    struct sources sources;
};

/*
 * `name` is a file, "-", a job's text or a model's name; NULL if the keys say it all. The input
 * must not move, and input_finish must follow, even on failure.
 */
bool input_read(struct input *input, const struct common_input *common, const char *name,
                const struct query *keys, struct error *error);
/* Likewise for a model and `job`, which is a job's file or text, or NULL. */
bool input_read_with_job(struct input *input, const struct common_input *common, const char *name,
                         const char *job, const struct query *keys, struct error *error);
/* Reads the job again, with one more key. */
bool input_set(struct input *input, const char *key, const char *value, struct error *error);
/* Whether the file at `path` is the input or one of its companions. */
bool input_includes(const struct input *input, const char *path);
void input_finish(struct input *input);

#endif
