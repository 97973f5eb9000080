/* Lines, words and numbers of a text model, with any line ending, spacing or letter case. */
#ifndef INKPOT_IMPORT_INPUT_SCANNER_H
#define INKPOT_IMPORT_INPUT_SCANNER_H

#include <string.h>
#include <strings.h>

#include "renderer/base/error.h"
#include "renderer/base/files.h"

struct word {
    const char *text;
    size_t size;
};

/* Copy a scanner to save its position. */
struct scanner {
    const char *at, *line_end; /* what is left of the current line */
    const char *next_line, *end;
    const char *line_feed; /* the next one, remembered in case lines end in carriage returns */
    size_t line;           /* counted from 1 */
    bool continuations;    /* a backslash at the end of a line joins the next to it */
    bool commas;           /* commas separate words, as spaces do */
    const char *format;    /* for messages */
    struct error *error;
};

struct scanner scanner_over(const struct file *text, const char *format, struct error *error);

/* Moves to the next line that is not blank or a # comment. False at the end of the text. */
bool scan_line(struct scanner *scanner);
/* Skips spaces. False if nothing but a comment is left on the line. */
bool scan_more(struct scanner *scanner);
/* The same, going on to later lines. */
bool scan_onward(struct scanner *scanner);

/* These stay on the line. A word is empty at its end; a number that is not one is left there. */
struct word scan_word(struct scanner *scanner);
struct word scan_rest(struct scanner *scanner);
/* Takes every spelling of infinity and NaN too. */
bool scan_number(struct scanner *scanner, double *value);
/* Returns how many there were, up to `most`. */
int scan_numbers(struct scanner *scanner, double *values, int most);
/* A whole number from 0 to UINT32_MAX. */
bool scan_count(struct scanner *scanner, uint32_t *count);
/* Whether the scanner stands just past a word. */
bool scan_at_break(const struct scanner *scanner);

/* Each sets the error, naming the line, and returns false. */
bool scan_fail(const struct scanner *scanner, const char *format, ...) PRINTF_LIKE(2);
/* Says what stands there instead, and knows decimal commas and truncation when it sees them. */
bool scan_expected(struct scanner *scanner, const char *wanted);

static inline bool word_is(struct word word, const char *lower_case) {
    if (word.size != strlen(lower_case))
        return false;
    for (size_t i = 0; i < word.size; i++) {
        char c = word.text[i];
        if ((c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c) != lower_case[i])
            return false;
    }
    return true;
}

/* `choices` is lower-case words with a space between each two. */
bool word_among(struct word word, const char *choices);
/* Without the quotes round it, if it has any. */
struct word word_unquoted(struct word word);

#endif
