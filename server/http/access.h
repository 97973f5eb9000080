/* Who may ask: the token, signed addresses, and CORS. */
#ifndef INKPOT_SERVER_HTTP_ACCESS_H
#define INKPOT_SERVER_HTTP_ACCESS_H

#include "server/http/exchange.h"

enum guard {
    GUARD_NONE,
    GUARD_TOKEN,    /* the token, if there is one */
    GUARD_WORK,     /* the token; a signing key without one closes the route */
    GUARD_SIGNABLE, /* the same, but a signed GET or HEAD passes too */
};

/* Sets the exchange's error when it refuses. */
bool access_check(struct exchange *exchange, enum guard guard);

/* Answers an OPTIONS request, which is a preflight if it comes from an allowed origin. */
void access_answer_options(struct exchange *exchange, const char *methods);
void access_add_cors_headers(struct exchange *exchange);

#endif
