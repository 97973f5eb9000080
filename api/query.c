#include "api/query.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/options/short_keys.h"
#include "api/parse/document.h"
#include "api/parse/selectors.h"
#include "api/sections/style.h"
#include "renderer/base/text/number.h"
#include "renderer/base/text/text.h"

enum { MAX_PAIRS = 1024, MAX_KEY_DEPTH = 8, LONGEST_STEP = 1024 };

struct query {
    json_t *job;
    json_t *given; /* the names of the places that pairs have set, as keys */
    const char *value;
    struct error *error;
};

/* The first step of a key such as "lights.0.color" or "lights[0].color". */
struct step {
    char name[LONGEST_STEP];
    const char *rest; /* NULL after the last */
};

static struct step cut_step(const char *key, size_t length) {
    struct step step = {.rest = key[length] ? key + length + 1 : NULL};
    length -= length > 0 && key[length - 1] == ']' && !memchr(key, '[', length);
    text_copy_name(step.name, sizeof step.name, key, length);
    return step;
}

static struct step first_step(const char *key) {
    return cut_step(key, strcspn(key, ".["));
}

static bool to_index(const char *name, size_t *index) {
    int64_t number;
    const char *end = name + strlen(name);
    if (number_parse_integer(name, end, &number) != end || number < 0)
        return false;
    *index = (size_t)number;
    return true;
}

/* Takes ownership of `value`, which is NULL after an error. */
static bool put(struct query *query, json_t *object, const char *key, json_t *value) {
    return value &&
           (json_object_set_new_nocheck(object, key, value) == 0 || error_no_memory(query->error));
}

static bool starts_json(const struct option *option, char first) {
    if (option && option->type == TYPE_CAPTION)
        return false;
    return first == '"' ||
           ((first == '{' || first == '[') && !(option && option->type == TYPE_TEXT));
}

/* The pair's value as JSON. `option` is NULL for an item of a plain list. */
static json_t *parse_value(struct query *query, const struct option *option,
                           const struct place *place) {
    const char *text = query->value;
    size_t size = strlen(text);
    const char *start = json_skip_space(text, text + size);
    if (strcmp(text, "null") == 0)
        return json_null();
    if (starts_json(option, *start)) {
        json_t *value = document_parse(text, size, place_name(place).text, query->error);
        if (!value)
            place_point(place, query->error);
        return value;
    }
    bool selects = option && (option->type == TYPE_SELECTOR || option->type == TYPE_SELECTORS);
    json_t *value = selects ? selector_from_text(option, text) : value_from_text(text);
    if (!value)
        error_no_memory(query->error);
    return value;
}

static json_t *tidy_value(struct query *query, const struct option *option, bool is_item,
                          const struct place *place) {
    json_t *value = parse_value(query, option, place);
    if (!value || json_is_null(value))
        return value;
    json_t *tidy = (is_item ? tree_tidy_item : tree_tidy)(option, value, place, query->error);
    json_decref(value);
    return tidy;
}

static bool was_given(const struct query *query, const struct place *place) {
    return json_object_get(query->given, place_name(place).text);
}

/* Notes that a pair sets `member`, and removes the keys of the body that conflict with it. */
static bool mark_as_set(struct query *query, const struct option *group,
                        const struct option *member, json_t *object, const struct place *place) {
    FOR_EACH_MEMBER (other, group)
        if ((options_contradict(member, other) || keys_include(member->resets, other->key)) &&
            !was_given(query, AT_KEY(place->parent, other->key)))
            json_object_del(object, other->key);
    return put(query, query->given, place_name(place).text, json_true());
}

/* The object under `key`, made if it is missing. */
static json_t *open_object(struct query *query, json_t *parent, const char *key) {
    if (!json_is_object(json_object_get(parent, key)) &&
        json_object_set_new_nocheck(parent, key, json_object())) {
        error_no_memory(query->error);
        return NULL;
    }
    return json_object_get(parent, key);
}

/* ---- a whole value ---- */

static bool merge_member(struct query *query, const struct option *group,
                         const struct option *member, json_t *object, json_t *tidy,
                         const struct place *place);

static bool merge_members(struct query *query, const struct option *group, json_t *object,
                          json_t *tidy, const struct place *place) {
    const char *key;
    json_t *value;
    json_object_foreach (tidy, key, value) {
        if (!merge_member(query, group, option_find(group, key), object, value, AT_KEY(place, key)))
            return false;
    }
    return true;
}

static bool merge_map(struct query *query, const struct option *option, json_t *map, json_t *tidy,
                      const struct place *place) {
    const char *name;
    json_t *value;
    json_object_foreach (tidy, name, value) {
        json_t *item = open_object(query, map, name);
        if (!item || !merge_members(query, option, item, value, AT_KEY(place, name)))
            return false;
    }
    return true;
}

/* An object is merged into the body's key by key; anything else replaces the body's. */
static bool merge_member(struct query *query, const struct option *group,
                         const struct option *member, json_t *object, json_t *tidy,
                         const struct place *place) {
    json_t *before = json_object_get(object, member->key);
    if (json_is_null(tidy)) {
        json_object_del(object, member->key);
        return true;
    }
    if (!json_is_object(tidy) && before && was_given(query, place) && !json_equal(before, tidy))
        return place_invalid(place, query->error,
                             "is given twice, as %s and as %s; give it once, and a list with "
                             "commas.",
                             value_describe(before).text, value_describe(tidy).text);
    if (value_is_unset(tidy) && !member->members)
        return put(query, object, member->key, json_incref(tidy));
    if (!mark_as_set(query, group, member, object, place))
        return false;
    if (!json_is_object(tidy))
        return put(query, object, member->key, json_incref(tidy));
    json_t *inner = open_object(query, object, member->key);
    return inner && (member->type == TYPE_MAP ? merge_map : merge_members)(query, member, inner,
                                                                           tidy, place);
}

/* ---- a part of a value ---- */

/* The list under `member`, to be changed in place: the body's, else the preset's or the default. */
static json_t *open_list(struct query *query, const struct option *member, json_t *object,
                         const struct place *place) {
    const struct style *preset = style_preset(json_object_get(query->job, "style"), query->error);
    if (!preset)
        return NULL;
    json_t *current = json_incref(json_object_get(object, member->key));
    if (!current) {
        json_t *settings = json_pack("{so}", "style", style_write(preset));
        current = json_incref(tree_look_up(settings, place));
        json_decref(settings);
    }
    if (!current && member->initial)
        current = json_string(member->initial);
    json_t *list = json_is_object(current)   ? json_pack("[O]", current)
                   : value_is_unset(current) ? NULL
                                             : value_to_list(current);
    json_decref(current);
    if (json_object_set_new(object, member->key, list ? list : json_array())) {
        error_no_memory(query->error);
        return NULL;
    }
    return json_object_get(object, member->key);
}

/* Pairs may come in any order, so a gap is filled with `filler` for now. */
static bool reach_index(struct query *query, json_t *list, size_t index, size_t most,
                        json_t *(*filler)(void), const struct place *place) {
    if (index >= most)
        return place_invalid(AT_INDEX(place, index), query->error,
                             "is past the end; the list holds at most %zu, counted from 0.", most);
    while (json_array_size(list) <= index)
        if (json_array_append_new(list, filler()))
            return error_no_memory(query->error);
    return true;
}

/* In a list of plain values, or of rows of them. The whole is checked when it is applied. */
static bool set_element(struct query *query, json_t *list, const char *key,
                        const struct place *place) {
    struct step step = first_step(key);
    size_t index;
    if (!to_index(step.name, &index))
        return tree_fail_no_keys(step.name, place, query->error);
    if (!reach_index(query, list, index, MAX_VIEWS, json_array, place))
        return false;
    json_t *value = step.rest ? value_to_list(json_array_get(list, index))
                              : parse_value(query, NULL, AT_INDEX(place, index));
    if (!value)
        return step.rest && tree_fail_no_keys(step.rest, AT_INDEX(place, index), query->error);
    if (json_array_set_new(list, index, value))
        return error_no_memory(query->error);
    return !step.rest || set_element(query, value, step.rest, AT_INDEX(place, index));
}

/* One step, as in "figure.steps.2=lid,bolt*". */
static bool set_selector(struct query *query, const struct option *member, json_t *object,
                         const char *key, const struct place *place) {
    static const struct option selector = {.type = TYPE_SELECTOR};
    struct step step = first_step(key);
    size_t index;
    if (!to_index(step.name, &index))
        return tree_fail_no_keys(step.name, place, query->error);
    if (step.rest)
        return tree_fail_no_keys(step.rest, AT_INDEX(place, index), query->error);
    json_t *list = open_list(query, member, object, place);
    if (!list || !reach_index(query, list, index, (size_t)member->max, json_array, place))
        return false;
    json_t *tidy = tidy_value(query, &selector, false, AT_INDEX(place, index));
    return tidy && (json_array_set_new(list, index, tidy) == 0 || error_no_memory(query->error));
}

static bool set_in_group(struct query *query, const struct option *group, json_t *object,
                         const char *key, const struct place *place);

static bool set_in_item(struct query *query, const struct option *option, json_t *item,
                        const char *key, const struct place *place) {
    if (key)
        return set_in_group(query, option, item, key, place);
    json_t *tidy = tidy_value(query, option, true, place);
    bool ok = tidy && merge_members(query, option, item, tidy, place);
    if (json_is_null(tidy))
        json_object_clear(item);
    json_decref(tidy);
    return ok;
}

/* With no index, the key is for every item. */
static bool set_in_list(struct query *query, const struct option *option, json_t *object,
                        const char *key, const struct place *place) {
    struct step step = first_step(key);
    size_t index = 0;
    bool indexed = to_index(step.name, &index);
    json_t *before = json_object_get(object, option->key);
    if (!indexed && !json_is_array(before) && (before || option->min > 0)) {
        json_t *only = open_object(query, object, option->key);
        return only && set_in_group(query, option, only, key, place);
    }
    json_t *list = open_list(query, option, object, place);
    if (!list || !reach_index(query, list, index, (size_t)option->max, json_object, place))
        return false;
    size_t end = indexed ? index + 1 : json_array_size(list);
    for (size_t i = index; i < end; i++)
        if (!set_in_item(query, option, json_array_get(list, i), indexed ? step.rest : key,
                         AT_INDEX(place, i)))
            return false;
    return true;
}

/*
 * Splits NAME.MEMBER at the last dot, since a name may hold dots. A number after that dot is part
 * of the name ("Material.001"). Where items have only one member, so is any word but that member's
 * key ("lid.stl").
 */
static bool set_in_map(struct query *query, const struct option *option, json_t *map,
                       const char *key, const struct place *place) {
    const char *dot = strrchr(key, '.');
    size_t number;
    bool has_member = dot && (option->members[1].key ? !to_index(dot + 1, &number)
                                                     : option_find(option, dot + 1) != NULL);
    struct step step = cut_step(key, has_member ? (size_t)(dot - key) : strlen(key));
    json_t *item = open_object(query, map, step.name);
    return item && set_in_item(query, option, item, step.rest, AT_KEY(place, step.name));
}

static bool set_below(struct query *query, const struct option *member, json_t *object,
                      const char *key, const struct place *place) {
    if (member->type == TYPE_LIST)
        return set_in_list(query, member, object, key, place);
    if (member->members) {
        json_t *inner = open_object(query, object, member->key);
        return inner && (member->type == TYPE_MAP ? set_in_map : set_in_group)(query, member, inner,
                                                                               key, place);
    }
    if (member->type == TYPE_SELECTORS)
        return set_selector(query, member, object, key, place);
    if (member->type < TYPE_POINT || !option_is_stored(member))
        return tree_fail_no_keys(key, place, query->error);
    json_t *list = open_list(query, member, object, place);
    return list && set_element(query, list, key, place);
}

static bool set_in_group(struct query *query, const struct option *group, json_t *object,
                         const char *key, const struct place *place) {
    struct step step = first_step(key);
    const struct option *member = tree_find_key(group, AT_KEY(place, step.name), query->error);
    if (!member)
        return false;
    const struct place *below = AT_KEY(place, member->key);
    if (step.rest)
        return mark_as_set(query, group, member, object, below) &&
               set_below(query, member, object, step.rest, below);
    json_t *tidy = tidy_value(query, member, false, below);
    bool ok = tidy && merge_member(query, group, member, object, tidy, below);
    json_decref(tidy);
    return ok;
}

static size_t depth_of(const char *key) {
    size_t depth = 0;
    for (; *key && depth < MAX_KEY_DEPTH; key++)
        depth += *key == '.' || *key == '[';
    return depth;
}

static bool set_key(struct query *query, const char *key, const char *value) {
    query->value = value;
    return set_in_group(query, &job_option, query->job, key, NULL);
}

/* "300" is for both keys, and "300x200" has one number for each. */
static bool set_sides(struct query *query, const struct short_key *row, const char *value) {
    char first[16], second[16], more;
    int count = sscanf(value, " %15[0-9]%*[ xX*,×]%15[0-9] %c", first, second, &more);
    if (count == 2)
        return set_key(query, row->dotted[0], first) && set_key(query, row->dotted[1], second);
    if (count == 1 && strlen(first) == strlen(value))
        return set_key(query, row->dotted[0], first) && set_key(query, row->dotted[1], first);
    return place_invalid(AT_KEY(NULL, row->key), query->error,
                         "is \"%.60s\"; it must be whole pixels, such as 300 or 300x200.", value);
}

static bool apply_pair(struct query *query, const struct pair *pair, size_t depth) {
    const struct short_key *row = short_key_find(pair->key);
    const char *key = row ? row->dotted[0] : pair->key, *value = pair->value ? pair->value : "";
    bool is_blank = !*pair->key && !*value; /* as from "a=1&&b=2" */
    if (!key || is_blank || depth_of(key) != depth)
        return true;
    if (depth == MAX_KEY_DEPTH)
        return error_set(query->error, ERROR_UNKNOWN_KEY,
                         "The key \"%.100s\" has more parts than any known key.", key);
    return row && row->dotted[1] ? set_sides(query, row, value) : set_key(query, key, value);
}

bool query_check_count(size_t count, struct error *error) {
    return count <= MAX_PAIRS ||
           error_set(error, ERROR_TOO_LARGE,
                     "There are %zu parameters and the limit is %d; send the job as JSON.", count,
                     MAX_PAIRS);
}

bool query_apply(json_t *job, const struct pair *pairs, size_t count, struct error *error) {
    if (count == 0)
        return true;
    if (!query_check_count(count, error))
        return false;
    struct query query = {.job = job, .given = json_object(), .error = error};
    bool ok = query.given || error_no_memory(error);
    /* Keys with fewer parts go first, so the preset is known before any of its lists is changed. */
    for (size_t depth = 0; depth <= MAX_KEY_DEPTH; depth++)
        for (size_t i = 0; ok && i < count; i++)
            ok = apply_pair(&query, &pairs[i], depth);
    json_decref(query.given);
    return ok;
}
