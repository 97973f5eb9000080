/* One job's stored models and library files: finds them, and holds whatever had to be read. */
#ifndef INKPOT_SERVER_MODELS_SOURCES_H
#define INKPOT_SERVER_MODELS_SOURCES_H

#include "api/request.h"
#include "server/models/library.h"

/* Fill in the first group and leave the rest zero. */
struct sources {
    const char *data_dir;       /* may be NULL */
    struct library *library;    /* may be NULL */
    const char *folder;         /* where in the library relative paths start; NULL for its top */
    bool recurring;             /* later jobs are likely to name the same models */
    struct blob_store *derived; /* may be NULL */
    const struct limits *limits;

    bool used_library; /* so the same job may give another picture later */
    uint64_t bytes_read;
    struct loaded_source *loaded;
};

struct finder sources_finder(struct sources *sources);
/* Has each of a job's imports report there. */
void sources_watch(struct job *job, struct import_progress *progress);
/* After the job has been destroyed. */
void sources_finish(struct sources *sources);

#endif
