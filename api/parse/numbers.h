/* Reads a list of any length, flat or nested, straight from its text. */
#ifndef INKPOT_API_PARSE_NUMBERS_H
#define INKPOT_API_PARSE_NUMBERS_H

#include <jansson.h>
#include <stdint.h>

#include "api/parse/place.h"

struct numbers {
    const char *begin, *end;
    char *owned;
    size_t count; /* of plain values, at every depth */
    const struct place *place;
    struct error *error;

    /* The value last reached. */
    const char *token, *token_end;
    size_t item;   /* which item of the outermost list holds it */
    size_t column; /* its index in the innermost list */
    int depth;     /* 1 in a flat list */
    bool ends_row;
};

/* `value` is an array, a span, or a string as in a query; NULL is an empty list. */
bool numbers_init(struct numbers *numbers, const json_t *value, const struct place *place,
                  struct error *error);
void numbers_finish(struct numbers *numbers);
void numbers_rewind(struct numbers *numbers);

/* Moves to the next value; false after the last. */
bool numbers_advance(struct numbers *numbers);

/* Both advance. Where the list is nested, its rows must have `width` values, unless that is 0. */
bool numbers_next(struct numbers *numbers, size_t width, double *number);
bool numbers_next_index(struct numbers *numbers, size_t width, size_t limit, uint32_t *index);

/* "… is VALUE; it must be `expected`", pointing at the item last reached. Returns false. */
bool numbers_reject(const struct numbers *numbers, const char *expected);

#endif
