#include "server/http/access.h"

#include <string.h>
#include <time.h>

#include "server/request/signing.h"

static bool has_token(const struct exchange *exchange, const char *token) {
    static const char scheme[] = "Bearer ";
    const char *header = exchange_header(exchange, "Authorization");
    if (!header || strncasecmp(header, scheme, sizeof scheme - 1))
        return false;
    header += sizeof scheme - 1;
    return secrets_equal(header + strspn(header, " "), token);
}

static bool refuse(struct exchange *exchange) {
    struct error *error = &exchange->error;
    if (!exchange->service->config->token)
        return error_set(error, ERROR_UNAUTHORIZED,
                         "This server has a --signing-key and no --token, so it takes only signed "
                         "GET /v1/render addresses; give it a --token to allow other requests.");
    return error_set(error, ERROR_UNAUTHORIZED, "%s; send `Authorization: Bearer TOKEN`.",
                     exchange_header(exchange, "Authorization") ? "The token is wrong"
                                                                : "The request has no token");
}

static bool check_signature(struct exchange *exchange) {
    const struct config *config = exchange->service->config;
    struct query query = {0};
    bool readable = query_read(&query, exchange->query, &exchange->error);
    if (config->token && !query_find(&query, SIGNATURE_KEY))
        refuse(exchange);
    else if (readable)
        exchange->is_signed = query_verify(&query, config->signing_key, time(NULL),
                                           &exchange->signed_seconds, &exchange->error);
    query_finish(&query);
    return exchange->is_signed;
}

bool access_check(struct exchange *exchange, enum guard guard) {
    const struct config *config = exchange->service->config;
    if (guard == GUARD_NONE)
        return true;
    if (config->token ? has_token(exchange, config->token)
                      : guard == GUARD_TOKEN || !config->signing_key)
        return true;
    if (guard == GUARD_SIGNABLE && config->signing_key && exchange_only_reads(exchange))
        return check_signature(exchange);
    return refuse(exchange);
}

/* What Access-Control-Allow-Origin should say, or NULL. */
static const char *allowed_origin(const struct exchange *exchange) {
    const char *list = exchange->service->config->cors;
    const char *origin = exchange_header(exchange, "Origin");
    while (list && *(list += strspn(list, ", "))) {
        size_t size = strcspn(list, ", "), length = size - (list[size - 1] == '/');
        if (length == 1 && *list == '*')
            return "*";
        if (origin && strlen(origin) == length && !strncasecmp(origin, list, length))
            return origin;
        list += size;
    }
    return NULL;
}

void access_answer_options(struct exchange *exchange, const char *methods) {
    struct reply *reply = &exchange->reply;
    reply_empty(reply, MHD_HTTP_NO_CONTENT);
    reply_header(reply, "Allow", "%s, OPTIONS", methods);
    if (!allowed_origin(exchange))
        return;
    const char *wanted = exchange_header(exchange, "Access-Control-Request-Headers");
    reply_header(reply, "Access-Control-Allow-Methods", "%s", methods);
    reply_header(reply, "Access-Control-Allow-Headers", "%s",
                 wanted && *wanted ? wanted : "Authorization, Content-Type, If-None-Match");
    reply_header(reply, "Access-Control-Max-Age", "7200");
}

void access_add_cors_headers(struct exchange *exchange) {
    struct reply *reply = &exchange->reply;
    const char *origin = allowed_origin(exchange);
    if (exchange->service->config->cors && !(origin && !strcmp(origin, "*")))
        reply_header(reply, "Vary", "Origin");
    if (!origin)
        return;
    reply_header(reply, "Access-Control-Allow-Origin", "%s", origin);
    reply_header(reply, "Timing-Allow-Origin", "%s", origin);
    reply_header(reply, "Access-Control-Expose-Headers",
                 "ETag, Inkpot-Warning, Location, Retry-After, Server-Timing, X-Request-Id");
}
