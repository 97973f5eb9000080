#include "server/request/query.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool percent_decode(char *text, bool plus_is_space) {
    char *out = text;
    for (const char *in = text; *in; in++) {
        if (*in == '%' && isxdigit((unsigned char)in[1]) && isxdigit((unsigned char)in[2])) {
            *out++ = (char)strtol((char[]){in[1], in[2], '\0'}, NULL, 16);
            in += 2;
        } else {
            *out++ = *in == '+' && plus_is_space ? ' ' : *in;
        }
    }
    *out = '\0';
    return text + strlen(text) == out;
}

static void pair_finish(struct pair *pair) {
    free((void *)pair->key);
    free((void *)pair->value);
}

bool query_add(struct query *query, const char *key, size_t key_size, const char *value,
               size_t value_size, struct error *error) {
    struct pair *pairs = reallocarray(query->pairs, query->count + 1, sizeof *pairs);
    if (!pairs)
        return error_no_memory(error);
    query->pairs = pairs;
    struct pair pair = {strndup(key, key_size), strndup(value, value_size)};
    if (!pair.key || !pair.value) {
        pair_finish(&pair);
        return error_no_memory(error);
    }
    pairs[query->count++] = pair;
    return true;
}

bool query_read(struct query *query, const char *text, struct error *error) {
    while (*(text += strspn(text, "&"))) {
        size_t key_size = strcspn(text, "=&");
        const char *value = text + key_size + (text[key_size] == '=');
        size_t value_size = strcspn(value, "&");
        if (!query_add(query, text, key_size, value, value_size, error))
            return false;
        const struct pair *pair = &query->pairs[query->count - 1];
        if (!percent_decode((char *)pair->key, true) || !percent_decode((char *)pair->value, true))
            return error_set(error, ERROR_MALFORMED,
                             "The query parameter \"%.80s\" holds %%00, which no text may.",
                             pair->key);
        text = value + value_size;
    }
    return true;
}

const char *query_find(const struct query *query, const char *key) {
    for (size_t i = query->count; i--;)
        if (!strcmp(query->pairs[i].key, key))
            return query->pairs[i].value;
    return NULL;
}

void query_remove(struct query *query, const char *key) {
    size_t kept = 0;
    for (size_t i = 0; i < query->count; i++)
        if (strcmp(query->pairs[i].key, key))
            query->pairs[kept++] = query->pairs[i];
        else
            pair_finish(&query->pairs[i]);
    query->count = kept;
}

void query_finish(struct query *query) {
    for (size_t i = 0; i < query->count; i++)
        pair_finish(&query->pairs[i]);
    free(query->pairs);
    *query = (struct query){0};
}

static char *percent_encode(char *out, const char *text) {
    for (const unsigned char *in = (const unsigned char *)text; *in; in++)
        if ((*in < 128 && isalnum(*in)) || strchr("-._~", *in))
            *out++ = (char)*in;
        else
            out += sprintf(out, "%%%02X", *in);
    return out;
}

char *query_text(const struct query *query) {
    size_t capacity = 1;
    for (size_t i = 0; i < query->count; i++)
        capacity += 3 * (strlen(query->pairs[i].key) + strlen(query->pairs[i].value)) + 2;
    char *text = malloc(capacity), *end = text;
    if (!text)
        return NULL;
    for (size_t i = 0; i < query->count; i++) {
        if (i)
            *end++ = '&';
        end = percent_encode(end, query->pairs[i].key);
        *end++ = '=';
        end = percent_encode(end, query->pairs[i].value);
    }
    *end = '\0';
    return text;
}
