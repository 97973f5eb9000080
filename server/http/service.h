/* The daemon's state. Only the HTTP thread touches it. */
#ifndef INKPOT_SERVER_HTTP_SERVICE_H
#define INKPOT_SERVER_HTTP_SERVICE_H

#include "server/http/clients.h"
#include "server/http/metrics.h"
#include "server/work/backend.h"
#include "server/work/cost.h"
#include "server/work/worker_pool.h"

enum service_state {
    SERVICE_STARTING,
    SERVICE_READY,
    SERVICE_LEAVING,  /* no longer ready, but taking jobs until --drain-delay is over */
    SERVICE_DRAINING, /* finishing what it has accepted */
};

struct service {
    const struct config *config;
    struct backend backend;
    struct worker_pool *workers; /* draw and import */
    struct worker_pool
        *light_workers; /* for short work items, so that they never wait behind a render */
    enum service_state state;

    int poller; /* epoll; a waiting exchange has its socket there, with itself as the data */
    struct clients clients;
    TAILQ_HEAD(exchange_list, exchange) waiting; /* for work items, by deadline */
    size_t exchanges_begun;                      /* and not yet complete */
    uint64_t store_epoch;                        /* counts changes to the stored models */
    struct cost_history history;

    struct metrics metrics;
    uint64_t next_request_id;
    char *styles, *openapi;
};

#endif
