/* Numbers by name, for the materials, groups and resources that files refer to. */
#ifndef INKPOT_IMPORT_INPUT_DICTIONARY_H
#define INKPOT_IMPORT_INPUT_DICTIONARY_H

#include <jansson.h>
#include <stdint.h>

#include "renderer/base/error.h"

/* All zero is empty. Names are any bytes. */
struct dictionary {
    json_t *object;
};

void dictionary_finish(struct dictionary *dictionary);
bool dictionary_set(struct dictionary *dictionary, const char *name, size_t size, uint32_t value,
                    struct error *error);
/* Leaves `value` alone if the name is not there. */
bool dictionary_find(const struct dictionary *dictionary, const char *name, size_t size,
                     uint32_t *value);

#endif
