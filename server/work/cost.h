/*
 * Guesses how long a work item will take, from its request alone, to decide its place in the queue.
 * It reads no file, and little of a large body, so the HTTP thread may call it. For one thread.
 */
#ifndef INKPOT_SERVER_WORK_COST_H
#define INKPOT_SERVER_WORK_COST_H

#include <stddef.h>
#include <stdint.h>

struct work_item;

/* Hashes of the names of stored and library models that were drawn lately, and so are prepared. */
struct cost_history {
    uint64_t names[1024];
};

/* Sets the item's cost, in rough seconds of one core. */
void cost_estimate(const struct cost_history *history, struct work_item *work);
/* Puts an item behind those whose bodies make up `bytes`. */
void cost_defer(struct work_item *work, size_t bytes);
/* Call once an item that was estimated has succeeded. */
void cost_learn(struct cost_history *history, const struct work_item *work);

#endif
