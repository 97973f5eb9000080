#include "api/parse/bytes.h"

#include <ctype.h>
#include <nettle/base64.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "api/parse/document.h"

enum { SHORTEST_IMAGE = 24 };

static bool is_data_uri(const char *at, const char *end) {
    return end - at >= 5 && strncasecmp(at, "data:", 5) == 0;
}

bool bytes_are_inline(const json_t *value) {
    struct span span;
    const char *text = json_string_value(value);
    size_t length = strlen(text);
    return document_span(value, &span) || is_data_uri(text, text + length) ||
           (length >= SHORTEST_IMAGE && !strchr(text, '.'));
}

/* The value of `count` hex digits, or -1. */
static long parse_hex(const char *at, const char *end, int count) {
    char digits[5] = "";
    for (int i = 0; i < count; i++) {
        if (end - at <= i || !isxdigit((unsigned char)at[i]))
            return -1;
        digits[i] = at[i];
    }
    return strtol(digits, NULL, 16);
}

/* Undoes JSON's escapes, which encoders use for '/', '+', '=' and line breaks. Returns the end. */
static char *unescape(const char *at, const char *end, char *out) {
    static const char letters[] = "bfnrt", meanings[] = "\b\f\n\r\t";
    while (at < end) {
        char letter = *at++;
        if (letter == '\\' && at < end) {
            letter = *at++;
            const char *known = memchr(letters, letter, sizeof letters - 1);
            long code = letter == 'u' ? parse_hex(at, end, 4) : -1;
            if (known) {
                letter = meanings[known - letters];
            } else if (code >= 0) {
                letter = code < 128 ? (char)code : '?';
                at += 4;
            }
        }
        *out++ = letter;
    }
    return out;
}

size_t bytes_decode_percents(const char *at, const char *end, uint8_t *out) {
    size_t size = 0;
    while (at < end) {
        long code = *at == '%' ? parse_hex(at + 1, end, 2) : -1;
        out[size++] = (uint8_t)(code >= 0 ? code : *at);
        at += code >= 0 ? 3 : 1;
    }
    return size;
}

/* Either alphabet, with any line breaks, padded or not. */
static bool decode_base64(const char *at, const char *end, uint8_t *out, size_t *size) {
    size_t length = (size_t)(end - at);
    struct base64_decode_ctx decoder;
    if (memchr(at, '-', length) || memchr(at, '_', length))
        base64url_decode_init(&decoder);
    else
        base64_decode_init(&decoder);
    /* Nettle skips spaces, which would pass plain text and a '+' that a URL has lost. */
    return !memchr(at, ' ', length) && base64_decode_update(&decoder, size, out, length, at) &&
           decoder.bits < 6;
}

static bool decode(const char *at, const char *end, struct arena *arena, struct file *file,
                   const struct place *place, struct error *error) {
    bool is_base64 = true;
    at = json_skip_space(at, end);
    if (is_data_uri(at, end)) {
        const char *comma = memchr(at, ',', (size_t)(end - at));
        if (!comma)
            return place_invalid(place, error,
                                 "is a data URI with no comma; write data:;base64,DATA.");
        is_base64 = comma - at >= 12 && strncasecmp(comma - 7, ";base64", 7) == 0;
        at = comma + 1;
    }
    size_t length = (size_t)(end - at);
    uint8_t *bytes = arena_take(arena, is_base64 ? BASE64_DECODE_LENGTH(length) : length, 1, error);
    if (!bytes)
        return false;
    *file = (struct file){.name = "", .data = bytes};
    if (!is_base64)
        file->size = bytes_decode_percents(at, end, bytes);
    else if (!decode_base64(at, end, bytes, &file->size))
        return place_invalid(place, error,
                             "is not base64: it has a space or another foreign character, or is "
                             "cut short. Encode the whole file, and in a URL write + as %%2B.");
    return file->size > 0 || place_invalid(place, error, "is empty; give a file as base64.");
}

bool bytes_decode(const json_t *value, struct arena *arena, struct file *file,
                  const struct place *place, struct error *error) {
    struct span span;
    if (!document_span(value, &span)) {
        const char *text = json_string_value(value);
        return decode(text, text + strlen(text), arena, file, place, error);
    }
    size_t length = (size_t)(span.end - span.begin);
    if (!memchr(span.begin, '\\', length))
        return decode(span.begin, span.end, arena, file, place, error);
    char *plain = malloc(length);
    if (!plain)
        return error_no_memory(error);
    bool ok = decode(plain, unescape(span.begin, span.end, plain), arena, file, place, error);
    free(plain);
    return ok;
}
