#include "server/http/dispatch.h"

#include <assert.h>
#include <sys/epoll.h>

#include "server/http/routes.h"

static struct queue *queue_of(const struct exchange *exchange) {
    const struct service *service = exchange->service;
    return worker_pool_queue(work_item_is_heavy(exchange->work) ? service->workers
                                                                : service->light_workers);
}

static bool queue_is_full(struct exchange *exchange) {
    return error_set(&exchange->error, ERROR_QUEUE_FULL,
                     "Every worker is busy and the queue is full; try again shortly, or raise "
                     "--workers or --queue.");
}

bool dispatch_has_room(struct exchange *exchange) {
    struct queue_load load = queue_load(queue_of(exchange));
    return load.waiting + load.running < load.capacity || queue_is_full(exchange);
}

static bool enqueue(struct exchange *exchange) {
    exchange->work->queued_at = clock_seconds();
    return queue_submit(queue_of(exchange), &exchange->work->item) || queue_is_full(exchange);
}

static void watch(struct exchange *exchange, int operation, uint32_t events) {
    epoll_ctl(exchange->service->poller, operation, exchange->client->fd,
              &(struct epoll_event){.events = events, .data.ptr = exchange});
}

/* Most deadlines are the latest so far, but those of stores are later than the rest. */
static void wait_in_order(struct exchange *exchange) {
    struct service *service = exchange->service;
    struct exchange *earlier = TAILQ_LAST(&service->waiting, exchange_list);
    while (earlier && earlier->deadline > exchange->deadline)
        earlier = TAILQ_PREV(earlier, exchange_list, in_waiting);
    if (earlier)
        TAILQ_INSERT_AFTER(&service->waiting, earlier, exchange, in_waiting);
    else
        TAILQ_INSERT_HEAD(&service->waiting, exchange, in_waiting);
}

static void explain_deadline(const struct exchange *exchange, struct error *error) {
    const struct config *config = exchange->service->config;
    const struct work_item *work = exchange->work;
    assert(work); /* every waiting exchange has one */
    if (work_item_may_convert(work))
        error_set(error, ERROR_DEADLINE,
                  "The model was not read in %g s, time in the queue included; simplify it or "
                  "raise --store-timeout.",
                  config->store_timeout);
    else if (work->progress.converting)
        error_set(error, ERROR_DEADLINE,
                  "The CAD file was %d%% converted when the job's %g s ran out. Store it first: "
                  "POST /v1/models has %g s and converts it once, and jobs can then name its id. "
                  "Or ask for a coarser model.tessellation, or raise --timeout.",
                  work->progress.percent, config->timeout, config->store_timeout);
    else
        error_set(error, ERROR_DEADLINE,
                  "The job did not finish in %g s, time in the queue included; simplify it or "
                  "raise --timeout.",
                  config->timeout);
}

bool dispatch_submit(struct exchange *exchange) {
    struct service *service = exchange->service;
    struct work_item *work = exchange->work;
    work->waiter = exchange;
    work->limits = config_limits(service->config);
    if (work_item_may_convert(work))
        work->limits.deadline = clock_seconds() + service->config->store_timeout;
    work->limits.abandoned = &work->abandoned;
    exchange->deadline = work->limits.deadline;
    if (!enqueue(exchange))
        return false;
    /* The work item cannot come back before this, as only this thread collects. */
    MHD_suspend_connection(exchange->connection);
    client_enter(&service->clients, exchange->client, PHASE_WAITING);
    wait_in_order(exchange);
    watch(exchange, EPOLL_CTL_ADD, EPOLLRDHUP);
    return true;
}

static void resume(struct exchange *exchange) {
    struct service *service = exchange->service;
    work_item_destroy(exchange->work);
    exchange->work = NULL;
    watch(exchange, EPOLL_CTL_DEL, 0);
    TAILQ_REMOVE(&service->waiting, exchange, in_waiting);
    client_enter(&service->clients, exchange->client, PHASE_SENDING);
    MHD_resume_connection(exchange->connection);
}

/* A work item that is already running is told to stop, and is destroyed when it is collected. */
static void resume_without_work_item(struct exchange *exchange) {
    struct work_item *work = exchange->work;
    if (!queue_withdraw(queue_of(exchange), &work->item)) {
        atomic_store(&work->abandoned, true);
        work->waiter = NULL;
        exchange->work = NULL;
    }
    resume(exchange);
}

static void complete(struct exchange *exchange) {
    struct work_item *work = exchange->work;
    bool goes_on = work->kind == WORK_REVALIDATE ? !work->not_modified
                                                 : work->kind == WORK_DESCRIBE && work->lacks_facts;
    if (goes_on && !work->error.code) {
        work->kind = work->kind == WORK_REVALIDATE ? WORK_RENDER : WORK_INSPECT;
        if (enqueue(exchange))
            return;
        work->error = exchange->error;
    }
    if (work->error.code == ERROR_DEADLINE && clock_seconds() >= exchange->deadline)
        explain_deadline(exchange, &work->error);
    /* A busy server, or one with lower limits, still gives the facts that it has. */
    if (work->lacks_facts && work->error.code && work->result.file.size) {
        warnings_add(&work->result.warnings, "The facts lack unit and part_list: %.190s",
                     work->error.detail);
        work->error = exchange->error = (struct error){0};
    }
    routes_complete(exchange);
    resume(exchange);
}

void dispatch_collect(struct worker_pool *pool) {
    for (struct work_item *work;
         (work = (struct work_item *)queue_collect(worker_pool_queue(pool)));)
        if (work->waiter)
            complete(work->waiter);
        else
            work_item_destroy(work);
}

/*
 * A client that has only finished sending looks just like one that has gone. An interim reply
 * tells them apart: the first skips it, and the second's system answers with a reset.
 */
static bool probe(struct exchange *exchange) {
    static const char interim[] = "HTTP/1.1 100 Continue\r\n\r\n";
    watch(exchange, EPOLL_CTL_MOD, 0); /* errors are reported all the same */
    return exchange->takes_interim_replies &&
           send(exchange->client->fd, interim, sizeof interim - 1, MSG_NOSIGNAL | MSG_DONTWAIT) ==
               sizeof interim - 1;
}

void dispatch_socket_event(struct exchange *exchange, uint32_t events) {
    if (exchange->client->phase != PHASE_WAITING)
        return; /* answered since epoll_wait returned */
    if (!(events & (EPOLLERR | EPOLLHUP)) && probe(exchange))
        return;
    exchange->service->metrics.abandoned++;
    resume_without_work_item(exchange);
}

void dispatch_expire(struct service *service) {
    double now = clock_seconds();
    for (struct exchange *exchange; (exchange = TAILQ_FIRST(&service->waiting));) {
        if (exchange->deadline > now)
            return;
        explain_deadline(exchange, &exchange->error);
        exchange_fail(exchange);
        resume_without_work_item(exchange);
    }
}

void dispatch_cancel_all(struct service *service) {
    for (struct exchange *exchange; (exchange = TAILQ_FIRST(&service->waiting));) {
        error_set(&exchange->error, ERROR_UNAVAILABLE, "The server was stopped; try another.");
        exchange_fail(exchange);
        resume_without_work_item(exchange);
    }
}
