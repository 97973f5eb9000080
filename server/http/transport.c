#include "server/http/transport.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/memory.h"
#include "renderer/base/memory_budget.h"
#include "server/http/access.h"
#include "server/http/dispatch.h"
#include "server/http/routes.h"

enum {
    CONNECTION_MEMORY = 64 << 10, /* holds a request's address and headers */
    FIRST_BODY_BLOCK = 1 << 20,
    BODY_GROWTH = 8,
    MEMORY_STEP = 1 << 20, /* of all bodies together, between checks of --max-memory */
    SMALL_BODY = 1 << 20,  /* cheaper to read and drop than to lose the connection over */
};

/* ---- replies ---- */

static void add_common_headers(struct exchange *exchange, bool closing) {
    struct reply *reply = &exchange->reply;
    reply_header(reply, "X-Request-Id", "%s", exchange->id);
    reply_header(reply, "X-Content-Type-Options", "nosniff");
    if (reply->response && !MHD_get_response_header(reply->response, "Cache-Control"))
        reply_header(reply, "Cache-Control", "no-store");
    if (closing || exchange->service->state > SERVICE_READY)
        reply_header(reply, "Connection", "close");
    access_add_cors_headers(exchange);
}

static enum MHD_Result send_reply(struct exchange *exchange) {
    struct clients *clients = &exchange->service->clients;
    struct reply *reply = &exchange->reply;
    if (!reply->response)
        return MHD_NO;
    add_common_headers(exchange, false);
    client_enter(clients, exchange->client, PHASE_SENDING);
    client_hold(clients, exchange->client, reply->size);
    return MHD_queue_response(exchange->connection, (unsigned)reply->status, reply->response);
}

static void refuse(struct exchange *exchange) {
    work_item_destroy(exchange->work);
    exchange->work = NULL;
    client_hold(&exchange->service->clients, exchange->client, 0);
    exchange_fail(exchange);
}

/*
 * Answers while the body is still coming. libmicrohttpd cannot do so once the body has begun, and
 * before that it closes at once, so that the unread body resets the connection and can take the
 * reply with it. Here the reply goes first, and the body is dropped until the client stops.
 */
static void interrupt(struct exchange *exchange) {
    add_common_headers(exchange, true);
    reply_write_last(&exchange->reply, exchange->client->fd);
    client_enter(&exchange->service->clients, exchange->client, PHASE_REFUSED);
}

static void refuse_slow_upload(struct client *client) {
    error_set(&client->exchange->error, ERROR_QUEUE_FULL,
              "The server is crowded and this upload was slow; try again shortly, or raise "
              "--max-connections.");
    refuse(client->exchange);
    interrupt(client->exchange);
}

void transport_sweep(struct service *service) {
    clients_sweep(&service->clients, refuse_slow_upload);
}

/* ---- bodies ---- */

static bool out_of_buffers(struct error *error) {
    return error_set(error, ERROR_QUEUE_FULL,
                     "The server holds as many uploads and replies as it may; try again shortly, "
                     "or raise --max-buffered.");
}

/* Slow clients give up their memory to others. */
static bool make_room(struct exchange *exchange, size_t bytes) {
    struct clients *clients = &exchange->service->clients;
    while (!clients_have_room(clients, bytes)) {
        struct client *largest = clients_find_largest_buffer(clients);
        if (!largest || largest == exchange->client)
            return out_of_buffers(&exchange->error);
        if (largest->phase == PHASE_RECEIVING) {
            out_of_buffers(&largest->exchange->error);
            refuse(largest->exchange);
            interrupt(largest->exchange);
        } else {
            client_cut(clients, largest);
        }
    }
    return true;
}

static bool check_memory(struct exchange *exchange, size_t bytes) {
    size_t held = exchange->service->clients.held;
    return held / MEMORY_STEP == (held + bytes) / MEMORY_STEP || memory_may_buffer(MEMORY_STEP) ||
           error_set(&exchange->error, ERROR_QUEUE_FULL,
                     "Other jobs hold the memory that this upload needs; try again shortly, or "
                     "raise --max-memory.");
}

static bool check_body_size(struct exchange *exchange, uint64_t size) {
    uint64_t limit = (uint64_t)exchange->service->config->max_body;
    return size <= limit
               ? memory_could_hold(size, &exchange->error)
               : error_set(&exchange->error, ERROR_TOO_LARGE,
                           "The body is at least %" PRIu64 " bytes and the limit is %" PRIu64
                           "; compress the model with gzip or zip, or raise --max-body.",
                           size, limit);
}

/* libmicrohttpd would take a body in any other coding to last until the connection closes. */
static bool check_coding(struct exchange *exchange) {
    const char *coding = exchange_header(exchange, "Transfer-Encoding");
    return !coding || !strcasecmp(coding, "chunked") ||
           error_set(&exchange->error, ERROR_MALFORMED,
                     "Transfer-Encoding is \"%.40s\" and only chunked is read; a gzipped model "
                     "needs no header.",
                     coding);
}

/*
 * The buffer grows with the bytes received, not with Content-Length. realloc remaps large blocks.
 */
static bool grow_body(struct exchange *exchange, size_t needed) {
    if (needed <= exchange->body_capacity)
        return true;
    size_t capacity = exchange->body_capacity ? needed * BODY_GROWTH : needed + FIRST_BODY_BLOCK;
    if (capacity > exchange->body_limit && exchange->body_limit >= needed)
        capacity = exchange->body_limit;
    uint8_t *grown = realloc(exchange->work->body.data, capacity);
    if (!grown)
        return error_no_memory(&exchange->error);
    memory_expect_use(grown, capacity);
    exchange->work->body.data = grown;
    exchange->body_capacity = capacity;
    return true;
}

static void receive(struct exchange *exchange, const char *data, size_t size) {
    exchange->received += size;
    /* A GET is drawn from its address alone, since that is all a signature or a cache covers. */
    if (!exchange->work || !exchange_method_is(exchange, "POST"))
        return;
    struct bytes *body = &exchange->work->body;
    if (check_body_size(exchange, exchange->received) && make_room(exchange, size) &&
        check_memory(exchange, size) && grow_body(exchange, exchange->received)) {
        memcpy(body->data + body->size, data, size);
        body->size += size;
        client_hold(&exchange->service->clients, exchange->client, body->size);
    } else {
        refuse(exchange);
        interrupt(exchange);
    }
}

/* ---- libmicrohttpd's calls ---- */

static enum MHD_Result on_headers(struct exchange *exchange) {
    struct service *service = exchange->service;
    bool chunked = exchange_header(exchange, "Transfer-Encoding");
    const char *length = exchange_header(exchange, "Content-Length");
    uint64_t promised = length && !chunked ? strtoull(length, NULL, 10) : 0;
    exchange->body_limit = chunked ? (size_t)service->config->max_body : promised;
    client_enter(&service->clients, exchange->client, PHASE_RECEIVING);

    routes_begin(exchange);
    if (exchange->work && !(check_coding(exchange) && check_body_size(exchange, promised) &&
                            dispatch_has_room(exchange)))
        refuse(exchange);
    if (!exchange->error.code || (!chunked && !promised))
        return MHD_YES;
    if (exchange_header(exchange, "Expect"))
        return send_reply(exchange); /* instead of the 100 Continue, so no body comes */
    if (chunked || promised > SMALL_BODY || exchange->error.code == ERROR_TOO_LARGE)
        interrupt(exchange);
    return MHD_YES;
}

/* Called when the request is whole, and again when its connection is resumed. */
static enum MHD_Result on_whole_request(struct exchange *exchange) {
    if (exchange->client->phase == PHASE_REFUSED)
        return MHD_NO;
    if (exchange->work) {
        if (make_room(exchange, 0) && dispatch_submit(exchange))
            return MHD_YES;
        refuse(exchange);
    }
    return send_reply(exchange);
}

static enum MHD_Result on_request(void *service, struct MHD_Connection *connection, const char *url,
                                  const char *method, const char *version, const char *data,
                                  size_t *size, void **context) {
    (void)service, (void)connection, (void)url;
    struct exchange *exchange = *context;
    if (!exchange || exchange->client->phase == PHASE_CUT)
        return MHD_NO;
    if (!exchange->begun) {
        exchange_begin(exchange, method, version);
        return on_headers(exchange);
    }
    if (!*size)
        return on_whole_request(exchange);
    receive(exchange, data, *size);
    *size = 0;
    return MHD_YES;
}

/* The one call that is given the address as it was sent. Its result is the request's context. */
static void *on_request_line(void *service, const char *target, struct MHD_Connection *connection) {
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT);
    if (!info || !info->socket_context)
        return NULL;
    return exchange_create(service, info->socket_context, connection, target ? target : "");
}

static void end_exchange(struct service *service, struct client *client) {
    exchange_destroy(client->exchange);
    client_hold(&service->clients, client, 0);
    client_enter(&service->clients, client, PHASE_IDLE);
}

static void on_completed(void *service, struct MHD_Connection *connection, void **context,
                         enum MHD_RequestTerminationCode reason) {
    (void)connection;
    struct exchange *exchange = *context;
    if (!exchange)
        return;
    /* libmicrohttpd answers for itself when the headers are not valid HTTP. */
    if (!exchange->begun && exchange->client->phase != PHASE_CUT &&
        reason == MHD_REQUEST_TERMINATED_WITH_ERROR)
        exchange->reply.status = MHD_HTTP_BAD_REQUEST;
    end_exchange(service, exchange->client);
    *context = NULL;
}

static void on_connection(void *context, struct MHD_Connection *connection, void **client,
                          enum MHD_ConnectionNotificationCode event) {
    struct service *service = context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        const union MHD_ConnectionInfo *info =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD);
        *client = info ? clients_add(&service->clients, info->connect_fd) : NULL;
    } else if (*client) {
        end_exchange(service, *client); /* not every way of closing reports the request's end */
        clients_remove(&service->clients, *client);
    }
}

struct MHD_Daemon *transport_start(struct service *service, int listener) {
    const struct config *config = service->config;
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, config->max_connections, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, (intptr_t)config->idle_timeout + 1, NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_MEMORY, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    return MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request,
                            service, MHD_OPTION_ARRAY, options, MHD_OPTION_URI_LOG_CALLBACK,
                            on_request_line, service, MHD_OPTION_NOTIFY_COMPLETED, on_completed,
                            service, MHD_OPTION_NOTIFY_CONNECTION, on_connection, service,
                            MHD_OPTION_END);
}
