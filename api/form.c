#include "api/form.h"

#include <ctype.h>
#include <string.h>

#include "api/parse/bytes.h"
#include "api/query.h"

/* A file that holds the form may end with a line break. */
static size_t trimmed_size(const struct file *body) {
    size_t size = body->size;
    while (size > 0 && (body->data[size - 1] == '\n' || body->data[size - 1] == '\r'))
        size--;
    return size;
}

bool is_form_text(const struct file *body) {
    const uint8_t *at = body->data, *end = at + trimmed_size(body);
    if (at == end || !isalpha(*at))
        return false;
    while (at < end && *at && (isalnum(*at) || strchr("._-[]%*+/", *at)))
        at++;
    if (at == end || *at != '=')
        return false;
    while (at < end && *at >= ' ')
        at++;
    return at == end;
}

static bool decode(char *text, struct error *error) {
    for (char *plus = text; (plus = strchr(plus, '+'));)
        *plus = ' ';
    size_t size = bytes_decode_percents(text, text + strlen(text), (uint8_t *)text);
    text[size] = '\0';
    return strlen(text) == size ||
           error_set(error, ERROR_MALFORMED, "The form holds %%00, which no text may.");
}

const struct pair *form_read(const struct file *body, struct arena *arena, size_t *count,
                             struct error *error) {
    size_t size = trimmed_size(body);
    *count = 1;
    for (size_t i = 0; i < size; i++)
        *count += body->data[i] == '&';
    if (!query_check_count(*count, error))
        return NULL;
    char *rest = arena_take(arena, size + 1, 1, error);
    struct pair *pairs = rest ? arena_take(arena, *count, sizeof *pairs, error) : NULL;
    if (!pairs)
        return NULL;
    memcpy(rest, body->data, size);
    for (struct pair *next = pairs; rest; next++) {
        char *value = strsep(&rest, "&"), *key = strsep(&value, "=");
        if (!decode(key, error) || (value && !decode(value, error)))
            return NULL;
        *next = (struct pair){key, value};
    }
    return pairs;
}
