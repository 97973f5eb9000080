/* The order of mixed-direction text (Unicode's annex 9), by FriBidi. Thread-safe. */
#ifndef INKPOT_PAGE_TEXT_BIDI_H
#define INKPOT_PAGE_TEXT_BIDI_H

#include "renderer/base/task.h"

struct character {
    uint32_t code;
    uint32_t at;    /* its first byte */
    uint32_t place; /* from the left */
    int8_t level;   /* odd where the text runs from right to left */
};

/* In the string's order. One more, at the end, has only `at`. */
struct characters {
    struct character *items;
    uint32_t count;
    bool is_right_to_left; /* as its first letter is */
};

/* Of one line of UTF-8. A byte that is not valid counts as U+FFFD. */
struct characters characters_in_order(struct task *task, const char *string);

#endif
