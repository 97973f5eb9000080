#include "renderer/import/step/strings.h"

#include <ctype.h>
#include <string.h>

#include "renderer/base/text/text.h"

enum { LONGEST = 4096, LONGEST_CHARACTER = 4 };

/* A line may break anywhere in a string, even within a character. */
static size_t join_lines(struct step_value string, char out[LONGEST]) {
    struct step_value text = step_string(string);
    size_t size = 0;
    for (const char *at = text.at; at != text.end && size < LONGEST - 1; at++)
        if (*at && *at != '\n' && *at != '\r')
            out[size++] = *at;
    out[size] = '\0';
    return size;
}

void step_guess_charset(struct charset_guess *guess, struct step_value string) {
    char joined[LONGEST];
    charset_guess_add(guess, joined, join_lines(string, joined));
}

static bool take(const char **at, const char *prefix) {
    bool found = !strncmp(*at, prefix, strlen(prefix));
    *at += found ? strlen(prefix) : 0;
    return found;
}

static bool take_hex(const char **at, int digits, uint32_t *code) {
    *code = 0;
    for (int i = 0; i < digits; i++) {
        unsigned char digit = (*at)[i];
        if (!isxdigit(digit))
            return false;
        *code = *code << 4 | (isdigit(digit) ? digit - '0' : (digit | 32) - 'a' + 10);
    }
    *at += digits;
    return true;
}

/* The characters between \X2\ or \X4\ and \X0\. Their UTF-8 is never longer than their digits. */
static char *put_wide(const char **at, int digits, char *out) {
    for (uint32_t code, low; take_hex(at, digits, &code);) {
        if (code >> 10 == 0xd800 >> 10 && take_hex(at, digits, &low))
            code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
        out += code ? text_put_character(out, code) : 0;
    }
    take(at, "\\X0\\");
    return out;
}

/* \S\ adds 128 to a character, in the part of ISO 8859 that \PA\ to \PI\ has chosen. */
static char *put_shifted(char character, int page, char *out, struct error *error) {
    char byte = (char)(character | 0x80);
    return out + (page ? charset_convert(CHARSET_ISO_8859_2 + page - 1, &byte, 1, out,
                                         LONGEST_CHARACTER, error)
                       : text_put_character(out, (uint8_t)byte));
}

/* It writes no more than it reads. A backslash that starts no escape, as in many paths, stays. */
static size_t unescape(const char *at, char *start, struct error *error) {
    char *out = start;
    uint32_t code;
    for (int page = 0; *at;) {
        const char *past = at;
        if (take(&at, "''") || take(&at, "\\\\")) {
            *out++ = at[-1];
        } else if (take(&at, "\\X2\\") || take(&at, "\\X4\\")) {
            out = put_wide(&at, at[-2] == '2' ? 4 : 8, out);
        } else if (take(&past, "\\X\\") && take_hex(&past, 2, &code)) {
            out += code ? text_put_character(out, code) : 0;
            at = past;
        } else if (!strncmp(at, "\\S\\", 3) && at[3]) {
            out = put_shifted(at[3], page, out, error);
            at += at[3] == '\'' && at[4] == '\'' ? 5 : 4;
        } else if (!strncmp(at, "\\P", 2) && at[2] >= 'A' && at[2] <= 'I' && at[3] == '\\') {
            page = at[2] - 'A';
            at += 4;
        } else {
            *out++ = *at++;
        }
    }
    return (size_t)(out - start);
}

/* The conversion comes first, since the second byte of a character may be a backslash. */
void step_decode(struct step_value string, enum charset charset, char *out, size_t capacity,
                 struct error *error) {
    char joined[LONGEST], converted[LONGEST];
    size_t size = join_lines(string, joined);
    converted[charset_convert(charset, joined, size, converted, LONGEST - 1, error)] = '\0';
    size = unescape(converted, joined, error);
    const char *start = joined;
    while (size && (unsigned char)start[size - 1] <= ' ')
        size--;
    for (; size && (unsigned char)*start <= ' '; size--)
        start++;
    text_copy_name(out, capacity, start, size);
}
