#include "server/http/routes.h"

#include <inttypes.h>
#include <string.h>

#include "server/http/access.h"
#include "server/playground/playground.h"
#include "server/support/hex.h"
#include "server/support/log.h"

static const char JSON[] = "application/json";

/* ---- answered at once ---- */

static bool unknown_route(struct exchange *exchange) {
    return error_set(&exchange->error, ERROR_UNKNOWN_ROUTE,
                     "There is nothing at %.200s. Pictures come from /v1/render, and "
                     "/openapi.json lists every route.",
                     exchange->path);
}

static bool unavailable(struct exchange *exchange) {
    return error_set(&exchange->error, ERROR_UNAVAILABLE, "The server is %s.",
                     exchange->service->state == SERVICE_STARTING
                         ? "starting; try again in a moment"
                         : "draining before it stops; try another");
}

static bool answer_json(struct exchange *exchange, const char *text) {
    reply_borrow(&exchange->reply, MHD_HTTP_OK, JSON, text, strlen(text));
    return true;
}

static bool get_health(struct exchange *exchange) {
    const struct engine *engine = exchange->service->backend.engine;
    json_t *health = json_pack("{s:s, s:s, s:o, s:b, s:I}", "status", "ok", "version",
                               INKPOT_VERSION, "renderer", log_text(engine_device_name(engine)),
                               "hardware", engine_is_hardware(engine), "workers",
                               (json_int_t)exchange->service->config->workers);
    reply_take_text(&exchange->reply, MHD_HTTP_OK, JSON, json_dumps(health, 0));
    json_decref(health);
    return true;
}

static bool get_ready(struct exchange *exchange) {
    return exchange->service->state == SERVICE_READY
               ? answer_json(exchange, "{\"status\": \"ready\"}\n")
               : unavailable(exchange);
}

static bool get_styles(struct exchange *exchange) {
    return answer_json(exchange, exchange->service->styles);
}

static bool get_openapi(struct exchange *exchange) {
    return answer_json(exchange, exchange->service->openapi);
}

static bool get_metrics(struct exchange *exchange) {
    struct service *service = exchange->service;
    const struct gauges gauges = {.queue = queue_load(worker_pool_queue(service->workers)),
                                  .cache = engine_cache_stats(service->backend.engine),
                                  .workers = (size_t)service->config->workers,
                                  .connections = service->clients.count,
                                  .buffered_bytes = service->clients.held,
                                  .ready = service->state == SERVICE_READY};
    reply_take_text(&exchange->reply, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8",
                    metrics_text(&service->metrics, &gauges));
    return true;
}

static const char *type_of_asset(const char *name) {
    static const char *const types[][2] = {{"html", "text/html; charset=utf-8"},
                                           {"css", "text/css; charset=utf-8"},
                                           {"js", "text/javascript; charset=utf-8"},
                                           {"svg", "image/svg+xml"}};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (has_extension(name, (const char *[]){types[i][0], NULL}))
            return types[i][1];
    return "application/octet-stream";
}

static bool get_playground(struct exchange *exchange) {
    const char *name = exchange->path[1] ? base_name(exchange->path) : PLAYGROUND_PAGE;
    const struct embedded_file *file = playground_files;
    while (file->name && strcmp(file->name, name))
        file++;
    if (!file->name)
        return unknown_route(exchange);
    reply_borrow(&exchange->reply, MHD_HTTP_OK, type_of_asset(name), file->data, file->size);
    reply_header(&exchange->reply, "Content-Security-Policy", PLAYGROUND_SECURITY_POLICY);
    reply_header(&exchange->reply, "Cache-Control", "no-cache");
    return true;
}

/* ---- answered by a work item ---- */

static bool add_work_item(struct exchange *exchange, enum work_item_kind kind,
                          const char *if_none_match) {
    struct service *service = exchange->service;
    if (service->state == SERVICE_STARTING || service->state == SERVICE_DRAINING)
        return unavailable(exchange);
    exchange->work = work_item_create(&service->backend, kind, exchange->query,
                                      exchange_header(exchange, "Content-Type"), if_none_match);
    return exchange->work || error_no_memory(&exchange->error);
}

static bool begin_render(struct exchange *exchange) {
    bool cacheable = exchange_only_reads(exchange);
    const char *known = cacheable ? exchange_header(exchange, "If-None-Match") : NULL;
    if (!add_work_item(exchange, known ? WORK_REVALIDATE : WORK_RENDER, known))
        return false;
    exchange->work->wants_etag = cacheable;
    return true;
}

static bool begin_store(struct exchange *exchange) {
    return add_work_item(exchange, WORK_STORE, NULL);
}

static bool begin_builtin(struct exchange *exchange, enum builtin builtin, const char *name) {
    if (!add_work_item(exchange, WORK_INSPECT, NULL))
        return false;
    exchange->work->builtin = builtin;
    exchange->work->builtin_name = name;
    return true;
}

static bool begin_model(struct exchange *exchange) {
#define X(value, name) name,
    static const char *const builtins[] = {BUILTIN_LIST(X)};
#undef X
    for (enum builtin i = 0; exchange_only_reads(exchange) && i < BUILTIN_COUNT; i++)
        if (!strcmp(base_name(exchange->path), builtins[i]))
            return begin_builtin(exchange, i, builtins[i]);
    struct digest id;
    if (!hex_read(base_name(exchange->path), &id))
        return error_set(&exchange->error, ERROR_UNKNOWN_MODEL,
                         "\"%.100s\" is not a model's id, which is the 64 hex digits that POST "
                         "/v1/models gave.",
                         base_name(exchange->path));
    if (!add_work_item(exchange, exchange_only_reads(exchange) ? WORK_DESCRIBE : WORK_DELETE, NULL))
        return false;
    exchange->work->id = id;
    return true;
}

/* ---- the table ---- */

static const struct route {
    const char *path; /* a final "*" stands for one component */
    const char *methods;
    enum guard guard;
    bool (*begin)(struct exchange *exchange); /* false with the exchange's error set */
} routes[] = {
    {"/v1/render", "GET, HEAD, POST", GUARD_SIGNABLE, begin_render},
    {"/v1/models", "POST", GUARD_WORK, begin_store},
    {"/v1/models/*", "GET, HEAD, DELETE", GUARD_WORK, begin_model},
    {"/v1/styles", "GET, HEAD", GUARD_TOKEN, get_styles},
    {"/openapi.json", "GET, HEAD", GUARD_TOKEN, get_openapi},
    {"/metrics", "GET, HEAD", GUARD_TOKEN, get_metrics},
    {"/health", "GET, HEAD", GUARD_NONE, get_health},
    {"/ready", "GET, HEAD", GUARD_NONE, get_ready},
    {"/", "GET, HEAD", GUARD_NONE, get_playground},
    {"/playground/*", "GET, HEAD", GUARD_NONE, get_playground},
};

static const struct route *find_route(const char *path) {
    for (const struct route *route = routes; route < routes + sizeof routes / sizeof *routes;
         route++) {
        size_t length = strcspn(route->path, "*");
        if (strncmp(path, route->path, length))
            continue;
        const char *rest = path + length;
        if (route->path[length] ? !strchr(rest, '/') : !*rest || (length > 1 && !strcmp(rest, "/")))
            return route;
    }
    return NULL;
}

static bool takes_method(const struct route *route, const char *method) {
    for (const char *list = route->methods; *list; list += strspn(list, ", ")) {
        size_t length = strcspn(list, ",");
        if (length == strlen(method) && !strncmp(list, method, length))
            return true;
        list += length;
    }
    return false;
}

static bool follow(struct exchange *exchange, const struct route *route) {
    if (route && exchange_method_is(exchange, "OPTIONS")) { /* a preflight carries no token */
        access_answer_options(exchange, route->methods);
        return true;
    }
    if (!access_check(exchange, route ? route->guard : GUARD_TOKEN))
        return false;
    if (!route)
        return unknown_route(exchange);
    if (!takes_method(route, exchange->method))
        return error_set(&exchange->error, ERROR_WRONG_METHOD, "%.200s takes %s, not %s.",
                         exchange->path, route->methods, exchange->method);
    return route->begin(exchange);
}

void routes_begin(struct exchange *exchange) {
    const struct route *route = find_route(exchange->path);
    if (follow(exchange, route))
        return;
    exchange_fail(exchange);
    if (route && exchange->error.code == ERROR_WRONG_METHOD)
        reply_header(&exchange->reply, "Allow", "%s, OPTIONS", route->methods);
}

/* ---- a work item's reply ---- */

static void add_timings(struct exchange *exchange, const struct work_item *work) {
    exchange->has_timings = true;
    exchange->timings[0] = exchange->queued_seconds;
    memcpy(exchange->timings + 1, work->result.seconds, sizeof work->result.seconds);
    char text[TIMING_COUNT * 40];
    size_t length = 0;
    for (size_t i = 0; i < TIMING_COUNT; i++)
        length += (size_t)snprintf(text + length, sizeof text - length, "%s%s;dur=%.2f",
                                   i ? ", " : "", timing_names[i], exchange->timings[i] * 1e3);
    reply_header(&exchange->reply, "Server-Timing", "%s", text);
}

static void add_cache_headers(struct exchange *exchange, const struct work_item *work) {
    const struct config *config = exchange->service->config;
    int64_t seconds = work->used_library ? 0 : config->max_age;
    if (exchange->is_signed && exchange->signed_seconds < seconds)
        seconds = exchange->signed_seconds;
    reply_header(&exchange->reply, "ETag", "%s", work->etag);
    reply_header(&exchange->reply, "Cache-Control", "%s, max-age=%" PRId64 "%s",
                 config->token && !exchange->is_signed ? "private" : "public", seconds,
                 exchange->is_signed || !seconds ? ", must-revalidate" : "");
}

static void reply_with_result(struct exchange *exchange, const struct work_item *work,
                              struct shared_body *body) {
    struct reply *reply = &exchange->reply;
    const struct picture *result = &work->result;
    reply_share(reply, work->kind == WORK_STORE ? MHD_HTTP_CREATED : MHD_HTTP_OK,
                result->content_type, body);
    for (size_t i = 0; i < result->warnings.count; i++)
        reply_header(reply, "Inkpot-Warning", "%s", result->warnings.text[i]);
    if (work->kind == WORK_STORE) {
        struct hex id = hex_of(&work->id);
        reply_header(reply, "Location", "/v1/models/%s", id.text);
    }
    /* An SVG that is opened by its address is a document of our origin. */
    if (!strncmp(result->content_type, "image/svg", strlen("image/svg")))
        reply_header(reply, "Content-Security-Policy",
                     "default-src 'none'; img-src data:; style-src 'unsafe-inline'");
    /* A manual runs its script, but not as our origin. */
    if (!strncmp(result->content_type, "text/html", strlen("text/html")))
        reply_header(reply, "Content-Security-Policy",
                     "sandbox allow-scripts allow-modals; default-src 'none'; img-src data:; "
                     "style-src 'unsafe-inline'; script-src 'unsafe-inline'");
}

void routes_complete(struct exchange *exchange, const struct work_item *work,
                     struct shared_body *body) {
    exchange->error = work->error;
    if (work->error.code)
        exchange_fail(exchange);
    else if (work->not_modified)
        reply_not_modified(&exchange->reply);
    else if (work->kind == WORK_DELETE)
        reply_empty(&exchange->reply, MHD_HTTP_NO_CONTENT);
    else
        reply_with_result(exchange, work, body);
    if (work->wants_etag && !work->error.code)
        add_cache_headers(exchange, work);
    if (work->kind == WORK_RENDER && !work->not_modified)
        add_timings(exchange, work);
}
