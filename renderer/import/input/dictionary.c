#include "renderer/import/input/dictionary.h"

void dictionary_finish(struct dictionary *dictionary) {
    json_decref(dictionary->object);
    dictionary->object = NULL;
}

bool dictionary_set(struct dictionary *dictionary, const char *name, size_t size, uint32_t value,
                    struct error *error) {
    if (!dictionary->object)
        dictionary->object = json_object();
    return json_object_setn_new_nocheck(dictionary->object, name, size, json_integer(value)) == 0 ||
           error_no_memory(error);
}

bool dictionary_find(const struct dictionary *dictionary, const char *name, size_t size,
                     uint32_t *value) {
    const json_t *found = json_object_getn(dictionary->object, name, size);
    if (found)
        *value = (uint32_t)json_integer_value(found);
    return found != NULL;
}
