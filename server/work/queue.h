/*
 * A bounded queue between an event loop, which never waits, and worker threads. An item goes
 * submit -> take -> finish -> collect, unless it is withdrawn before it is taken. Thread-safe.
 *
 * The cheapest item is taken first. So that none starves, the oldest is taken once the items that
 * overtook it have together cost as much as it will. It thus gets at least half the workers' time.
 */
#ifndef INKPOT_SERVER_WORK_QUEUE_H
#define INKPOT_SERVER_WORK_QUEUE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/queue.h>

/* The first member of whatever is queued. All but its cost are the queue's. */
struct queue_item {
    double cost; /* in any one unit; items of equal cost are taken in order */
    TAILQ_ENTRY(queue_item) link;
    double passed_by; /* the cost of later items that were taken while this was the oldest */
    bool waiting;
};

struct queue_load {
    size_t waiting, running, capacity;
};

struct queue;

/* `capacity` bounds the waiting and running items together. NULL on failure. */
struct queue *queue_create(size_t capacity);
void queue_destroy(struct queue *queue);

/* False if the queue is full. */
bool queue_submit(struct queue *queue, struct queue_item *item);
/* False if a worker has taken it: it will be collected as usual. */
bool queue_withdraw(struct queue *queue, struct queue_item *item);
/* A finished item, or NULL. Call it until NULL whenever queue_fd is readable. */
struct queue_item *queue_collect(struct queue *queue);
int queue_fd(const struct queue *queue);
struct queue_load queue_load(struct queue *queue);

/* Waits for an item; NULL once the queue is closed and empty. */
struct queue_item *queue_take(struct queue *queue);
/* The same, but NULL too if `interrupted` is set, which queue_interrupt does. */
struct queue_item *queue_take_unless(struct queue *queue, const bool *interrupted);
void queue_interrupt(struct queue *queue, bool *interrupted);
void queue_finish(struct queue *queue, struct queue_item *item);
/* Makes queue_fd readable with no item, for other news. */
void queue_notify(struct queue *queue);
void queue_close(struct queue *queue);

#endif
