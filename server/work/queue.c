#include "server/work/queue.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct queue {
    int event;
    pthread_cond_t has_work;
    pthread_mutex_t lock; /* guards all that follows, and the items' fields */
    TAILQ_HEAD(, queue_item) waiting, finished;
    struct queue_load load;
    bool closed;
};

struct queue *queue_create(size_t capacity) {
    struct queue *queue = calloc(1, sizeof *queue);
    if (!queue)
        return NULL;
    queue->event = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (queue->event < 0) {
        free(queue);
        return NULL;
    }
    pthread_cond_init(&queue->has_work, NULL);
    pthread_mutex_init(&queue->lock, NULL);
    TAILQ_INIT(&queue->waiting);
    TAILQ_INIT(&queue->finished);
    queue->load.capacity = capacity;
    return queue;
}

void queue_destroy(struct queue *queue) {
    if (!queue)
        return;
    pthread_cond_destroy(&queue->has_work);
    pthread_mutex_destroy(&queue->lock);
    close(queue->event);
    free(queue);
}

bool queue_submit(struct queue *queue, struct queue_item *item) {
    pthread_mutex_lock(&queue->lock);
    bool has_room = queue->load.waiting + queue->load.running < queue->load.capacity;
    if (has_room) {
        TAILQ_INSERT_TAIL(&queue->waiting, item, link);
        item->waiting = true;
        item->passed_by = 0;
        queue->load.waiting++;
    }
    pthread_mutex_unlock(&queue->lock);
    if (has_room)
        pthread_cond_signal(&queue->has_work);
    return has_room;
}

static void stop_waiting(struct queue *queue, struct queue_item *item) {
    TAILQ_REMOVE(&queue->waiting, item, link);
    item->waiting = false;
    queue->load.waiting--;
}

bool queue_withdraw(struct queue *queue, struct queue_item *item) {
    pthread_mutex_lock(&queue->lock);
    bool was_waiting = item->waiting;
    if (was_waiting)
        stop_waiting(queue, item);
    pthread_mutex_unlock(&queue->lock);
    return was_waiting;
}

struct queue_item *queue_collect(struct queue *queue) {
    /* Cleared before the list is read, so that an item finished afterwards raises it again. */
    eventfd_t count;
    eventfd_read(queue->event, &count);
    pthread_mutex_lock(&queue->lock);
    struct queue_item *item = TAILQ_FIRST(&queue->finished);
    if (item)
        TAILQ_REMOVE(&queue->finished, item, link);
    pthread_mutex_unlock(&queue->lock);
    return item;
}

int queue_fd(const struct queue *queue) {
    return queue->event;
}

struct queue_load queue_load(struct queue *queue) {
    pthread_mutex_lock(&queue->lock);
    struct queue_load load = queue->load;
    pthread_mutex_unlock(&queue->lock);
    return load;
}

static struct queue_item *choose_next(struct queue *queue) {
    struct queue_item *oldest = TAILQ_FIRST(&queue->waiting), *cheapest = oldest;
    if (!oldest || oldest->passed_by >= oldest->cost)
        return oldest;
    for (struct queue_item *item = oldest; item; item = TAILQ_NEXT(item, link))
        cheapest = item->cost < cheapest->cost ? item : cheapest;
    oldest->passed_by += cheapest->cost;
    return cheapest;
}

struct queue_item *queue_take(struct queue *queue) {
    return queue_take_unless(queue, &(bool){false});
}

void queue_interrupt(struct queue *queue, bool *interrupted) {
    pthread_mutex_lock(&queue->lock);
    *interrupted = true;
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_broadcast(&queue->has_work);
}

struct queue_item *queue_take_unless(struct queue *queue, const bool *interrupted) {
    pthread_mutex_lock(&queue->lock);
    while (TAILQ_EMPTY(&queue->waiting) && !queue->closed && !*interrupted)
        pthread_cond_wait(&queue->has_work, &queue->lock);
    struct queue_item *item = *interrupted ? NULL : choose_next(queue);
    if (item) {
        stop_waiting(queue, item);
        queue->load.running++;
    }
    pthread_mutex_unlock(&queue->lock);
    return item;
}

void queue_finish(struct queue *queue, struct queue_item *item) {
    pthread_mutex_lock(&queue->lock);
    TAILQ_INSERT_TAIL(&queue->finished, item, link);
    queue->load.running--;
    pthread_mutex_unlock(&queue->lock);
    queue_notify(queue);
}

void queue_notify(struct queue *queue) {
    eventfd_write(queue->event, 1);
}

void queue_close(struct queue *queue) {
    pthread_mutex_lock(&queue->lock);
    queue->closed = true;
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_broadcast(&queue->has_work);
}
