#include "server/http/dispatch.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <sys/epoll.h>

#include "server/http/routes.h"

static struct queue *queue_of(const struct service *service, const struct work_item *work) {
    return worker_pool_queue(work_item_is_heavy(work) ? service->workers : service->light_workers);
}

/* The first waiting exchange from `exchange` on that this work item will answer. */
static struct exchange *next_waiter(struct exchange *exchange, const struct work_item *work) {
    while (exchange && exchange->awaited != work)
        exchange = TAILQ_NEXT(exchange, in_waiting);
    return exchange;
}

/* A work item in flight that will give what the exchange's own would. */
static struct work_item *find_equal(struct exchange *exchange) {
    struct service *service = exchange->service;
    work_item_find_key(exchange->work, service->store_epoch);
    for (const struct exchange *other = TAILQ_FIRST(&service->waiting); other;
         other = TAILQ_NEXT(other, in_waiting))
        if (other != exchange && work_item_equals(exchange->work, other->awaited))
            return other->awaited;
    return NULL;
}

static bool queue_is_full(struct exchange *exchange) {
    return error_set(&exchange->error, ERROR_QUEUE_FULL,
                     "Every worker is busy and the queue is full; try again shortly, or raise "
                     "--workers or --queue.");
}

bool dispatch_has_room(struct exchange *exchange) {
    struct queue_load load = queue_load(queue_of(exchange->service, exchange->work));
    return load.waiting + load.running < load.capacity ||
           (exchange_only_reads(exchange) && find_equal(exchange)) || queue_is_full(exchange);
}

/* An exchange that shares an equal work item keeps its own too: see needs_own_result. */
static bool enqueue(struct exchange *exchange) {
    struct service *service = exchange->service;
    struct work_item *work = exchange->work;
    exchange->waiting_since = clock_seconds();
    if ((exchange->awaited = find_equal(exchange))) {
        service->metrics.shared++;
        return true;
    }
    if (work_item_is_heavy(work))
        cost_estimate(&service->history, work);
    if (!queue_submit(queue_of(service, work), &work->item))
        return queue_is_full(exchange);
    exchange->awaited = work;
    exchange->work = NULL;
    return true;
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

static void explain_deadline(const struct config *config, const struct work_item *work,
                             struct error *error) {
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
    else if (work->manual_progress.stage == MANUAL_DRAWING)
        error_set(error, ERROR_DEADLINE,
                  "The manual had %d of its %d pictures when the job's %g s ran out; ask for a "
                  "lower output.dpi or a plainer style, or raise --timeout.",
                  work->manual_progress.drawn, work->manual_progress.view_count, config->timeout);
    else
        error_set(error, ERROR_DEADLINE,
                  "The job did not finish in %g s, time in the queue included; simplify it or "
                  "raise --timeout.",
                  config->timeout);
}

bool dispatch_submit(struct exchange *exchange) {
    struct service *service = exchange->service;
    struct work_item *work = exchange->work;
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
    exchange->work = exchange->awaited = NULL;
    watch(exchange, EPOLL_CTL_DEL, 0);
    TAILQ_REMOVE(&service->waiting, exchange, in_waiting);
    client_enter(&service->clients, exchange->client, PHASE_SENDING);
    MHD_resume_connection(exchange->connection);
}

/*
 * A work item is dropped when no exchange waits for it any more. If it is already running it is
 * told to stop, and is destroyed when it is collected.
 */
static void resume_without_work_item(struct exchange *exchange) {
    struct service *service = exchange->service;
    struct work_item *work = exchange->awaited;
    resume(exchange);
    if (next_waiter(TAILQ_FIRST(&service->waiting), work))
        return;
    if (queue_withdraw(queue_of(service, work), &work->item))
        work_item_destroy(work);
    else
        atomic_store(&work->abandoned, true);
}

static void count_time_in_queue(struct exchange *exchange, const struct work_item *work) {
    exchange->queued_seconds += fmax(work->started_at - exchange->waiting_since, 0);
}

/* Queues the heavy work that a light item has found to be needed. False if there is none, or no
 * room. */
static bool queue_heavy_step(struct exchange *exchange, struct work_item *work) {
    bool needs_heavy_step = work->kind == WORK_REVALIDATE
                                ? !work->not_modified
                                : work->kind == WORK_DESCRIBE && work->lacks_facts;
    if (!needs_heavy_step || work->error.code)
        return false;
    work->kind = work->kind == WORK_REVALIDATE ? WORK_RENDER : WORK_INSPECT;
    free(work->if_none_match);
    work->if_none_match = NULL;
    count_time_in_queue(exchange, work);
    exchange->work = work;
    if (enqueue(exchange))
        return true;
    work->error = exchange->error;
    exchange->work = NULL;
    exchange->awaited = work;
    return false;
}

static bool queue_again(struct service *service, struct work_item *work) {
    const struct error reason = work->error;
    work->error = (struct error){0};
    cost_defer(work, service->clients.held);
    if (queue_submit(queue_of(service, work), &work->item))
        return true;
    work->error = reason;
    return false;
}

static bool ran_out_of_time(const struct work_item *work) {
    return work->error.code == ERROR_DEADLINE && clock_seconds() >= work->limits.deadline;
}

/*
 * An exchange that shared another's work item must run its own if that one ran out of time, since
 * its deadline may be later, or if it arrived after that one had read a library file, which may
 * have changed since.
 */
static bool needs_own_result(const struct exchange *exchange, const struct work_item *work) {
    return exchange->work && (ran_out_of_time(work) ||
                              (work->used_library && exchange->waiting_since > work->started_at));
}

static void settle_error(struct service *service, struct work_item *work) {
    if (ran_out_of_time(work))
        explain_deadline(service->config, work, &work->error);
    /* A busy server, or one with lower limits, still gives the facts that it has. */
    if (work->lacks_facts && work->error.code && work->result.file.size) {
        warnings_add(&work->result.warnings, "The facts lack unit and part_list: %.190s",
                     work->error.detail);
        work->error = (struct error){0};
    }
}

static void answer_waiters(struct service *service, struct work_item *work) {
    struct shared_body *body = shared_body_create(&work->result.file);
    bool is_first = true;
    for (struct exchange *exchange = next_waiter(TAILQ_FIRST(&service->waiting), work), *next;
         exchange; exchange = next) {
        next = next_waiter(TAILQ_NEXT(exchange, in_waiting), work);
        count_time_in_queue(exchange, work);
        if (!needs_own_result(exchange, work)) {
            routes_complete(exchange, work, body);
            if (is_first && exchange->has_timings && !work->error.code)
                metrics_count_picture(&service->metrics, exchange->timings);
            is_first = false;
        } else if (enqueue(exchange)) {
            continue;
        } else {
            exchange_fail(exchange);
        }
        resume(exchange);
    }
    shared_body_release(body);
}

static void complete(struct service *service, struct work_item *work) {
    struct exchange *first = next_waiter(TAILQ_FIRST(&service->waiting), work);
    if (first && (work->is_deferred ? queue_again(service, work) : queue_heavy_step(first, work)))
        return;
    work->key = (struct digest){0}; /* nobody may join it now */
    service->store_epoch += work->kind == WORK_STORE || work->kind == WORK_DELETE;
    settle_error(service, work);
    if (!work->error.code)
        cost_learn(&service->history, work);
    answer_waiters(service, work);
    work_item_destroy(work);
}

void dispatch_collect(struct service *service, struct worker_pool *pool) {
    for (struct queue_item *item; (item = queue_collect(worker_pool_queue(pool)));)
        complete(service, (struct work_item *)item);
}

/*
 * A client that has shut down only its sending side looks like one that has closed. An interim
 * reply tells them apart: the first ignores it, and the second answers with a TCP reset.
 */
static bool probe_connection(struct exchange *exchange) {
    static const char interim[] = "HTTP/1.1 100 Continue\r\n\r\n";
    watch(exchange, EPOLL_CTL_MOD, 0); /* errors are reported all the same */
    return exchange->takes_interim_replies &&
           send(exchange->client->fd, interim, sizeof interim - 1, MSG_NOSIGNAL | MSG_DONTWAIT) ==
               sizeof interim - 1;
}

void dispatch_socket_event(struct exchange *exchange, uint32_t events) {
    if (exchange->client->phase != PHASE_WAITING)
        return; /* answered since epoll_wait returned */
    if (!(events & (EPOLLERR | EPOLLHUP)) && probe_connection(exchange))
        return;
    exchange->service->metrics.abandoned++;
    resume_without_work_item(exchange);
}

void dispatch_expire(struct service *service) {
    double now = clock_seconds();
    for (struct exchange *exchange; (exchange = TAILQ_FIRST(&service->waiting));) {
        if (exchange->deadline > now)
            return;
        explain_deadline(service->config, exchange->awaited, &exchange->error);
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
