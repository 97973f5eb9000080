/* Numbers texts as they first occur, in any letter case. All zero is an empty set. */
#ifndef INKPOT_BASE_TEXT_TEXT_SET_H
#define INKPOT_BASE_TEXT_TEXT_SET_H

#include "renderer/base/hash_table.h"

struct text_set {
    struct hash_table table;
    LIST(const char *) texts; /* borrowed */
};

uint32_t text_set_number(struct task *task, struct text_set *set, const char *text);
void text_set_finish(struct text_set *set);

#endif
