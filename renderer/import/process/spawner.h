/*
 * Starts and ends children. The daemon never forks itself: its memory holds secrets and other
 * users' jobs. It runs its own executable afresh as the spawner, with no arguments and next to no
 * environment, and that small process forks one child for each file. Thread-safe.
 */
#ifndef INKPOT_IMPORT_PROCESS_SPAWNER_H
#define INKPOT_IMPORT_PROCESS_SPAWNER_H

#include "renderer/base/memory_budget.h"

struct child {
    int socket;
    int kill_socket; /* the spawner kills the child when this is closed */
    struct watched_process process;
    struct error *error; /* as given to child_init */
};

bool spawner_start(struct error *error);
void spawner_stop(void);

/*
 * Replaces the spawner first if it has died. Once it has loaded assimp, every child has it. The
 * child counts against the memory budget, so it must not be moved.
 */
bool child_init(struct child *child, bool with_assimp, struct error *error);
/* Kills the child, whatever it is doing, and does not wait. */
void child_finish(struct child *child);
/*
 * Whether a child ended through no fault of the file: its spawner died or could not fork, or it was
 * killed from outside. The last case sets the error and should not be retried, since a decoder that
 * the kernel killed would only run out of memory again.
 */
bool child_is_orphan(const struct child *child);

#endif
