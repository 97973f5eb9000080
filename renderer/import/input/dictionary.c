#include "renderer/import/input/dictionary.h"

#include <stdlib.h>
#include <string.h>

void dictionary_finish(struct dictionary *dictionary) {
    free(dictionary->table.slots);
    free(dictionary->entries.items);
    free(dictionary->names.items);
    *dictionary = (struct dictionary){0};
}

static struct dictionary_entry *find(const struct dictionary *dictionary, struct hash_probe *probe,
                                     const char *name, size_t size) {
    for (uint32_t number; hash_next(probe, &number);) {
        struct dictionary_entry *entry = &dictionary->entries.items[number];
        if (entry->size == size &&
            (!size || !memcmp(dictionary->names.items + entry->start, name, size)))
            return entry;
    }
    return NULL;
}

bool dictionary_set(struct dictionary *dictionary, const char *name, size_t size, uint32_t value,
                    struct error *error) {
    if (!hash_reserve_lasting(&dictionary->table, 1))
        return error_no_memory(error);
    struct hash_probe probe = hash_probe(&dictionary->table, hash_bytes(name, size));
    struct dictionary_entry *known = find(dictionary, &probe, name, size);
    if (known) {
        known->value = value;
        return true;
    }
    struct dictionary_entry entry = {dictionary->names.count, size, value};
    if (!RESERVE(dictionary->names, size, error) || !APPEND(dictionary->entries, entry, error))
        return false;
    if (size)
        memcpy(dictionary->names.items + entry.start, name, size);
    dictionary->names.count += size;
    hash_add(&dictionary->table, &probe, dictionary->entries.count - 1);
    return true;
}

bool dictionary_find(const struct dictionary *dictionary, const char *name, size_t size,
                     uint32_t *value) {
    struct hash_probe probe = hash_probe(&dictionary->table, hash_bytes(name, size));
    const struct dictionary_entry *entry = find(dictionary, &probe, name, size);
    if (entry)
        *value = entry->value;
    return entry != NULL;
}
