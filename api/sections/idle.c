#include "api/sections/idle.h"

#include "api/options/conditions.h"
#include "api/parse/tree.h"
#include "api/sections/style.h"

struct survey {
    json_t *tidy;
    json_t *preset; /* a job with just the preset's style; written when it is first needed */
    struct warnings *warnings;
    struct error *error;
};

static bool write_preset(struct survey *survey) {
    if (survey->preset)
        return true;
    const struct style *preset =
        style_preset(json_object_get(survey->tidy, "style"), survey->error);
    survey->preset = preset ? json_pack("{so}", "style", style_write(preset)) : NULL;
    return survey->preset || error_no_memory(survey->error);
}

/*
 * Whether the value is the preset's or the default, and so gets no warning. A client may send back
 * a whole style from /v1/styles, which holds the default for each key that its preset did not set.
 */
static bool is_expected(const struct survey *survey, const struct option *option, const void *field,
                        const struct place *place) {
    json_t *given = value_write(option, field), *initial = value_default(option);
    bool same =
        json_equal(given, initial) || json_equal(given, tree_look_up(survey->preset, place));
    json_decref(given);
    json_decref(initial);
    return same;
}

static bool check_value(struct survey *survey, const struct option *option, json_t *value,
                        struct setting setting, enum condition unmet, const struct place *place) {
    union any_field field;
    bool is_stored = option_is_stored(option);
    if (value_is_unset(value) || (unmet == ALWAYS && option->needs == ALWAYS))
        return true;
    if (is_stored && !value_read(option, value, &field, place, survey->error))
        return false;
    setting.is_translucent = is_stored && option->type == TYPE_COLOR && field.color.a < 1;
    if (unmet == ALWAYS && (unmet = condition_unmet(option->needs, &setting)) == ALWAYS)
        return true;
    if (!write_preset(survey))
        return false;
    if (!is_stored || !is_expected(survey, option, &field, place))
        warnings_add(survey->warnings, "%s has no effect: it needs %s.", place_name(place).text,
                     condition_text(unmet));
    return true;
}

static bool check_member(struct survey *survey, const struct option *option, json_t *value,
                         struct setting setting, enum condition unmet, const struct place *place);

/* What a group needs, each of its keys needs; `unmet` is what the groups above it lack. */
static bool check_group(struct survey *survey, const struct option *group, json_t *tidy,
                        struct setting setting, enum condition unmet, const struct place *place) {
    setting.group = group;
    unmet = unmet == ALWAYS ? condition_unmet(group->needs, &setting) : unmet;
    FOR_EACH_MEMBER (member, group) {
        json_t *value = json_object_get(tidy, member->key);
        if (value &&
            !check_member(survey, member, value, setting, unmet, AT_KEY(place, member->key)))
            return false;
    }
    return true;
}

static bool check_member(struct survey *survey, const struct option *option, json_t *value,
                         struct setting setting, enum condition unmet, const struct place *place) {
    const char *name;
    json_t *item;
    /* The conditions look at the job's own camera and cuts, and not at a step's. */
    if (option->like)
        return true;
    if (!option->members)
        return check_value(survey, option, value, setting, unmet, place);
    if (option->type == TYPE_MAP) {
        json_object_foreach (value, name, item)
            if (!check_group(survey, option, item, setting, unmet, AT_KEY(place, name)))
                return false;
        return true;
    }
    for (size_t i = 0; i < tree_list_size(value); i++) {
        setting.index = option->type == TYPE_LIST ? i : setting.index;
        if (!check_group(survey, option, tree_list_item(value, i), setting, unmet,
                         AT_ITEM(place, value, i)))
            return false;
    }
    return true;
}

bool idle_warn(json_t *tidy, const struct job *job, struct warnings *warnings,
               struct error *error) {
    struct survey survey = {tidy, NULL, warnings, error};
    bool ok = check_group(&survey, &job_option, tidy, setting_in(job), ALWAYS, NULL);
    json_decref(survey.preset);
    return ok;
}
