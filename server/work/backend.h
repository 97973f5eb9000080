/* What all jobs share, in the daemon and on the command line alike. Thread-safe. */
#ifndef INKPOT_SERVER_WORK_BACKEND_H
#define INKPOT_SERVER_WORK_BACKEND_H

#include "renderer/renderer.h"
#include "server/models/library.h"
#include "server/support/config.h"

struct backend {
    const struct config *config;
    struct engine *engine;
    struct library *library;    /* NULL without --library */
    struct blob_store *derived; /* what was made of stored and library models; may be NULL */
};

/* Call after import_start and before any thread. backend_finish must follow, even on failure. */
bool backend_init(struct backend *backend, const struct config *config, struct error *error);
void backend_finish(struct backend *backend);

/* Of the program and its modules, so another build has another. */
struct digest backend_build_digest(void);

/* Hands free memory back to the system, after a job that may have left much of it. */
void backend_trim_memory(void);

#endif
