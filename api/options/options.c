/* Looking things up in the option table. */
#include "api/options/options.h"

#include <string.h>

#include "api/options/names.h"
#include "api/options/presets.h"

const struct option *option_find(const struct option *group, const char *key) {
    FOR_EACH_MEMBER (member, group)
        if (names_match(member->key, key))
            return member;
    return NULL;
}

const char *option_name(const struct option *option, size_t index) {
    if (option->type == TYPE_PRESET)
        return preset_name(index);
    return option->names ? option->names[index] : NULL;
}

bool option_is_stored(const struct option *option) {
    return option->type < TYPE_PRESET;
}

bool option_takes_auto(const struct option *option) {
    return option_is_stored(option) && !option->initial && option->type != TYPE_NAME;
}

bool keys_include(const char *keys, const char *key) {
    size_t length = strlen(key);
    for (const char *at = keys; at && (at = strstr(at, key)); at += length)
        if ((at == keys || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}

bool options_contradict(const struct option *a, const struct option *b) {
    return a != b && (keys_include(a->excludes, b->key) || keys_include(b->excludes, a->key));
}
