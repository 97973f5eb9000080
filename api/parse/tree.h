/*
 * A job as a jansson tree. In a "tidy" tree every key is known and spelled as in the option table,
 * shorthands are written out, nulls are gone, and each value has been checked on its own.
 */
#ifndef INKPOT_API_PARSE_TREE_H
#define INKPOT_API_PARSE_TREE_H

#include "api/parse/values.h"

/* A new, tidy tree for a value of `option`. Messages point at keys as the user spelled them. */
json_t *tree_tidy(const struct option *option, json_t *value, const struct place *place,
                  struct error *error);
/* The same for one item of a list or map. */
json_t *tree_tidy_item(const struct option *option, json_t *value, const struct place *place,
                       struct error *error);

/* Like option_find, but fails by naming the nearest key. `place` is the unknown key's. */
const struct option *tree_find_key(const struct option *group, const struct place *place,
                                   struct error *error);

/* For a key below one that has none. Returns false. */
bool tree_fail_no_keys(const char *key, const struct place *place, struct error *error);

/* These three pass over the members that are not stored. `fields` is the group's struct. */
bool tree_reset(const struct option *group, void *fields, struct error *error);
/* Also refuses keys that contradict each other. `tidy` may be NULL. */
bool tree_apply(const struct option *group, json_t *tidy, void *fields, const struct place *place,
                struct error *error);
json_t *tree_write(const struct option *group, const void *fields);

/* The member, unless it is absent or "auto". `tidy` may be NULL. */
json_t *tree_given(const json_t *tidy, const char *key);

/* What is at a place, or NULL. */
json_t *tree_look_up(json_t *tree, const struct place *place);

/* A tidy list is an array, or a lone item. */
size_t tree_list_size(const json_t *list);
json_t *tree_list_item(json_t *list, size_t index);
#define AT_ITEM(parent, list, index) (json_is_array(list) ? AT_INDEX(parent, index) : (parent))

/* Takes ownership of `value`. On failure, frees `object` and returns NULL; either may be NULL. */
json_t *tree_with(json_t *object, const char *key, json_t *value);

/* tree_given for a key of one of a job's sections, and that key's place. */
static inline bool tree_has(const json_t *job, const char *section, const char *key) {
    return tree_given(json_object_get(job, section), key);
}

#define AT_SETTING(section, key) AT_KEY(AT_KEY(NULL, section), key)

#endif
