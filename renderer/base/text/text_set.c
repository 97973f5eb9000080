#include "renderer/base/text/text_set.h"

#include <ctype.h>
#include <strings.h>

/* FNV-1a. */
static uint32_t hash_in_lower_case(const char *text) {
    uint32_t hash = 2166136261u;
    for (; *text; text++)
        hash = (hash ^ (uint32_t)tolower((unsigned char)*text)) * 16777619u;
    return hash ^ hash >> 16;
}

uint32_t text_set_number(struct task *task, struct text_set *set, const char *text) {
    hash_reserve(task, &set->table, 1);
    struct hash_probe probe = hash_probe(&set->table, hash_in_lower_case(text));
    for (uint32_t number; task_spend(task, 100), hash_next(&probe, &number);)
        if (strcasecmp(set->texts.items[number], text) == 0)
            return number;
    hash_add(&set->table, &probe, set->texts.count);
    LIST_ADD(task, set->texts, text);
    return set->texts.count - 1;
}

void text_set_finish(struct text_set *set) {
    pool_free(set->table.slots);
    pool_free(set->texts.items);
}
