/* Query strings, read as browsers write forms. */
#ifndef INKPOT_SERVER_REQUEST_QUERY_H
#define INKPOT_SERVER_REQUEST_QUERY_H

#include "api/request.h"

/* Keys and values, in order and owned. Zero is an empty list. */
struct query {
    struct pair *pairs;
    size_t count;
};

/* Appends the pairs of `text`, which has no leading "?". */
bool query_read(struct query *query, const char *text, struct error *error);
bool query_add(struct query *query, const char *key, size_t key_size, const char *value,
               size_t value_size, struct error *error);
/* The last value of a key, or NULL. */
const char *query_find(const struct query *query, const char *key);
void query_remove(struct query *query, const char *key);
void query_finish(struct query *query);

/*
 * The one spelling of these pairs: every byte but the unreserved ones of RFC 3986 is written as %XX
 * in upper case. The caller frees it; NULL if memory is short.
 */
char *query_text(const struct query *query);

/* In place. A "%" that no two hex digits follow is left. False if the result holds a NUL. */
bool percent_decode(char *text, bool plus_is_space);

#endif
