#include "server/request/signing.h"

#include <inttypes.h>
#include <nettle/hmac.h>
#include <nettle/memops.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/support/hex.h"

static bool authenticate(const struct query *query, const char *key, struct digest *code,
                         struct error *error) {
    char *text = query_text(query);
    if (!text)
        return error_no_memory(error);
    struct hmac_sha256_ctx hmac;
    hmac_sha256_set_key(&hmac, strlen(key), (const uint8_t *)key);
    hmac_sha256_update(&hmac, strlen(text), (const uint8_t *)text);
    hmac_sha256_digest(&hmac, sizeof code->bytes, code->bytes);
    free(text);
    return true;
}

static bool replace(struct query *query, const char *key, const char *value, struct error *error) {
    query_remove(query, key);
    return query_add(query, key, strlen(key), value, strlen(value), error);
}

bool query_sign(struct query *query, const char *key, int64_t expires, struct error *error) {
    char time[24];
    struct digest code;
    snprintf(time, sizeof time, "%" PRId64, expires);
    query_remove(query, SIGNATURE_KEY);
    if (!replace(query, EXPIRES_KEY, time, error) || !authenticate(query, key, &code, error))
        return false;
    struct hex signature = hex_of(&code);
    return replace(query, SIGNATURE_KEY, signature.text, error);
}

bool query_verify(struct query *query, const char *key, int64_t now, int64_t *seconds_left,
                  struct error *error) {
    struct digest given, expected;
    const char *signature = query_find(query, SIGNATURE_KEY);
    bool well_formed = signature && hex_read(signature, &given);
    query_remove(query, SIGNATURE_KEY);
    const char *expiry = query_find(query, EXPIRES_KEY);
    if (!well_formed || !expiry)
        return error_set(error, ERROR_BAD_SIGNATURE,
                         "The address needs `" EXPIRES_KEY "` and a `" SIGNATURE_KEY
                         "` of 64 hex digits; `inkpot sign` adds both.");
    if (!authenticate(query, key, &expected, error))
        return false;
    if (!memeql_sec(&given, &expected, sizeof given))
        return error_set(error, ERROR_BAD_SIGNATURE,
                         "The signature does not match: the address was changed after it was "
                         "signed, or was signed with another key.");
    int64_t expires = strtoll(expiry, NULL, 10);
    if (expires < now)
        return error_set(error, ERROR_BAD_SIGNATURE,
                         "The address expired at %" PRId64 " and it is now %" PRId64
                         " (seconds since 1970); sign it again.",
                         expires, now);
    *seconds_left = expires - now;
    return true;
}

bool secrets_equal(const char *a, const char *b) {
    struct digest first = digest_of(a, strlen(a)), second = digest_of(b, strlen(b));
    return memeql_sec(&first, &second, sizeof first);
}
