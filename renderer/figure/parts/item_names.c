#include "renderer/figure/parts/item_names.h"

#include <string.h>

static const char separators[] = " _-.:#(<";

struct words {
    const char *start, *end;
};

/* Drops an ending such as " 2", ":2", ".002" or " (2)". The 8 of "M3x8" stays. */
static struct words without_serial(const char *name) {
    const char *end = name + strlen(name), *digits = end;
    while (digits > name && strchr("0123456789)>", digits[-1]))
        digits--;
    const char *stem = digits;
    while (stem > name && strchr(separators, stem[-1]))
        stem--;
    return (struct words){name, stem > name && stem < digits && digits < end ? stem : end};
}

static bool starts_word(struct words words, const char *at) {
    return at == words.start || strchr(separators, at[-1]);
}

static struct words common_ending(struct words a, struct words b) {
    struct words common = {a.end, a.end};
    for (const char *p = a.end, *q = b.end; p > a.start && q > b.start && *--p == *--q;)
        if (starts_word(a, p) && starts_word(b, q) && !strchr(separators, *p))
            common.start = p;
    return common;
}

const char **item_names(struct task *task, const struct part_table *table) {
    const char **names = task_zeroed(task, table->item_count, sizeof *names);
    struct words *shared = task_zeroed(task, table->item_count, sizeof *shared);
    for (const struct scene_part *part = table->parts; part < table->parts + table->count; part++) {
        uint32_t item = part->item - 1;
        if (!names[item])
            names[item] = part->name;
        else if (strcmp(names[item], part->name) != 0)
            shared[item] =
                common_ending(shared[item].start ? shared[item] : without_serial(names[item]),
                              without_serial(part->name));
        task_spend(task, 100);
    }
    for (uint32_t item = 0; item < table->item_count; item++) {
        size_t length = shared[item].start ? shared[item].end - shared[item].start : 0;
        if (length)
            names[item] = memcpy(task_zeroed(task, length + 1, 1), shared[item].start, length);
    }
    pool_free(shared);
    return names;
}
