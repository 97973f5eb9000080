#include "server/http/loop.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "server/http/dispatch.h"
#include "server/http/transport.h"
#include "server/support/log.h"

enum { MAX_EVENTS = 64 };

static const double SWEEP_SECONDS = 0.25;
static const double DELIVERY_SECONDS = 5; /* for the last replies, beyond the jobs' own time */

struct loop {
    struct service *service;
    const struct listener *listener;
    struct MHD_Daemon *daemon;
    int signals;
    double next_sweep;
    double drain_at, stop_at; /* INFINITY until a signal comes */
};

static bool add_source(struct loop *loop, int fd, void *source) {
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = source};
    return epoll_ctl(loop->service->poller, EPOLL_CTL_ADD, fd, &event) == 0;
}

static bool add_sources(struct loop *loop) {
    struct service *service = loop->service;
    const union MHD_DaemonInfo *info = MHD_get_daemon_info(loop->daemon, MHD_DAEMON_INFO_EPOLL_FD);
    service->poller = epoll_create1(EPOLL_CLOEXEC);
    return info && service->poller >= 0 && add_source(loop, info->epoll_fd, loop->daemon) &&
           add_source(loop, loop->signals, &loop->signals) &&
           add_source(loop, queue_fd(worker_pool_queue(service->workers)), service->workers) &&
           add_source(loop, queue_fd(worker_pool_queue(service->light_workers)),
                      service->light_workers);
}

static void on_signal(struct loop *loop) {
    struct service *service = loop->service;
    struct signalfd_siginfo signal;
    if (read(loop->signals, &signal, sizeof signal) != sizeof signal)
        return;
    if (service->state > SERVICE_READY) {
        /* Supervisors may repeat SIGTERM, so a second one changes nothing. */
        if (signal.ssi_signo == SIGINT)
            loop->stop_at = 0;
        return;
    }
    log_message("info", "stopping once the accepted jobs are delivered");
    bool was_ready = service->state == SERVICE_READY;
    service->state = SERVICE_LEAVING;
    loop->drain_at = clock_seconds() + (was_ready ? service->config->drain_delay : 0);
    const struct exchange *last = TAILQ_LAST(&service->waiting, exchange_list);
    loop->stop_at = fmax(loop->drain_at + service->config->timeout, last ? last->deadline : 0) +
                    DELIVERY_SECONDS;
}

static void on_event(struct loop *loop, const struct epoll_event *event) {
    void *source = event->data.ptr;
    if (source == &loop->signals)
        on_signal(loop);
    else if (source == loop->service->workers || source == loop->service->light_workers)
        dispatch_collect(loop->service, source);
    else if (source != loop->daemon)
        dispatch_socket_event(source, event->events);
}

/* False if a worker could not start. */
static bool advance_state(struct loop *loop, struct error *error) {
    struct service *service = loop->service;
    if (service->state == SERVICE_LEAVING && clock_seconds() >= loop->drain_at)
        service->state = SERVICE_DRAINING;
    if (service->state != SERVICE_STARTING)
        return true;
    enum worker_pool_state workers = worker_pool_state(service->workers, error);
    if (workers == POOL_READY) {
        char line[sizeof loop->listener->url + 16];
        snprintf(line, sizeof line, "listening on %s", loop->listener->url);
        log_plain(line);
        service->state = SERVICE_READY;
    }
    return workers != POOL_FAILED;
}

/* Does what is due, and returns how many milliseconds the loop may then sleep, or -1. */
static int run_timers_and_http(struct loop *loop) {
    struct service *service = loop->service;
    dispatch_expire(service);
    if (clock_seconds() >= loop->next_sweep) {
        transport_sweep(service);
        loop->next_sweep = clock_seconds() + SWEEP_SECONDS;
    }
    size_t connections = service->clients.count;
    MHD_run(loop->daemon);
    /* At its limit libmicrohttpd stops listening, and starts again only in a later run. */
    if (service->clients.count < connections)
        return 0;

    double wake = service->state == SERVICE_LEAVING ? loop->drain_at : loop->stop_at;
    if (service->clients.count)
        wake = fmin(wake, loop->next_sweep);
    if (!TAILQ_EMPTY(&service->waiting))
        wake = fmin(wake, TAILQ_FIRST(&service->waiting)->deadline);
    double milliseconds = fmax(0, ceil((wake - clock_seconds()) * 1e3));
    MHD_UNSIGNED_LONG_LONG http_limit;
    if (MHD_get_timeout(loop->daemon, &http_limit) == MHD_YES)
        milliseconds = fmin(milliseconds, (double)http_limit);
    return milliseconds < INT_MAX ? (int)milliseconds : -1;
}

static bool is_over(const struct loop *loop) {
    const struct service *service = loop->service;
    return (service->state == SERVICE_DRAINING && !service->exchanges_begun) ||
           clock_seconds() >= loop->stop_at;
}

static bool serve(struct loop *loop, struct error *error) {
    while (advance_state(loop, error)) {
        int timeout = run_timers_and_http(loop);
        if (is_over(loop))
            return true;
        struct epoll_event events[MAX_EVENTS];
        int count = epoll_wait(loop->service->poller, events, MAX_EVENTS, timeout);
        /* No exchange is destroyed before the next MHD_run, so every event's data is valid. */
        for (int i = 0; i < count; i++)
            on_event(loop, &events[i]);
    }
    return false;
}

/* libmicrohttpd aborts if it is stopped with a connection suspended. */
static void stop_daemon(struct loop *loop) {
    loop->service->state = SERVICE_DRAINING;
    do {
        dispatch_cancel_all(loop->service);
        MHD_run(loop->daemon);
    } while (!TAILQ_EMPTY(&loop->service->waiting));
    MHD_stop_daemon(loop->daemon);
}

bool loop_run(struct service *service, const struct listener *listener, int signals,
              struct error *error) {
    struct loop loop = {.service = service,
                        .listener = listener,
                        .daemon = transport_start(service, listener->fd),
                        .signals = signals,
                        .drain_at = INFINITY,
                        .stop_at = INFINITY};
    service->poller = -1;
    bool served =
        loop.daemon && add_sources(&loop)
            ? serve(&loop, error)
            : error_set(error, ERROR_INTERNAL, "cannot start the HTTP server: %s", strerror(errno));
    if (loop.daemon)
        stop_daemon(&loop);
    if (service->poller >= 0)
        close(service->poller);
    return served;
}
