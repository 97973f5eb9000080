/*
 * Locks by digest, so that of several threads that need one value, one makes it while the rest wait
 * and then find it cached. A thread that holds several takes them in an order that all follow.
 */
#ifndef INKPOT_BASE_STORE_CLAIM_H
#define INKPOT_BASE_STORE_CLAIM_H

#include <sys/queue.h>

#include "renderer/base/files.h"
#include "renderer/base/limits.h"

/* All zero is one that is not held. */
struct claim {
    struct digest key;
    bool held;
    LIST_ENTRY(claim) link;
};

/* Waits until no other claim has the key. False if the job should stop first. */
bool claim_take(struct claim *claim, const struct digest *key, const struct limits *limits,
                struct error *error);
void claim_release(struct claim *claim);

#endif
