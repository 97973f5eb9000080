/* The legacy encodings in which CAD programs write names, through the C library's iconv. */
#ifndef INKPOT_IMPORT_INPUT_CHARSETS_H
#define INKPOT_IMPORT_INPUT_CHARSETS_H

#include "renderer/base/error.h"

enum charset {
    CHARSET_WINDOWS_1252, /* or UTF-8: it is left to text_copy_name, which takes both */
    CHARSET_WINDOWS_1251,
    CHARSET_GBK,
    CHARSET_SHIFT_JIS,
    CHARSET_ISO_8859_2, /* and so on to 9 */
    CHARSET_COUNT = CHARSET_ISO_8859_2 + 8
};

/* Call before the process is confined, as iconv loads a module for each. */
void charsets_load(void);

/* How badly some names suit each encoding that a file may use without saying so. All zero at first.
 */
struct charset_guess {
    double bits[CHARSET_ISO_8859_2];
    bool is_needed; /* some name is not UTF-8 */
};

void charset_guess_add(struct charset_guess *guess, const char *name, size_t size);
enum charset charset_guess_best(const struct charset_guess *guess);
void charset_warn_of_guess(struct warnings *warnings, enum charset charset);

/*
 * To UTF-8, cut short if need be and not terminated. Bytes that it cannot convert stay as they are.
 * Before charsets_load it sets ERROR_NEEDS_CODECS.
 */
size_t charset_convert(enum charset charset, const char *bytes, size_t size, char *out,
                       size_t capacity, struct error *error);

#endif
