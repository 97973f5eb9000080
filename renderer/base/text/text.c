#include "renderer/base/text/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { REPLACEMENT = 0xfffd, LONGEST_UTF8 = 4, CHARACTERS_SAMPLED = 8 };

struct encoding {
    size_t unit; /* bytes in a code unit */
    bool big_endian;
};

static size_t put_utf8(char *out, uint32_t code) {
    static const uint8_t leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(leads[length] | code);
    return length;
}

static bool is_character(uint32_t code) {
    return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

/* The length of the UTF-8 character at `at`, or 0 if there is none. */
static size_t utf8_length(const uint8_t *at, size_t left) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*at < 0x80)
        return 1;
    size_t length = *at >= 0xf0 ? 4 : *at >= 0xe0 ? 3 : 2;
    if (*at < 0xc2 || *at > 0xf4 || length > left)
        return 0;
    uint32_t code = *at & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fU);
    }
    return code >= least[length] && is_character(code) ? length : 0;
}

static uint32_t from_windows_1252(uint8_t byte) {
    static const uint16_t row[32] = {
        0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? row[byte - 0x80] : byte;
}

/* Returns how many bytes it wrote, which is at most `capacity`. */
static size_t copy_repaired(char *out, size_t capacity, const uint8_t *bytes, size_t size) {
    size_t written = 0;
    for (size_t at = 0; at < size;) {
        char legacy[LONGEST_UTF8];
        size_t valid = utf8_length(bytes + at, size - at);
        size_t length = valid ? valid : put_utf8(legacy, from_windows_1252(bytes[at]));
        if (length > capacity - written)
            break;
        memcpy(out + written, valid ? (const char *)bytes + at : legacy, length);
        written += length;
        at += valid ? valid : 1;
    }
    return written;
}

static uint32_t code_unit(const uint8_t *at, struct encoding encoding) {
    uint32_t code = 0;
    for (size_t i = 0; i < encoding.unit; i++)
        code = code << 8 | at[encoding.big_endian ? i : encoding.unit - 1 - i];
    return code;
}

static bool is_encoded_as(const uint8_t *bytes, size_t size, struct encoding encoding) {
    size_t units = size / encoding.unit;
    if (units && code_unit(bytes, encoding) == 0xfeff)
        return true;
    if (units < 2)
        return false;
    /* Names and comments may be in any script, but every syntax we read is mostly ASCII. */
    size_t sampled = units < CHARACTERS_SAMPLED ? units : CHARACTERS_SAMPLED, ascii = 0;
    for (size_t i = 0; i < sampled; i++) {
        uint32_t code = code_unit(bytes + i * encoding.unit, encoding);
        bool is_ascii = code >= '\t' && code < 0x7f;
        if (code < '\t' || (i == 0 && !is_ascii))
            return false;
        ascii += is_ascii;
    }
    return ascii >= 2;
}

static bool convert(struct text *text, const uint8_t *bytes, size_t size, struct encoding from) {
    size_t units = size / from.unit, written = 0;
    char *out = malloc(units * (from.unit == 2 ? 3 : LONGEST_UTF8) + 1);
    if (!out)
        return false;
    for (size_t i = 0; i < units; i++) {
        uint32_t code = code_unit(bytes + i * from.unit, from);
        if (from.unit == 2 && code >> 10 == 0xd800 >> 10 && i + 1 < units) {
            uint32_t low = code_unit(bytes + (i + 1) * from.unit, from);
            if (low >> 10 == 0xdc00 >> 10) {
                code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
                i++;
            }
        }
        written += text_put_character(out + written, code);
    }
    *text = (struct text){out, written, out};
    return true;
}

bool text_init(struct text *text, const void *bytes, size_t size) {
    static const struct encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    *text = (struct text){bytes, size, NULL};
    for (size_t i = 0; i < sizeof wide / sizeof *wide && !text->owned; i++)
        if (is_encoded_as(bytes, size, wide[i]) && !convert(text, bytes, size, wide[i]))
            return false;
    while (text->size >= 3 && memcmp(text->data, "\xef\xbb\xbf", 3) == 0) {
        text->data += 3;
        text->size -= 3;
    }
    return true;
}

void text_finish(struct text *text) {
    free(text->owned);
    *text = (struct text){0};
}

bool text_is_utf8(const char *bytes, size_t size) {
    for (size_t at = 0, length; at < size; at += length)
        if (!(length = utf8_length((const uint8_t *)bytes + at, size - at)))
            return false;
    return true;
}

size_t text_put_character(char *out, uint32_t code) {
    return put_utf8(out, is_character(code) ? code : REPLACEMENT);
}

bool text_repair(struct text *text) {
    const uint8_t *bytes = (const uint8_t *)text->data;
    size_t strays = 0;
    for (size_t at = 0; at < text->size;) {
        size_t length = bytes[at] < 0x80 ? 1 : utf8_length(bytes + at, text->size - at);
        strays += !length;
        at += length ? length : 1;
    }
    if (!strays)
        return true;
    size_t capacity = text->size + 2 * strays;
    char *out = malloc(capacity);
    if (!out)
        return false;
    size_t size = copy_repaired(out, capacity, bytes, text->size);
    free(text->owned);
    *text = (struct text){out, size, out};
    return true;
}

void text_copy_name(char *name, size_t capacity, const char *bytes, size_t size) {
    name[copy_repaired(name, capacity - 1, (const uint8_t *)bytes, size)] = '\0';
}
