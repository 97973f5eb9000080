/* One request and its reply. */
#ifndef INKPOT_SERVER_HTTP_EXCHANGE_H
#define INKPOT_SERVER_HTTP_EXCHANGE_H

#include "server/http/reply.h"
#include "server/http/service.h"
#include "server/work/work_item.h"

struct exchange {
    struct service *service;
    struct client *client;
    struct MHD_Connection *connection;

    char id[65], method[16];
    const char *path, *query;   /* within `target`, not decoded */
    bool begun;                 /* its headers have arrived */
    bool takes_interim_replies; /* HTTP/1.0 does not */
    bool is_signed;
    int64_t signed_seconds; /* until the signature expires */
    double started;

    struct work_item *work;    /* its own, from its headers until that is queued or not needed */
    struct work_item *awaited; /* the queued one that will answer it: its own, or an equal one */
    size_t body_capacity, body_limit;
    double deadline, waiting_since; /* while it waits */
    double queued_seconds;
    TAILQ_ENTRY(exchange) in_waiting;

    struct reply reply;
    struct error error; /* behind the reply, for the log */
    bool has_timings;
    double timings[TIMING_COUNT];
    size_t received;

    char target[];
};

/* NULL if memory is short. */
struct exchange *exchange_create(struct service *service, struct client *client,
                                 struct MHD_Connection *connection, const char *target);
void exchange_begin(struct exchange *exchange, const char *method, const char *version);
/* Logs and counts it. */
void exchange_destroy(struct exchange *exchange);

/* A request header, or NULL. */
const char *exchange_header(const struct exchange *exchange, const char *name);
bool exchange_method_is(const struct exchange *exchange, const char *method);
/* GET or HEAD. */
bool exchange_only_reads(const struct exchange *exchange);
/* Makes `exchange->error` the reply. */
void exchange_fail(struct exchange *exchange);

#endif
