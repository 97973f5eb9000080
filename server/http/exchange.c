#include "server/http/exchange.h"

#include <inttypes.h>
#include <math.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>

#include "server/support/log.h"

/* What nginx logs for a request that ended before it was answered. */
enum { STATUS_UNANSWERED = 499 };

/* A proxy may send the whole address, scheme and host included. */
static char *skip_origin(char *target) {
    size_t scheme = strcspn(target, ":/");
    if (strncmp(target + scheme, "://", 3))
        return target;
    char *host = target + scheme + 3;
    return host + strcspn(host, "/?");
}

struct exchange *exchange_create(struct service *service, struct client *client,
                                 struct MHD_Connection *connection, const char *target) {
    size_t size = strlen(target) + 1;
    struct exchange *exchange = malloc(sizeof *exchange + size);
    if (!exchange)
        return NULL;
    *exchange = (struct exchange){
        .service = service, .client = client, .connection = connection, .started = clock_seconds()};
    char *rest = skip_origin(memcpy(exchange->target, target, size));
    exchange->path = strsep(&rest, "?");
    exchange->query = rest ? rest : "";
    snprintf(exchange->id, sizeof exchange->id, "%016" PRIx64, service->next_request_id++);
    return client->exchange = exchange;
}

void exchange_begin(struct exchange *exchange, const char *method, const char *version) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.:";
    const char *id = exchange_header(exchange, "X-Request-Id");
    if (id && *id && !id[strspn(id, plain)] && strlen(id) < sizeof exchange->id)
        snprintf(exchange->id, sizeof exchange->id, "%s", id);
    snprintf(exchange->method, sizeof exchange->method, "%s", method);
    exchange->takes_interim_replies = strcmp(version, MHD_HTTP_VERSION_1_0) != 0;
    exchange->begun = true;
    exchange->service->exchanges_begun++;
}

static json_t *milliseconds(double seconds) {
    return json_real(round(seconds * 1e5) / 100);
}

static json_t *client_address(const struct exchange *exchange) {
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(exchange->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
    char host[NI_MAXHOST] = "";
    if (info)
        getnameinfo(info->client_addr,
                    info->client_addr->sa_family == AF_INET6 ? sizeof(struct sockaddr_in6)
                                                             : sizeof(struct sockaddr_in),
                    host, sizeof host, NULL, 0, NI_NUMERICHOST);
    return json_string(host);
}

/* The query and the headers stay out: they may hold a signature or a token. */
static void log_exchange(const struct exchange *exchange, int status) {
    json_t *fields =
        json_pack("{s:s, s:o, s:o, s:o, s:i, s:o, s:I, s:I}", "id", exchange->id, "client",
                  client_address(exchange), "method", log_text(exchange->method), "path",
                  log_text(exchange->path), "status", status, "ms",
                  milliseconds(clock_seconds() - exchange->started), "received",
                  (json_int_t)exchange->received, "sent",
                  (json_int_t)(exchange_method_is(exchange, "HEAD") ? 0 : exchange->reply.size));
    for (size_t i = 0; exchange->has_timings && i < TIMING_COUNT; i++) {
        char key[32];
        snprintf(key, sizeof key, "%s_ms", timing_names[i]);
        json_object_set_new(fields, key, milliseconds(exchange->timings[i]));
    }
    if (exchange->error.code)
        json_object_set_new(fields, "code", json_string(error_name(exchange->error.code)));
    bool our_fault =
        status == MHD_HTTP_INTERNAL_SERVER_ERROR || exchange->error.code == ERROR_STORAGE;
    if (our_fault)
        json_object_set_new(fields, "detail", log_text(exchange->error.detail));
    log_fields(our_fault ? "error" : "info", fields);
}

void exchange_destroy(struct exchange *exchange) {
    if (!exchange)
        return;
    struct service *service = exchange->service;
    int status = exchange->reply.status ? exchange->reply.status : STATUS_UNANSWERED;
    log_exchange(exchange, status);
    service->metrics.requests[status]++;
    service->exchanges_begun -= exchange->begun;
    exchange->client->exchange = NULL;
    work_item_destroy(exchange->work);
    reply_finish(&exchange->reply);
    free(exchange);
}

const char *exchange_header(const struct exchange *exchange, const char *name) {
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

bool exchange_method_is(const struct exchange *exchange, const char *method) {
    return !strcmp(exchange->method, method);
}

bool exchange_only_reads(const struct exchange *exchange) {
    return exchange_method_is(exchange, "GET") || exchange_method_is(exchange, "HEAD");
}

void exchange_fail(struct exchange *exchange) {
    reply_finish(&exchange->reply);
    reply_problem(&exchange->reply, &exchange->error);
}
