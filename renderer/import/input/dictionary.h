/* Numbers by name, for the materials, groups and resources that files refer to. */
#ifndef INKPOT_IMPORT_INPUT_DICTIONARY_H
#define INKPOT_IMPORT_INPUT_DICTIONARY_H

#include "renderer/base/hash_table.h"
#include "renderer/import/input/array.h"

struct dictionary_entry {
    size_t start, size; /* of its name in `names` */
    uint32_t value;
};

/* All zero is empty. Names are any bytes. */
struct dictionary {
    struct hash_table table;
    GROWING(struct dictionary_entry) entries;
    GROWING(char) names;
};

void dictionary_finish(struct dictionary *dictionary);
bool dictionary_set(struct dictionary *dictionary, const char *name, size_t size, uint32_t value,
                    struct error *error);
/* Leaves `value` alone if the name is not there. */
bool dictionary_find(const struct dictionary *dictionary, const char *name, size_t size,
                     uint32_t *value);

#endif
