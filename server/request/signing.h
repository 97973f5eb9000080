/* Secrets: the bearer token, and addresses signed with HMAC-SHA256. */
#ifndef INKPOT_SERVER_REQUEST_SIGNING_H
#define INKPOT_SERVER_REQUEST_SIGNING_H

#include "server/request/query.h"

#define SIGNATURE_KEY "signature"
#define EXPIRES_KEY "expires"

/* Appends the expiry, in seconds since 1970, and then the signature of the whole query. */
bool query_sign(struct query *query, const char *key, int64_t expires, struct error *error);
/* Takes the signature out of the query and checks it. Gives the seconds that it has left. */
bool query_verify(struct query *query, const char *key, int64_t now, int64_t *seconds_left,
                  struct error *error);

/* Takes a time that depends on neither's content. */
bool secrets_equal(const char *a, const char *b);

#endif
