#include "api/parse/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/parse/document.h"
#include "renderer/base/text/number.h"

enum { LONGEST_QUOTED = 40 };

static const bool separates[256] = {[' '] = true, ['\t'] = true, ['\r'] = true, ['\n'] = true,
                                    [','] = true, ['['] = true,  [']'] = true};

void numbers_rewind(struct numbers *numbers) {
    const char *first = json_skip_space(numbers->begin, numbers->end);
    numbers->token = numbers->token_end = numbers->begin;
    numbers->depth = first == numbers->end || *first != '[';
    numbers->item = numbers->column = (size_t)-1;
}

bool numbers_advance(struct numbers *numbers) {
    const char *at = numbers->token_end, *end = numbers->end;
    for (; at < end && separates[(unsigned char)*at]; at++) {
        if (*at == '[') {
            numbers->item += numbers->depth++ == 1;
            numbers->column = (size_t)-1;
        } else if (*at == ']') {
            numbers->depth--;
        }
    }
    numbers->token = numbers->token_end = at;
    if (at == end)
        return false;
    if (*at == '"')
        at = json_closing_quote(at, end);
    while (at < end && !separates[(unsigned char)*at])
        at++;
    numbers->token_end = at;
    numbers->item += numbers->depth <= 1;
    numbers->column++;
    at = json_skip_space(at, end);
    numbers->ends_row = at == end || *at == ']';
    return true;
}

bool numbers_init(struct numbers *numbers, const json_t *value, const struct place *place,
                  struct error *error) {
    struct span span;
    *numbers = (struct numbers){.place = place, .error = error};
    if (!document_span(value, &span)) {
        if (json_is_array(value) && !(numbers->owned = json_dumps(value, JSON_COMPACT)))
            return error_no_memory(error);
        if (numbers->owned && strstr(numbers->owned, "\\u0000")) /* a span */
            return place_invalid(place, error, "holds something that is not a number.");
        const char *text = numbers->owned ? numbers->owned : json_string_value(value);
        span.begin = text ? text : "";
        span.end = span.begin + strlen(span.begin);
    }
    numbers->begin = span.begin;
    numbers->end = span.end;
    numbers_rewind(numbers);
    while (numbers_advance(numbers))
        numbers->count++;
    numbers_rewind(numbers);
    return true;
}

void numbers_finish(struct numbers *numbers) {
    free(numbers->owned);
    numbers->owned = NULL;
}

bool numbers_reject(const struct numbers *numbers, const char *expected) {
    ptrdiff_t length = numbers->token_end - numbers->token;
    /* A short list has been through jansson, which writes whole numbers with ".0". */
    if (length > 2 && memcmp(numbers->token_end - 2, ".0", 2) == 0)
        length -= 2;
    return place_invalid(AT_INDEX(numbers->place, numbers->item), numbers->error,
                         "%s %.*s; that must be %s.", numbers->depth > 1 ? "has" : "is",
                         length < LONGEST_QUOTED ? (int)length : LONGEST_QUOTED, numbers->token,
                         expected);
}

bool numbers_next(struct numbers *numbers, size_t width, double *number) {
    numbers_advance(numbers);
    const char *at = numbers->token, *end = numbers->token_end;
    if (end - at >= 2 && *at == '"' && end[-1] == '"') {
        at++;
        end--;
    }
    *number = 0;
    if (number_parse(at, end, number) != end || !(fabs(*number) <= 1e30))
        return numbers_reject(numbers, "a number no larger than 1e30");
    if (width && numbers->depth > 1 && numbers->ends_row && numbers->column + 1 != width)
        return place_invalid(AT_INDEX(numbers->place, numbers->item), numbers->error,
                             "has a row of %zu numbers; each must have %zu.", numbers->column + 1,
                             width);
    return true;
}

bool numbers_next_index(struct numbers *numbers, size_t width, size_t limit, uint32_t *index) {
    double number;
    if (!numbers_next(numbers, width, &number))
        return false;
    if (number >= 0 && number < (double)limit && (*index = (uint32_t)number) == number)
        return true;
    struct phrase expected = {""};
    phrase_add(&expected, "a whole number from 0 to %zu, as there are %zu points", limit - 1,
               limit);
    return numbers_reject(numbers, expected.text);
}
