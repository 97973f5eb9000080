#include "api/sections/manual.h"

#include <stdlib.h>
#include <strings.h>

#include "api/parse/tree.h"
#include "api/sections/figure.h"
#include "api/sections/rules.h"

static const struct place manual_place = {NULL, "manual", 0};

static const struct option *manual_option(void) {
    return option_find(&job_option, "manual");
}

static bool read_text(struct selector_store *store, const json_t *tidy, const char *key,
                      const char **field) {
    const char *text = json_string_value(json_object_get(tidy, key));
    return !text || (*field = arena_copy_text(store->arena, text, store->error));
}

static void settle_inset(const json_t *tidy, struct step_spec *step) {
    const char *only = step->inset.count == 1 ? step->inset.patterns[0] : "";
    if (!json_object_get(tidy, "inset") || !strcasecmp(only, "auto") || !strcasecmp(only, "*"))
        step->inset = (struct selector){0};
    else
        step->has_inset = step->inset.count ? CHOICE_YES : CHOICE_NO;
}

static bool keep_json(struct selector_store *store, const json_t *tidy, struct step_spec *step) {
    char *text = json_dumps(tidy, JSON_COMPACT);
    step->json = text ? arena_copy_text(store->arena, text, store->error) : NULL;
    free(text);
    return step->json || error_no_memory(store->error);
}

static bool read_step(struct selector_store *store, json_t *tidy, struct step_spec *step,
                      const struct place *place) {
    json_t *camera = json_object_get(tidy, "camera");
    if (!figure_read_group(store, option_find(manual_option(), "steps"), tidy, step, place) ||
        !read_text(store, tidy, "assembly", &step->assembly) ||
        !read_text(store, tidy, "note", &step->note) ||
        !figure_read_cuts(store, tidy, step->cuts, &step->cut_count, place) ||
        !figure_read_labels(store, tidy, &step->labels, &step->label_count, place) ||
        !rules_settle_camera(camera, true, &step->camera, AT_KEY(place, "camera"), store->error))
        return false;
    step->has_camera = json_object_size(camera) > 0;
    settle_inset(tidy, step);
    return keep_json(store, tidy, step);
}

static bool read_steps(struct selector_store *store, json_t *list, struct manual_spec *manual) {
    const struct place *place = AT_KEY(&manual_place, "steps");
    manual->step_count = tree_list_size(list);
    struct step_spec *steps =
        arena_take(store->arena, manual->step_count, sizeof *steps, store->error);
    if (!(manual->steps = steps))
        return false;
    for (size_t i = 0; i < manual->step_count; i++)
        if (!read_step(store, tree_list_item(list, i), &steps[i], AT_ITEM(place, list, i)))
            return false;
    return true;
}

static bool set_default(json_t *job, const char *section, const char *key, const char *value) {
    if (!json_object_get(job, section) && json_object_set_new(job, section, json_object()))
        return false;
    json_t *keys = json_object_get(job, section);
    return tree_given(keys, key) || !json_object_set_new(keys, key, json_string(value));
}

/* An animation is sized in pixels, and any other manual on paper. */
static bool set_defaults(json_t *job) {
    if (!set_default(job, "style", "preset", "manual") ||
        !set_default(job, "output", "format", "pdf"))
        return false;
    const char *name = json_string_value(json_object_get(json_object_get(job, "output"), "format"));
    enum format format = name ? format_named(name) : FORMAT_COUNT;
    return (format != FORMAT_COUNT &&
            format_has(format, FORMAT_IS_ANIMATED | FORMAT_MAY_ANIMATE)) ||
           set_default(job, "output", "page", "A4");
}

bool manual_read(struct selector_store *store, json_t *job, struct manual_spec *manual) {
    json_t *tidy = json_object_get(job, "manual");
    if (!figure_read_group(store, manual_option(), tidy, manual, &manual_place))
        return false;
    manual->enabled |= tidy && !json_object_get(tidy, "enabled");
    return read_text(store, tidy, "title", &manual->title) &&
           read_steps(store, json_object_get(tidy, "steps"), manual) &&
           (!manual->enabled || set_defaults(job) || error_no_memory(store->error));
}

json_t *manual_write(const struct manual_spec *manual) {
    json_t *steps = json_array();
    for (size_t i = 0; i < manual->step_count; i++)
        steps = value_append(steps, value_from_text(manual->steps[i].json));
    json_t *tree = tree_with(tree_write(manual_option(), manual), "steps", steps);
    return tree_with(tree, "title", value_from_text(manual->title ? manual->title : ""));
}
