#include "server/http/dispatch.h"

#include <sys/epoll.h>

#include "server/http/routes.h"

static struct queue *queue_of(const struct exchange *exchange) {
    const struct service *service = exchange->service;
    return crew_queue(errand_is_heavy(exchange->errand) ? service->workers : service->clerks);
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
    exchange->errand->queued_at = clock_seconds();
    return queue_submit(queue_of(exchange), &exchange->errand->item) || queue_is_full(exchange);
}

static void watch(struct exchange *exchange, int operation, uint32_t events) {
    epoll_ctl(exchange->service->poller, operation, exchange->client->fd,
              &(struct epoll_event){.events = events, .data.ptr = exchange});
}

bool dispatch_submit(struct exchange *exchange) {
    struct service *service = exchange->service;
    struct errand *errand = exchange->errand;
    errand->waiter = exchange;
    errand->limits = config_limits(service->config);
    errand->limits.abandoned = &errand->abandoned;
    exchange->deadline = errand->limits.deadline;
    if (!enqueue(exchange))
        return false;
    /* The errand cannot come back before this, as only this thread collects. */
    MHD_suspend_connection(exchange->connection);
    client_enter(&service->clients, exchange->client, PHASE_WAITING);
    TAILQ_INSERT_TAIL(&service->waiting, exchange, in_waiting);
    watch(exchange, EPOLL_CTL_ADD, EPOLLRDHUP);
    return true;
}

static void resume(struct exchange *exchange) {
    struct service *service = exchange->service;
    errand_destroy(exchange->errand);
    exchange->errand = NULL;
    watch(exchange, EPOLL_CTL_DEL, 0);
    TAILQ_REMOVE(&service->waiting, exchange, in_waiting);
    client_enter(&service->clients, exchange->client, PHASE_SENDING);
    MHD_resume_connection(exchange->connection);
}

/* An errand that is already running is told to stop, and is destroyed when it is collected. */
static void resume_without_errand(struct exchange *exchange) {
    struct errand *errand = exchange->errand;
    if (!queue_withdraw(queue_of(exchange), &errand->item)) {
        atomic_store(&errand->abandoned, true);
        errand->waiter = NULL;
        exchange->errand = NULL;
    }
    resume(exchange);
}

static void conclude(struct exchange *exchange) {
    struct errand *errand = exchange->errand;
    if (errand->kind == ERRAND_REVALIDATE && !errand->error.code && !errand->not_modified) {
        errand->kind = ERRAND_RENDER;
        if (enqueue(exchange))
            return;
        errand->error = exchange->error;
    }
    routes_conclude(exchange);
    resume(exchange);
}

void dispatch_collect(struct crew *crew) {
    for (struct errand *errand; (errand = (struct errand *)queue_collect(crew_queue(crew)));)
        if (errand->waiter)
            conclude(errand->waiter);
        else
            errand_destroy(errand);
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
    resume_without_errand(exchange);
}

void dispatch_expire(struct service *service) {
    double now = clock_seconds();
    for (struct exchange *exchange; (exchange = TAILQ_FIRST(&service->waiting));) {
        if (exchange->deadline > now)
            return;
        error_set(&exchange->error, ERROR_DEADLINE,
                  "The job did not finish in %g s, time in the queue included; simplify it or "
                  "raise --timeout.",
                  service->config->timeout);
        exchange_fail(exchange);
        resume_without_errand(exchange);
    }
}

void dispatch_cancel_all(struct service *service) {
    for (struct exchange *exchange; (exchange = TAILQ_FIRST(&service->waiting));) {
        error_set(&exchange->error, ERROR_UNAVAILABLE, "The server was stopped; try another.");
        exchange_fail(exchange);
        resume_without_errand(exchange);
    }
}
