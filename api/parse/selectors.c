#include "api/parse/selectors.h"

#include <string.h>
#include <strings.h>

#include "api/parse/document.h"

enum { LONGEST_PATTERN = 2000 };

static json_t *checked(json_t *value, struct error *error) {
    if (!value)
        error_no_memory(error);
    return value;
}

static bool check_pattern(const json_t *value, const struct place *place, struct error *error) {
    struct span span;
    size_t length = json_string_length(value);
    return (length > 0 && length <= LONGEST_PATTERN && !document_span(value, &span)) ||
           place_invalid(place, error,
                         "is %s; it must be a part's name or path of 1 to %d bytes, with * as a "
                         "wildcard.",
                         value_describe(value).text, LONGEST_PATTERN);
}

json_t *selector_tidy(json_t *value, const struct place *place, struct error *error) {
    if (json_is_boolean(value))
        return checked(json_is_true(value) ? json_pack("[s]", "*") : json_array(), error);
    if (!json_is_array(value))
        return check_pattern(value, place, error) ? checked(json_pack("[O]", value), error) : NULL;
    for (size_t i = 0; i < json_array_size(value); i++)
        if (!check_pattern(json_array_get(value, i), AT_INDEX(place, i), error))
            return NULL;
    return json_incref(value);
}

json_t *selectors_tidy(const struct option *option, json_t *value, const struct place *place,
                       struct error *error) {
    const char *text = json_string_value(value);
    if (json_is_true(value) || (text && strcasecmp(text, "auto") == 0))
        return json_true();
    if (json_is_false(value))
        return checked(json_array(), error);
    size_t count = text ? 1 : json_array_size(value);
    if ((!text && !json_is_array(value)) || count > option->max) {
        value_reject(option, value, place, error);
        return NULL;
    }
    json_t *tidy = checked(json_array(), error);
    for (size_t i = 0; tidy && i < count; i++) {
        json_t *item = text ? selector_tidy(value, place, error)
                            : selector_tidy(json_array_get(value, i), AT_INDEX(place, i), error);
        if (!item) {
            json_decref(tidy);
            return NULL;
        }
        tidy = checked(value_append(tidy, item), error);
    }
    return tidy;
}

static json_t *trimmed(const char *text, size_t length) {
    while (length > 0 && text[length - 1] == ' ')
        length--;
    return json_stringn_nocheck(text, length);
}

json_t *selector_from_text(const struct option *option, const char *text) {
    if (!strcasecmp(text, "true") || (option->type == TYPE_SELECTORS && !strcasecmp(text, "auto")))
        return json_true();
    if (!*text || !strcasecmp(text, "false"))
        return json_false();
    json_t *whole = value_from_text(text), *list = whole ? json_array() : NULL;
    for (const char *at = json_string_value(whole); list; at++) {
        at += strspn(at, " ");
        size_t length = 0;
        while (at[length] && at[length] != ',')
            length += at[length] == '\\' && at[length + 1] ? 2 : 1;
        list = value_append(list, trimmed(at, length));
        at += length;
        if (!*at)
            break;
    }
    json_decref(whole);
    return list;
}

static const char **make_room(struct selector_store *store, size_t count, struct selector *selector,
                              const struct place *place) {
    if ((store->count += count) > MAX_PATTERNS) {
        place_invalid(place, store->error,
                      "brings the job past its limit of %d names of parts; select with * or by "
                      "sub-assembly.",
                      MAX_PATTERNS);
        return NULL;
    }
    const char **patterns = arena_take(store->arena, count, sizeof *patterns, store->error);
    *selector = (struct selector){patterns, count};
    return patterns;
}

bool selector_read(struct selector_store *store, const json_t *tidy, struct selector *selector,
                   const struct place *place) {
    if (json_array_size(tidy) == 0)
        return true;
    const char **patterns = make_room(store, json_array_size(tidy), selector, place);
    for (size_t i = 0; patterns && i < selector->count; i++) {
        const char *pattern = json_string_value(json_array_get(tidy, i));
        if (!(patterns[i] = arena_copy_text(store->arena, pattern, store->error)))
            return false;
    }
    return patterns;
}

bool selector_read_one(struct selector_store *store, const char *pattern, struct selector *selector,
                       const struct place *place) {
    json_t *value = checked(value_from_text(pattern), store->error);
    json_t *tidy = value ? selector_tidy(value, place, store->error) : NULL;
    bool ok = tidy && selector_read(store, tidy, selector, place);
    json_decref(tidy);
    json_decref(value);
    return ok;
}

bool selector_read_members(struct selector_store *store, const struct option *group,
                           const json_t *tidy, void *fields, const struct place *place) {
    FOR_EACH_MEMBER (member, group) {
        const json_t *value = json_object_get(tidy, member->key);
        void *field = (char *)fields + member->offset;
        const struct place *below = AT_KEY(place, member->key);
        if (member->type == TYPE_SELECTOR && !selector_read(store, value, field, below))
            return false;
        if (member->type == TYPE_GROUP &&
            !selector_read_members(store, member, value, field, below))
            return false;
    }
    return true;
}
