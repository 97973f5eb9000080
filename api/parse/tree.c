#include "api/parse/tree.h"

#include <string.h>

#include "api/options/names.h"
#include "api/options/short_keys.h"
#include "api/parse/document.h"
#include "api/parse/selectors.h"

json_t *tree_with(json_t *object, const char *key, json_t *value) {
    if (json_object_set_new_nocheck(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *tree_given(const json_t *tidy, const char *key) {
    json_t *value = json_object_get(tidy, key);
    return value_is_unset(value) ? NULL : value;
}

json_t *tree_look_up(json_t *tree, const struct place *place) {
    if (!place)
        return tree;
    json_t *parent = tree_look_up(tree, place->parent);
    return place->key ? json_object_get(parent, place->key) : json_array_get(parent, place->index);
}

size_t tree_list_size(const json_t *list) {
    return json_is_array(list) ? json_array_size(list) : list != NULL;
}

json_t *tree_list_item(json_t *list, size_t index) {
    return json_is_array(list) ? json_array_get(list, index) : list;
}

/* ---- unknown keys ---- */

/*
 * Lists the full names of the options called `key` that are exactly `depth` levels below `group`.
 */
static void list_options_named(struct phrase *matches, const struct option *group,
                               const struct place *place, const char *key, int depth) {
    FOR_EACH_MEMBER (member, group) {
        const struct place *below = AT_KEY(place, member->key);
        if (depth == 0 && names_match(member->key, key))
            phrase_add(matches, "%s%s", matches->text[0] ? " or " : "", place_name(below).text);
        else if (depth > 0 && member->members && member->type != TYPE_MAP)
            list_options_named(matches, member, below, key, depth - 1);
    }
}

const struct option *tree_find_key(const struct option *group, const struct place *place,
                                   struct error *error) {
    const struct option *found = option_find(group, place->key);
    if (found)
        return found;
    struct nearest_name nearest = {.wanted = place->key};
    struct phrase known = {""}, matches = {""}, advice = {""};
    FOR_EACH_MEMBER (member, group) {
        nearest_name_offer(&nearest, member->key);
        phrase_add(&known, "%s%s", known.text[0] ? ", " : "", member->key);
    }
    const struct short_key *row = group == &job_option ? short_key_find(place->key) : NULL;
    for (size_t i = 0; row && i < 2 && row->dotted[i]; i++)
        phrase_add(&matches, "%s%s", i ? " and " : "", row->dotted[i]);
    for (size_t i = 0; group == &job_option && !row && short_keys[i].dotted[0]; i++)
        nearest_name_offer(&nearest, short_keys[i].key);
    for (int depth = 0; depth < 4 && !matches.text[0]; depth++)
        list_options_named(&matches, &job_option, NULL, place->key, depth);
    if (nearest_name_is_close(&nearest))
        phrase_add(&advice, "; the nearest is \"%s\"", nearest.name);
    if (matches.text[0])
        phrase_add(&advice, "; it belongs at %s", matches.text);
    else if (strchr(place->key, '.'))
        phrase_add(&advice, ". Dotted keys are for queries; in JSON, nest the objects");
    place_fail(place, error, ERROR_UNKNOWN_KEY, "is not a known key%s. The keys here are %s.",
               advice.text, known.text);
    return NULL;
}

bool tree_fail_no_keys(const char *key, const struct place *place, struct error *error) {
    return place_fail(AT_KEY(place, key), error, ERROR_UNKNOWN_KEY,
                      "is not a known key; the nearest is \"%s\", which has no keys of its own.",
                      place_name(place).text);
}

/* ---- tidying ---- */

/* Takes ownership of `value`, which is NULL if tidying it failed. */
static bool add(json_t *container, const char *key, json_t *value, struct error *error) {
    if (!value)
        return false;
    int failed = key ? json_object_set_new_nocheck(container, key, value)
                     : json_array_append_new(container, value);
    return !failed || error_no_memory(error);
}

static json_t *finish(json_t *tidy, bool ok) {
    if (ok)
        return tidy;
    json_decref(tidy);
    return NULL;
}

static bool add_members(const struct option *group, json_t *object, json_t *tidy,
                        const struct place *place, struct error *error) {
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value) {
        const struct place *below = AT_KEY(place, key);
        const struct option *member = tree_find_key(group, below, error);
        if (!member)
            return false;
        if (json_is_null(value))
            continue;
        if (json_object_get(tidy, member->key))
            return place_invalid(below, error,
                                 "repeats the key \"%s\" in another spelling; give it once.",
                                 member->key);
        if (!add(tidy, member->key, tree_tidy(member, value, below, error), error))
            return false;
    }
    return true;
}

/* A short run of letters is a misspelt name, not base64 or a file. */
static bool is_word(const json_t *value) {
    const char *text = json_string_value(value);
    return text && *text && strlen(text) < 24 && !strpbrk(text, "./:");
}

/*
 * Which member a shorthand value is for. If it suits neither of two, the error is reported against
 * the first, unless it is a number and the second takes integers.
 */
static const struct option *shorthand_for(const struct option *group, json_t *value) {
    const struct option *first = option_find(group, group->shorthand[0]);
    const struct option *second =
        group->shorthand[1] ? option_find(group, group->shorthand[1]) : NULL;
    struct error ignored;
    double number;
    if (!second || value_read(first, value, NULL, NULL, &ignored))
        return first;
    if (second->type == TYPE_INTEGER && value_to_number(value, &number))
        return second;
    if (second->type == TYPE_BYTES && is_word(value))
        return first;
    return value_read(second, value, NULL, NULL, &ignored) ? second : first;
}

json_t *tree_tidy_item(const struct option *option, json_t *value, const struct place *place,
                       struct error *error) {
    json_t *tidy = json_object();
    if (!tidy)
        return finish(tidy, error_no_memory(error));
    if (json_is_object(value))
        return finish(tidy, add_members(option, value, tidy, place, error));
    if (json_is_null(value))
        return tidy;
    if (!option->shorthand[0]) {
        const struct option object = {.type = TYPE_GROUP, .members = option->members};
        return finish(tidy, value_reject(&object, value, place, error));
    }
    const struct option *member = shorthand_for(option, value);
    return finish(tidy, add(tidy, member->key, tree_tidy(member, value, place, error), error));
}

static json_t *tidy_list(const struct option *option, json_t *list, const struct place *place,
                         struct error *error) {
    size_t count = json_array_size(list);
    json_t *tidy = json_array();
    bool ok =
        (count >= option->min && count <= option->max) || value_reject(option, list, place, error);
    ok = ok && (tidy || error_no_memory(error));
    for (size_t i = 0; ok && i < count; i++)
        ok = add(tidy, NULL,
                 tree_tidy_item(option, json_array_get(list, i), AT_INDEX(place, i), error), error);
    return finish(tidy, ok);
}

static json_t *tidy_map(const struct option *option, json_t *map, const struct place *place,
                        struct error *error) {
    json_t *tidy = json_object();
    bool ok = json_is_object(map) || value_reject(option, map, place, error);
    ok = ok && (tidy || error_no_memory(error));
    const char *name;
    json_t *item;
    json_object_foreach (map, name, item) {
        if (ok && !json_is_null(item))
            ok = add(tidy, name, tree_tidy_item(option, item, AT_KEY(place, name), error), error);
    }
    return finish(tidy, ok);
}

/* A list that may be empty can be switched off, and one of named values be given as "x,y". */
static json_t *as_list(const struct option *option, json_t *value) {
    const char *text = json_string_value(value), *member = option->shorthand[0];
    if (option->min == 0 && (value_is_off(value) || (option->initial && value_is_unset(value))))
        return json_array();
    if (text && strchr(text, ',') && member && option_find(option, member)->type == TYPE_NAME)
        return value_to_list(value);
    return json_is_array(value) ? json_incref(value) : NULL;
}

static json_t *tidy_items(const struct option *option, json_t *value, const struct place *place,
                          struct error *error) {
    struct span span;
    if (document_span(value, &span) && span.is_list)
        return finish(NULL, value_reject(option, value, place, error));
    json_t *list = as_list(option, value);
    json_t *tidy =
        list ? tidy_list(option, list, place, error) : tree_tidy_item(option, value, place, error);
    json_decref(list);
    return tidy;
}

static json_t *tidy_value(const struct option *option, json_t *value, const struct place *place,
                          struct error *error) {
    if (option->type == TYPE_SELECTOR)
        return selector_tidy(value, place, error);
    if (option->type == TYPE_SELECTORS)
        return selectors_tidy(option, value, place, error);
    if (option->type == TYPE_LIST)
        return tidy_items(option, value, place, error);
    if (option->type == TYPE_MAP)
        return tidy_map(option, value, place, error);
    if (option->members)
        return tree_tidy_item(option, value, place, error);
    return value_read(option, value, NULL, place, error) ? json_incref(value) : NULL;
}

json_t *tree_tidy(const struct option *option, json_t *value, const struct place *place,
                  struct error *error) {
    struct span span;
    bool takes_list = option->type == TYPE_LIST || option->type == TYPE_SELECTOR ||
                      option->type == TYPE_SELECTORS;
    bool is_wanted =
        document_span(value, &span) && (span.is_list ? takes_list : option->type == TYPE_CAPTION);
    json_t *whole = is_wanted ? document_expand(value) : json_incref(value);
    json_t *tidy = tidy_value(option, whole, place, error);
    json_decref(whole);
    return tidy;
}

/* ---- to and from structs ---- */

bool tree_reset(const struct option *group, void *fields, struct error *error) {
    FOR_EACH_MEMBER (member, group) {
        void *field = (char *)fields + member->offset;
        if (member->type == TYPE_GROUP && !tree_reset(member, field, error))
            return false;
        if (option_is_stored(member) && !value_reset(member, field, error))
            return false;
    }
    return true;
}

static bool check_exclusions(const struct option *group, const struct option *member, json_t *tidy,
                             const struct place *place, struct error *error) {
    if (!tree_given(tidy, member->key))
        return true;
    for (const struct option *earlier = group->members; earlier < member; earlier++)
        if (tree_given(tidy, earlier->key) && options_contradict(earlier, member))
            return place_invalid(AT_KEY(place, member->key), error,
                                 "contradicts \"%s\" beside it; give only one of them.",
                                 earlier->key);
    return true;
}

bool tree_apply(const struct option *group, json_t *tidy, void *fields, const struct place *place,
                struct error *error) {
    if (!tidy)
        return true;
    FOR_EACH_MEMBER (member, group) {
        json_t *value = json_object_get(tidy, member->key);
        void *field = (char *)fields + member->offset;
        const struct place *below = AT_KEY(place, member->key);
        if (!value)
            continue;
        if (!check_exclusions(group, member, tidy, place, error))
            return false;
        if (member->type == TYPE_GROUP && !tree_apply(member, value, field, below, error))
            return false;
        if (option_is_stored(member) && !value_read(member, value, field, below, error))
            return false;
    }
    return true;
}

json_t *tree_write(const struct option *group, const void *fields) {
    json_t *tree = json_object();
    FOR_EACH_MEMBER (member, group) {
        const void *field = (const char *)fields + member->offset;
        if (member->type != TYPE_GROUP && member->type != TYPE_SELECTOR &&
            !option_is_stored(member))
            continue;
        json_t *value = member->members ? tree_write(member, field) : value_write(member, field);
        /* Of keys that exclude each other, only the one in use is written. */
        if (member->excludes && value_is_unset(value))
            json_decref(value);
        else
            tree = tree_with(tree, member->key, value);
    }
    return tree;
}
