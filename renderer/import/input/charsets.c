#include "renderer/import/input/charsets.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "renderer/base/text/text.h"
#include "renderer/import/input/retry.h"

static const struct {
    const char *name, *title;
} CHARSETS[CHARSET_COUNT] = {
    {"CP1252", "Windows-1252"}, {"CP1251", "Windows-1251"}, {"GB18030", "GBK"},
    {"CP932", "Shift-JIS"},     {"ISO-8859-2", ""},         {"ISO-8859-3", ""},
    {"ISO-8859-4", ""},         {"ISO-8859-5", ""},         {"ISO-8859-6", ""},
    {"ISO-8859-7", ""},         {"ISO-8859-8", ""},         {"ISO-8859-9", ""}};

static iconv_t converters[CHARSET_COUNT]; /* NULL for one that the system lacks */
static bool loaded;

void charsets_load(void) {
    for (int i = CHARSET_WINDOWS_1251; !loaded && i < CHARSET_COUNT; i++) {
        iconv_t converter = iconv_open("UTF-8", CHARSETS[i].name);
        converters[i] = (intptr_t)converter == -1 ? NULL : converter;
    }
    loaded = true;
}

void charset_warn_of_guess(struct warnings *warnings, enum charset charset) {
    warnings_add(
        warnings,
        "The file does not say how its names are encoded; they are read as %s, which is a guess.",
        CHARSETS[charset].title);
}

/*
 * The guess is the encoding in which the names are likeliest. Each function below gives about
 * -log2 of the chance of the character at `at[0]`, from the size and the frequency of its class.
 * The bytes before and after are 0 at a name's ends.
 */
enum { ASCII_BITS = 5, IMPOSSIBLE_BITS = 30 };

static bool within(int value, int low, int high) {
    return value >= low && value <= high;
}

static bool is_latin(uint8_t byte) {
    return within(byte | 32, 'a', 'z');
}

/* Accented letters seldom stand together. */
static double western_bits(const uint8_t *at) {
    bool is_usual = at[0] >= 0xc0 || strchr("\xb0\xb1\xb2\xb3\xb5\xbc\xbd\xbe\x96", at[0]);
    return (is_usual ? 6 : 11) + (at[-1] >= 0x80 ? 5 : 0);
}

/* A word is in one script, and has capitals at its start or throughout. */
static double cyrillic_bits(const uint8_t *at) {
    static const char commonest[] = "\xee\xe5\xe0\xe8\xed\xf2\xf1\xf0\xe2\xeb\xea\xec\xe4\xef\xf3",
                      rarest[] = "\xfe\xf9\xfd\xfa";
    if (at[0] < 0xc0)
        return strchr("\xa8\xb8\xb9\xb0\xb2\xb3\xba\xbf", at[0]) ? 10 : 14;
    bool is_capital = at[0] < 0xe0, follows_capital = within(at[-1], 0xc0, 0xdf);
    double bits = strchr(commonest, at[0] | 32) ? 4.2 : strchr(rarest, at[0] | 32) ? 8.5 : 6.2;
    if (is_capital && !follows_capital)
        bits += at[-1] >= 0xe0 ? 8 : 1;
    if (!is_capital && follows_capital && within(at[-2], 0xc0, 0xdf))
        bits += 8;
    return bits + (is_latin(at[-1]) || is_latin(at[1]) ? 6 : 0);
}

/* GB 2312 has symbols in rows A1 to A9, common characters to D7, and rarer ones to F7. */
static double chinese_bits(const uint8_t *at) {
    if (!within(at[0], 0x81, 0xfe) || !within(at[1], 0x30, 0xfe))
        return IMPOSSIBLE_BITS;
    if (at[1] < 0xa1 || !within(at[0], 0xa1, 0xf7))
        return 22;
    return at[0] <= 0xd7 ? 11.5 : 17;
}

static bool is_half_width_kana(uint8_t byte) {
    return within(byte, 0xa1, 0xdf);
}

/* Symbols and kana lead with 81 to 83, and common kanji with 88 to 98. */
static double japanese_bits(const uint8_t *at) {
    if (is_half_width_kana(at[0]))
        return at[0] >= 0xde && is_half_width_kana(at[-1]) ? 3 : 7; /* a voicing mark */
    if (!within(at[1], 0x40, 0xfc) || at[0] == 0x80 || at[0] == 0xa0 || at[0] > 0xfc)
        return IMPOSSIBLE_BITS;
    return at[0] <= 0x83 ? 8 : within(at[0], 0x88, 0x98) ? 12 : 20;
}

static double bits_of(enum charset charset, const uint8_t *name) {
    static double (*const models[])(const uint8_t *) = {western_bits, cyrillic_bits, chinese_bits,
                                                        japanese_bits};
    double bits = 0;
    for (const uint8_t *at = name; *at; at++) {
        bits += *at < 0x80 ? ASCII_BITS : models[charset](at);
        at +=
            *at >= 0x80 && at[1] &&
            (charset == CHARSET_GBK || (charset == CHARSET_SHIFT_JIS && !is_half_width_kana(*at)));
    }
    return bits;
}

void charset_guess_add(struct charset_guess *guess, const char *name, size_t size) {
    enum { SAMPLED = 256, MARGIN = 2 };
    if (text_is_utf8(name, size))
        return;
    uint8_t padded[MARGIN + SAMPLED + 1] = {0};
    memcpy(padded + MARGIN, name, size < SAMPLED ? size : SAMPLED);
    guess->is_needed = true;
    for (int i = 0; i < CHARSET_ISO_8859_2; i++)
        guess->bits[i] += bits_of(i, padded + MARGIN);
}

enum charset charset_guess_best(const struct charset_guess *guess) {
    enum charset best = CHARSET_WINDOWS_1252;
    for (int i = 0; i < CHARSET_ISO_8859_2; i++)
        if (guess->bits[i] < guess->bits[best] && (!loaded || converters[i]))
            best = i;
    return best;
}

size_t charset_convert(enum charset charset, const char *bytes, size_t size, char *out,
                       size_t capacity, struct error *error) {
    if (!loaded && charset != CHARSET_WINDOWS_1252)
        error_set(error, ERROR_NEEDS_CODECS, "Reading the file's names needs iconv.");
    char *from = (char *)bytes, *to = out;
    while (size && capacity) {
        if (converters[charset] &&
            (iconv(converters[charset], &from, &size, &to, &capacity) != (size_t)-1 ||
             errno == E2BIG || !capacity))
            break;
        *to++ = *from++;
        size--;
        capacity--;
    }
    return (size_t)(to - out);
}
