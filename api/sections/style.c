#include "api/sections/style.h"

#include <pthread.h>
#include <string.h>

#include "api/options/presets.h"
#include "api/parse/document.h"

static const struct place style_place = {NULL, "style", 0};
static const triple default_direction = {-0.5, 0.65, 0.6};

/* Written once, under pthread_once. */
static struct {
    struct style plain; /* the option table's defaults */
    struct style styles[MAX_PRESETS];
    struct arena arena;
    struct error error;
} presets;

static const struct option *style_option(void) {
    return option_find(&job_option, "style");
}

static const struct option *member_option(const char *key) {
    return option_find(style_option(), key);
}

static bool read_light(json_t *tidy, struct light *light, const struct place *place,
                       struct error *error) {
    const struct option *option = member_option("lights");
    if (!tree_reset(option, light, error) || !tree_apply(option, tidy, light, place, error))
        return false;
    if (isnan(light->direction[0]) && isnan(light->position[0]))
        memcpy(light->direction, default_direction, sizeof default_direction);
    return true;
}

static bool read_lights(json_t *list, struct style *style, struct error *error) {
    const struct place *place = AT_KEY(&style_place, "lights");
    style->light_count = (int)tree_list_size(list);
    for (int i = 0; i < style->light_count; i++)
        if (!read_light(tree_list_item(list, i), &style->lights[i], AT_ITEM(place, list, i), error))
            return false;
    return true;
}

static bool read_materials(json_t *map, struct style *style, struct arena *arena,
                           struct error *error) {
    const struct option *option = member_option("materials");
    const struct place *place = AT_KEY(&style_place, "materials");
    style->material_count = json_object_size(map);
    if (style->material_count > MAX_MATERIALS)
        return place_invalid(place, error, "has %zu names; it may have %d.", style->material_count,
                             MAX_MATERIALS);
    struct material_override *next = arena_take(arena, style->material_count, sizeof *next, error);
    if (!(style->materials = next))
        return false;
    const char *name;
    json_t *tidy;
    json_object_foreach (map, name, tidy) {
        if (!(next->name = arena_copy_name(arena, name, error)) ||
            !tree_reset(option, next, error) ||
            !tree_apply(option, tidy, next, AT_KEY(place, name), error))
            return false;
        next++;
    }
    return true;
}

/* Leaves exactly one of bands, steps and ramp in use. */
static void settle_tones(const json_t *tidy, struct toon_style *toon) {
    bool bands = tree_given(tidy, "bands"), steps = tree_given(tidy, "steps"),
         ramp = tree_given(tidy, "ramp");
    if (bands || ramp)
        toon->step_count = 0;
    if (bands || steps)
        toon->ramp.count = 0;
    if (toon->step_count || toon->ramp.count)
        toon->bands = 0;
    else if (!toon->bands)
        toon->bands = presets.plain.toon.bands;
}

static void settle_hatch(const json_t *tidy, struct hatch_style *hatch) {
    double angle;
    if (value_to_number(json_object_get(tidy, "direction"), &angle))
        hatch->angle = fmod(angle + (tree_given(tidy, "angle") ? hatch->angle : 0), 360);
}

static void settle_shadows(const json_t *tidy, struct shadow_style *shadows) {
    if (!tidy)
        return;
    shadows->enabled |= !tree_given(tidy, "enabled");
    if (!shadows->enabled || shadows->cast || shadows->ground || shadows->occlusion)
        return;
    shadows->cast = !tree_given(tidy, "cast");
    shadows->ground = !tree_given(tidy, "ground");
    shadows->occlusion = !tree_given(tidy, "occlusion");
}

static void settle_kinds(const json_t *tidy, struct line_style *lines) {
    FOR_EACH_MEMBER (member, member_option("lines")) {
        if (!member->members || !option_find(member, "enabled"))
            continue;
        struct line_kind_style *kind = (void *)((char *)lines + member->offset);
        const json_t *given = json_object_get(tidy, member->key);
        if (given && !json_object_get(given, "enabled"))
            kind->enabled = true;
        if (json_object_get(tidy, "width") && !json_object_get(given, "width"))
            kind->width = NAN;
        if (json_object_get(tidy, "color") && !json_object_get(given, "color"))
            kind->color = COLOR_UNSET;
    }
}

static bool switches_off(const json_t *tidy, const char *key, const struct line_kind_style *kind) {
    return json_object_get(tidy, key) && !kind->enabled;
}

/*
 * Turning off silhouettes or creases also turns off a preset's form lines, unless `form` is given.
 */
static void settle_form(const json_t *tidy, struct line_style *lines) {
    if (!json_object_get(tidy, "form") &&
        (switches_off(tidy, "silhouette", &lines->kinds[LINE_SILHOUETTE]) ||
         switches_off(tidy, "crease", &lines->kinds[LINE_CREASE])))
        lines->kinds[LINE_FORM].enabled = false;
}

/* Setting any key of `lines` turns lines on, if the preset has none. */
static void settle_method(const json_t *tidy, enum line_method before, struct line_style *lines) {
    bool is_auto = (int)lines->method == LINES_AUTO;
    if (!is_auto && (json_object_get(tidy, "method") || json_object_size(tidy) == 0))
        return;
    bool image = json_object_get(tidy, "image"), normal = json_object_get(tidy, "normal");
    if (before != LINES_NONE)
        lines->method = before;
    else if (image != normal)
        lines->method = image ? LINES_IMAGE : LINES_NORMAL;
    else
        lines->method = LINES_GEOMETRY;
}

static bool lay_over(json_t *tidy, struct style *style, struct arena *arena, struct error *error) {
    enum line_method method = style->lines.method;
    json_t *lights = json_object_get(tidy, "lights"), *lines = json_object_get(tidy, "lines");
    json_t *materials = json_object_get(tidy, "materials");
    if (!tree_apply(style_option(), tidy, style, &style_place, error) ||
        (lights && !read_lights(lights, style, error)) ||
        (materials && !read_materials(materials, style, arena, error)))
        return false;
    settle_tones(json_object_get(tidy, "toon"), &style->toon);
    settle_hatch(json_object_get(tidy, "hatch"), &style->hatch);
    settle_shadows(json_object_get(tidy, "shadows"), &style->shadows);
    if (lines)
        settle_kinds(lines, &style->lines);
    settle_form(lines, &style->lines);
    settle_method(lines, method, &style->lines);
    return true;
}

static bool load_preset(const struct embedded_file *file, struct style *style) {
    struct error fault;
    json_t *tree = document_parse(file->data, file->size, "It", &fault);
    json_t *tidy = tree ? tree_tidy(style_option(), tree, &style_place, &fault) : NULL;
    *style = presets.plain;
    bool ok = tidy && lay_over(tidy, style, &presets.arena, &fault);
    json_decref(tidy);
    json_decref(tree);
    return ok || error_set(&presets.error, ERROR_INTERNAL, "The preset %s is broken. %s",
                           file->name, fault.detail);
}

static void load_presets(void) {
    presets.plain.light_count = 1;
    bool ok = tree_reset(style_option(), &presets.plain, &presets.error) &&
              read_light(NULL, presets.plain.lights, NULL, &presets.error);
    for (size_t i = 0; ok && preset_name(i); i++)
        ok = load_preset(&preset_files[i], &presets.styles[i]);
}

const struct style *style_preset(const json_t *tidy, struct error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_presets);
    if (presets.error.code != ERROR_NONE) {
        *error = presets.error;
        return NULL;
    }
    int index = 0;
    json_t *name = json_object_get(tidy, "preset");
    if (name && !value_read(member_option("preset"), name, &index, &style_place, error))
        return NULL;
    return &presets.styles[index];
}

bool style_read(json_t *tidy, struct style *style, struct arena *arena, struct error *error) {
    const struct style *preset = style_preset(tidy, error);
    if (!preset)
        return false;
    *style = *preset;
    return lay_over(tidy, style, arena, error);
}

json_t *style_write(const struct style *style) {
    json_t *lights = json_array(), *materials = json_object();
    for (int i = 0; i < style->light_count; i++)
        lights = value_append(lights, tree_write(member_option("lights"), &style->lights[i]));
    for (size_t i = 0; i < style->material_count; i++)
        materials = tree_with(materials, style->materials[i].name,
                              tree_write(member_option("materials"), &style->materials[i]));
    json_t *tree = tree_write(style_option(), style);
    return tree_with(tree_with(tree, "lights", lights), "materials", materials);
}
