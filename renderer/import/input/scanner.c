#include "renderer/import/input/scanner.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "renderer/base/text/number.h"

enum { QUOTED_BYTES = 40 };

struct scanner scanner_over(const struct file *text, const char *format, struct error *error) {
    const char *start = (const char *)text->data;
    return (struct scanner){.at = start,
                            .line_end = start,
                            .next_line = start,
                            .end = start + text->size,
                            .format = format,
                            .error = error};
}

/* No-break spaces come from text copied off web pages, and byte-order marks from joined files. */
static size_t unusual_space_size(const struct scanner *scanner, const char *at) {
    size_t left = scanner->line_end - at;
    if (*at == ',')
        return scanner->commas;
    if (*at == '\\')
        return scanner->continuations && (left == 1 || at[1] == '\n' || at[1] == '\r');
    if (left >= 2 && memcmp(at, "\xc2\xa0", 2) == 0)
        return 2;
    return left >= 3 && memcmp(at, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

/* How many bytes of space stand at `at`, which is within the line. */
static inline size_t space_size(const struct scanner *scanner, const char *at) {
    unsigned char c = (unsigned char)*at;
    if (c <= ' ')
        return 1;
    return c == ',' || c == '\\' || c >= 0xc2 ? unusual_space_size(scanner, at) : 0;
}

static void take_line(struct scanner *scanner) {
    const char *start = scanner->next_line, *end = scanner->end;
    if (!scanner->line_feed || scanner->line_feed < start) {
        const char *found = memchr(start, '\n', end - start);
        scanner->line_feed = found ? found : end;
    }
    const char *stop = memchr(start, '\r', scanner->line_feed - start);
    scanner->line_end = stop ? stop : scanner->line_feed;
    stop = stop && stop + 1 < scanner->line_feed ? stop : scanner->line_feed;
    scanner->next_line = stop < end ? stop + 1 : end;
    scanner->line++;
}

bool scan_line(struct scanner *scanner) {
    while (scanner->next_line < scanner->end) {
        scanner->at = scanner->next_line;
        take_line(scanner);
        if (!scan_more(scanner))
            continue;
        while (scanner->continuations && scanner->line_end[-1] == '\\' &&
               scanner->next_line < scanner->end)
            take_line(scanner);
        return true;
    }
    scanner->at = scanner->line_end = scanner->end;
    return false;
}

bool scan_more(struct scanner *scanner) {
    const char *at = scanner->at;
    for (size_t size; at < scanner->line_end && (size = space_size(scanner, at));)
        at += size;
    scanner->at = at;
    return at < scanner->line_end && *at != '#';
}

bool scan_onward(struct scanner *scanner) {
    return scan_more(scanner) || scan_line(scanner);
}

struct word scan_word(struct scanner *scanner) {
    if (!scan_more(scanner))
        return (struct word){scanner->at, 0};
    const char *start = scanner->at, *at = start;
    while (at < scanner->line_end && !space_size(scanner, at))
        at++;
    scanner->at = at;
    return (struct word){start, at - start};
}

struct word scan_rest(struct scanner *scanner) {
    scan_more(scanner);
    const char *start = scanner->at, *end = scanner->line_end;
    /* A # is a comment only if it stands apart: 3ds Max has names like "Material #25". */
    const char *comment = memmem(start, end - start, " # ", 3);
    if (comment)
        end = comment;
    while (end > start && (unsigned char)end[-1] <= ' ')
        end--;
    scanner->at = scanner->line_end;
    return (struct word){start, end - start};
}

bool scan_at_break(const struct scanner *scanner) {
    return scanner->at == scanner->line_end || space_size(scanner, scanner->at) ||
           *scanner->at == '#';
}

/* As C libraries print them ("-nan(ind)", "1.#INF00"), and Fortran's "1.5D+02". */
static bool parse_unusual_number(struct word word, double *value) {
    const char *at = word.text, *end = at + word.size;
    const char *mark = number_parse(at, end, value);
    if (mark && end - mark > 1 && tolower((unsigned char)*mark) == 'd') {
        int64_t exponent = 0;
        bool whole = number_parse_integer(mark + 1, end, &exponent) == end;
        *value *= pow(10, (double)exponent);
        return whole;
    }
    *value = NAN;
    if (mark)
        return end - mark > 3 && word_among((struct word){mark, 4}, "#inf #ind #qna #sna");
    at += at < end && (*at == '-' || *at == '+');
    struct word name = {at, end - at};
    return word_among(name, "nan inf infinity nan(ind) nan(snan)");
}

bool scan_number(struct scanner *scanner, double *value) {
    if (!scan_more(scanner))
        return false;
    const char *start = scanner->at, *after = number_parse(start, scanner->line_end, value);
    if (after && (after == scanner->line_end || space_size(scanner, after))) {
        scanner->at = after;
        return true;
    }
    if (parse_unusual_number(scan_word(scanner), value))
        return true;
    bool before_comment = after && *after == '#' && number_parse(start, after, value);
    scanner->at = before_comment ? after : start;
    return before_comment;
}

int scan_numbers(struct scanner *scanner, double *values, int most) {
    int count = 0;
    for (double value; count < most && scan_number(scanner, &value);)
        values[count++] = value;
    return count;
}

bool scan_count(struct scanner *scanner, uint32_t *count) {
    const char *start = scanner->at;
    double value;
    if (scan_number(scanner, &value) && value >= 0 && value <= UINT32_MAX &&
        value == (uint32_t)value) {
        *count = (uint32_t)value;
        return true;
    }
    scanner->at = start;
    return false;
}

bool scan_fail(const struct scanner *scanner, const char *format, ...) {
    char cause[sizeof scanner->error->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return error_set(scanner->error, ERROR_BAD_MODEL, "Line %zu of the %s file %s.", scanner->line,
                     scanner->format, cause);
}

static bool has_decimal_comma(struct word word) {
    const char *comma = memchr(word.text, ',', word.size), *end = word.text + word.size;
    return comma && comma > word.text && comma + 1 < end && isdigit((unsigned char)comma[-1]) &&
           isdigit((unsigned char)comma[1]) && !memchr(word.text, '.', word.size);
}

bool scan_expected(struct scanner *scanner, const char *wanted) {
    struct word found = scan_word(scanner);
    int shown = found.size < QUOTED_BYTES ? (int)found.size : QUOTED_BYTES;
    if (has_decimal_comma(found))
        return scan_fail(scanner,
                         "has \"%.*s\", a number with a decimal comma; export it with decimal "
                         "points (an English number format)",
                         shown, found.text);
    if (scanner->at == scanner->end || (!found.size && scanner->line_end == scanner->end))
        return scan_fail(scanner,
                         "is its last, and %s should follow: the file is truncated; export or "
                         "send it again",
                         wanted);
    if (!found.size)
        return scan_fail(scanner, "ends where %s should be; mend it or export it again", wanted);
    return scan_fail(scanner, "has \"%.*s\" where %s should be; mend it or export it again", shown,
                     found.text, wanted);
}

bool word_among(struct word word, const char *choices) {
    while (*choices) {
        size_t size = strcspn(choices, " ");
        if (size == word.size && strncasecmp(choices, word.text, size) == 0)
            return true;
        choices += size + (choices[size] == ' ');
    }
    return false;
}

struct word word_unquoted(struct word word) {
    if (word.size >= 2 && word.text[0] == '"' && word.text[word.size - 1] == '"')
        return (struct word){word.text + 1, word.size - 2};
    return word;
}
