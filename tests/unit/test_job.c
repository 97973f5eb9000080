/* A job's settings: spellings, defaults, presets, queries and the digest. */
#include <stdio.h>

#include "api/describe/key_help.h"
#include "api/describe/replies.h"
#include "api/options/presets.h"
#include "api/parse/tree.h"
#include "tests/unit/jobs.h"

static void defaults_follow_the_interface(void **state) {
    (void)state;
    struct job *job = read_job("{'model': 'teapot'}", "");
    assert_int_equal(job->model_count, 1);
    assert_int_equal(job->models->source.kind, SOURCE_BUILTIN);
    assert_int_equal(job->models->source.builtin, BUILTIN_TEAPOT);
    assert_true(job->models->transform.scale[2] == 1 && !job->models->transform.has_matrix);
    assert_true(job->models->segments == 0 && job->models->tolerance == 0.25);
    assert_true(isnan(job->camera.eye[0]) && isnan(job->camera.azimuth) && job->camera.zoom == 1);
    assert_int_equal(job->style.shading, SHADING_TOON);
    assert_true(job->output.width == 800 && job->output.height == 800 && job->frames.count == 1);
    assert_false(color_is_set(job->output.background));
    assert_int_equal(job_warnings(job)->count, 0);
    job_destroy(job);
}

static void values_reach_their_fields(void **state) {
    (void)state;
    struct job *job = read_job("", "model=cube&model.color=#ff800040&camera.up=-z&output.height=90&"
                                   "style.lines.marked.width=3&style.seed=4294967295&"
                                   "style.toon.steps=0.2,0.3,0.5,1&style.ambient=1.5&"
                                   "style.materials.Skin.001.visible=no&frames.views=top,iso&"
                                   "model.transform.matrix=1,0,0,0,0,2,0,0,0,0,3,0,4,5,6,1");
    struct color color = job->models->color;
    assert_true(color.r == 1 && color.g == 128 / 255.0f && color.b == 0 && color.a == 64 / 255.0f);
    assert_true(job->camera.up[0] == 0 && job->camera.up[2] == -1);
    assert_true(job->output.width == 90 && job->style.lines.kinds[LINE_MARKED].width == 3);
    assert_true(job->style.seed == UINT32_MAX && job->style.ambient.b == 1.5f);
    const struct toon_style *toon = &job->style.toon;
    assert_true(toon->bands == 0 && toon->ramp.count == 0 && toon->step_count == 2);
    assert_true(toon->steps[0][1] == 0.3 && toon->steps[1][0] == 0.5);
    assert_string_equal(job->style.materials->name, "Skin.001");
    assert_true(!job->style.materials->visible && job->style.materials->shading == SHADING_INHERIT);
    assert_true(job->frames.count == 2 && job->frames.views[0] == VIEW_TOP);
    assert_true(job->models->transform.matrix[1][3] == 5 &&
                job->models->transform.matrix[1][1] == 2);
    job_destroy(job);
}

static void spellings_give_one_job(void **state) {
    (void)state;
    /* A body and a query, then a query that means the same. */
    static const char *const cases[][3] = {
        {"{'MODEL': {'Built-In': 'CUBE'}}", "", ""},
        {"{'model': ['cube'], 'camera': null, 'style': {'lines': {'width': null}}}", "", ""},
        {"\xef\xbb\xbf\r\n\t"
         "{'model': 'cube'}",
         "", ""},
        {"{'style': {'lines': {'creaseAngle': ' 40.0 '}}}", "model=cube",
         "style.lines.crease_angle=40"},
        {"{'style': 'Line_Art', 'camera': 'ISO', 'output': 'svg'}", "model=cube",
         "style.preset=lineart&camera.view=iso&output.format=svg"},
        {"", "style.lines.width=2&style=hatch&model=cube", "style=hatch&style.lines.width=2"},
        {"{'style': {'lines': {'width': 2}}}", "model=cube&style=hatch",
         "style=hatch&style.lines.width=2"},
        {"{'model': {'mesh': {}, 'color': 'red'}}", "model=cube", "model.color=1,0,0"},
        {"{'model': 'cube'}", "model.color=F00", "model.color=#ff0000ff"},
        {"{'model': 'cube', 'camera': {'eye': [1, 2, 3]}}", "camera=top", "camera=top"},
        {"{'model': 'cube', 'camera': {'azimuth': 5}}", "camera=top", "camera=top"},
        {"{'model': 'cube', 'camera': {'eye': [1, 2, 3]}}", "camera.eye.1=7", "camera.eye=1 7 3"},
        {"{'model': 'cube', 'output': {'width': 5}}", "output.width=null&", ""},
        {"{'model': 'cube', 'frames': 3}", "frames=top,left",
         "frames.views.1=left&frames.views.0=top"},
        {"{'model': 'cube', 'style': {'toon': {'bands': 2}}}", "style.toon.ramp=red,blue",
         "style.toon={\"ramp\":[\"f00\",[0,0,1]]}"},
        {"{'model': 'cube', 'style': {'lines': false}}", "", "style.lines.method=none"},
        {"{'model': 'cube', 'style': {'lines': {'crease': false}}}", "",
         "style.lines.crease.enabled=0"},
        {"{'model': {'builtin': 'cube', 'texture': 'wood'}}", "", "model.texture.pattern=wood"},
        {"{'model': 'cube', 'output': 'apng'}", "", "output=apng&frames=24"},
        {"", "model=cube&style.hatch.direction=45",
         "style.hatch.direction=auto&style.hatch.angle=45"},
        {"", "model=cube&camera=iso&camera.fov=30", "camera=iso&camera.projection=perspective"},
        {"{'model': 'cube', 'style': {'lights': [{'direction': [0, 0, 1]}]}}",
         "style.lights[1].position=1,1,1&style.lights."
         "intensity=2",
         "style.lights=[{\"direction\":\"z\","
         "\"intensity\":2},{\"position\":[1,1,1]}]"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (!same_job(read_job(cases[i][0], cases[i][1]),
                      read_job("{'model': 'cube'}", cases[i][2])))
            fail_msg("%s ? %s", cases[i][0], cases[i][1]);
}

static void a_query_changes_one_of_the_presets_lights(void **state) {
    (void)state;
    struct job *plain = read_job("", "model=cube&style=technical");
    struct job *job = read_job("", "style.lights.0.intensity=0.125&model=cube&style=technical");
    assert_int_equal(job->style.light_count, plain->style.light_count);
    assert_memory_equal(job->style.lights[0].direction, plain->style.lights[0].direction,
                        sizeof(triple));
    assert_true(job->style.lights[0].intensity == 0.125);
    job_destroy(job);
    job_destroy(plain);
}

static void a_query_without_an_index_changes_every_model(void **state) {
    (void)state;
    struct job *job = read_job("{'model': ['cube', 'torus']}", "model.explode=2&model.1.name=b");
    assert_true(job->models[0].explode == 2 && job->models[1].explode == 2);
    assert_null(job->models[0].name);
    assert_string_equal(job->models[1].name, "b");
    job_destroy(job);
}

static void asking_for_lines_switches_them_on(void **state) {
    (void)state;
    for (size_t i = 0; preset_name(i); i++) {
        char body[80];
        snprintf(body, sizeof body, "{'model': 'cube', 'style': '%s'}", preset_name(i));
        struct job *plain = read_job(body, ""), *on = read_job(body, "style.lines=true");
        struct job *job = read_job(body, "style.lines.width=2&style.lines.marked.color=red");
        enum line_method own = plain->style.lines.method;
        assert_int_equal(job->style.lines.method, own == LINES_NONE ? LINES_GEOMETRY : own);
        assert_int_equal(on->style.lines.method, job->style.lines.method);
        assert_true(job->style.lines.kinds[LINE_MARKED].enabled);
        for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
            assert_true(isnan(job->style.lines.kinds[kind].width));
        job_destroy(job);
        job_destroy(on);
        job_destroy(plain);
    }
}

static void published_settings_read_back_as_their_preset(void **state) {
    (void)state;
    char *text = styles_text();
    json_t *styles = json_loads(text, 0, NULL), *settings;
    const char *name;
    assert_true(json_object_size(styles) >= 12);
    json_object_foreach (styles, name, settings) {
        char query[80];
        snprintf(query, sizeof query, "model=cube&style=%s", name);
        /* With its own name, then over the default preset. */
        for (int pass = 0; pass < 2; pass++, json_object_del(settings, "preset")) {
            json_t *tree = json_pack("{ss sO}", "model", "cube", "style", settings);
            char *body = json_dumps(tree, 0);
            assert_true(same_job(read_job(body, ""), read_job("", query)));
            free(body);
            json_decref(tree);
        }
    }
    json_decref(styles);
    free(text);
}

/* Two values that differ, for each type that is stored. */
static void sample_values(const struct option *option, char values[2][48]) {
    static const char *const samples[TYPE_MAP + 1][2] = {
        [TYPE_BOOL] = {"true", "false"},
        [TYPE_COLOR] = {"red", "blue"},
        [TYPE_TINT] = {"0.5", "blue"},
        [TYPE_POINT] = {"1,2,3", "1,2,4"},
        [TYPE_VECTOR] = {"x", "y"},
        [TYPE_LEGS] = {"x", "x,y"},
        [TYPE_SCALE] = {"2", "3"},
        [TYPE_RAMP] = {"red,blue", "red,tan"},
        [TYPE_MATRIX] = {"2,0,0,0,0,1,0,0,0,0,1,0", "3,0,0,0,0,1,0,0,0,0,1,0"},
        [TYPE_STEPS] = {"0.5,1", "0.6,1"},
        [TYPE_VIEWS] = {"top", "iso"},
        [TYPE_CHOICE] = {"true", "false"},
        [TYPE_SELECTOR] = {"lid", "lid,base"},
        [TYPE_CAPTION] = {"Lid", "Base"},
        [TYPE_PAIR] = {"0,1", "1,0"},
    };
    for (int i = 0; i < 2; i++)
        if (samples[option->type][i])
            snprintf(values[i], sizeof values[i], "%s", samples[option->type][i]);
        else if (option->names && option->type != TYPE_INTEGER)
            snprintf(values[i], sizeof values[i], "%s", option->names[i]);
        else
            snprintf(values[i], sizeof values[i], "%.15g",
                     option->min + i * (option->type == TYPE_INTEGER ? 1 : 0.25));
}

static size_t check_each_key(const struct option *group, const struct place *place) {
    static const char manual[] = "{'model': 'cube', 'manual': {'steps': ['a']}}";
    static const char figure[] =
        "{'model': {'builtin': 'cube', 'texture': 'wood', 'bump': 'wood'}, 'frames': 2, "
        "'figure': {'explode': true, 'section': {'normal': 'z', 'point': [0, 0, 0]}, "
        "'labels': {'text': 'Lid', 'point': [0, 0, 0]}, 'items': {'parts': 'a'}}}";
    static const char glue[] = "{'model': 'cube', 'figure': {'items': {'name': 'Glue'}}}";
    size_t count = 0;
    FOR_EACH_MEMBER (member, group) {
        const struct place *below = AT_KEY(place, member->key);
        if (member->members && !member->like)
            count += check_each_key(member, member->type == TYPE_MAP ? AT_KEY(below, "a") : below);
        if (!option_is_stored(member) && member->type != TYPE_SELECTOR &&
            member->type != TYPE_CAPTION)
            continue;
        const char *body = strncmp(place_name(below).text, "manual", 6) ? figure : manual;
        body = strcmp(member->key, "quantity") ? body : glue;
        char values[2][48], queries[2][600];
        sample_values(member, values);
        for (int i = 0; i < 2; i++)
            snprintf(queries[i], sizeof queries[i], "%s=%s", place_name(below).text, values[i]);
        if (same_job(read_job(body, queries[0]), read_job(body, queries[1])))
            fail_msg("%s and %s are one job", queries[0], queries[1]);
        count++;
    }
    return count;
}

static void every_key_changes_the_digest(void **state) {
    (void)state;
    assert_true(check_each_key(&job_option, NULL) > 100);
}

static void a_figure_reaches_its_fields(void **state) {
    (void)state;
    struct job *job = read_job("{'model': 'cube', 'figure': {'only': 'a, b'}}",
                               "figure.section=x,y&figure.section.at=0.3&figure.hide=bolt*, nut*&"
                               "figure.explode.move.lid.stl=0,0,5&figure.balloons=true&"
                               "figure.labels.0.text=\"Top\", [1]&figure.labels.0.part=lid&"
                               "camera.focus=arm");
    const struct figure_spec *figure = &job->figure;
    assert_true(figure->cut_count == 2 && figure->cuts[1].axis == CUT_Y);
    assert_true(figure->cuts[1].at == 0.3 && figure->cuts[1].fill == FILL_HATCH);
    assert_true(figure->only.count == 1 && figure->hide.count == 2 && figure->ghost.count == 0);
    assert_string_equal(figure->hide.patterns[1], "nut*");
    assert_string_equal(figure->balloons.patterns[0], "*");
    assert_true(figure->explodes && figure->explode.amount == 1 && figure->explode.trails);
    assert_string_equal(figure->explode.moves->parts.patterns[0], "lid.stl");
    assert_true(figure->explode.moves->offset[2] == 5);
    assert_string_equal(figure->labels->text, "\"Top\", [1]");
    assert_string_equal(job->camera.focus.patterns[0], "arm");
    job_destroy(job);
}

static void steps_are_frames(void **state) {
    (void)state;
    struct job *job = read_job("{'figure': {'steps': ['base', ['a', 'b']]}}",
                               "model=cube&output=apng&figure.steps.2=lid,pin");
    assert_true(job->figure.has_steps && job->frames.count == 3);
    assert_true(job->figure.steps[0].count == 1 && job->figure.steps[1].count == 2);
    assert_string_equal(job->figure.steps[2].patterns[1], "pin");
    job_destroy(job);
    job = read_job("", "model=cube&figure.steps=auto&frames.columns=3");
    assert_true(job->figure.has_steps && job->figure.step_count == 0);
    assert_true(job->frames.count == 1 && job->frames.columns == 3);
    job_destroy(job);
}

static void figures_have_one_digest_each(void **state) {
    (void)state;
    static const char *const spellings[][2] = {
        {"{'figure': {'section': false, 'explode': false, 'steps': false, 'balloons': false}}",
         "figure.section=false&figure.explode=false&figure.steps=false&figure.hide=false"},
        {"{'figure': {'section': 'x'}}", "figure.section.axis=x"},
        {"{'figure': {'section': [{'at': 0.3}]}}", "figure.section.at=0.3"},
        {"{'figure': {'explode': 1}}", "figure.explode=true"},
        {"{'figure': {'explode': {'amount': 1.5}}}", "figure.explode=1.5"},
        {"{'figure': {'explode': {'move': {'a': [0, 0, 5]}}}}", "figure.explode.move.a=0,0,5"},
        {"{'figure': {'explode': {'move': {'b': [0, 0, 5]}}}}", "figure.explode.move.b=0,0,5"},
        {"{'figure': {'steps': 'auto'}}", "figure.steps=auto"},
        {"{'figure': {'steps': ['a', ['b']]}}", "figure.steps=a,b"},
        {"{'figure': {'steps': [['a', 'b']]}}", "figure.steps.0=a,b"},
        {"{'figure': {'hide': 'a,b'}}", "figure.hide=\"a,b\""},
        {"{'figure': {'hide': ['a', 'b']}}", "figure.hide=a,b"},
    };
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
        for (size_t j = 0; j <= i; j++)
            assert_int_equal(same_job(read_job(spellings[i][0], "model=cube"),
                                      read_job("{'model': 'cube'}", spellings[j][1])),
                             i == j);
}

static void a_figure_that_cannot_be_meant_is_refused(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"figure.steps=a&frames=2", "/figure/steps", "frames.count"},
        {"figure.steps=a&frames=top,iso", "/figure/steps", "frames.views"},
        {"figure.steps.1=a", "/figure/steps/0", "names no part"},
        {"figure.section.0.normal=x", "/figure/section/0/normal", "needs \"point\""},
        {"figure.section=x,y,z,x", "/figure/section", "0 to 3"},
        {"figure.labels.0.text=a", "/figure/labels/0", "neither"},
        {"figure.labels.0.part=a", "/figure/labels/0", "no \"text\""},
        {"figure.labels={\"text\":\"a\",\"part\":\"a\",\"point\":[0,0,0]}", "/figure/labels/point",
         "contradicts"},
        {"figure.hide=a,,b", "/figure/hide/1", "name or path"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused("{'model': 'cube'}", cases[i][0], 422, cases[i][1], cases[i][2]);
}

/* `item`, `count` times, between two pieces of text. Valid until the next call. */
static const char *repeated(const char *before, const char *item, int count, const char *after) {
    static char text[1 << 15];
    int used = snprintf(text, sizeof text, "%s", before);
    for (int i = 0; i < count; i++)
        used += snprintf(text + used, sizeof text - used, "%s", item);
    snprintf(text + used, sizeof text - used, "%s", after);
    return text;
}

static void long_lists_and_texts_are_read_up_to_their_limits(void **state) {
    (void)state;
    static const char models[] = "{'model': ['cube'", hide[] = "{'figure': {'hide': ['a'",
                      label[] = "{'figure': {'labels': {'part': 'a', 'text': '";
    struct job *job = read_job(repeated(models, ",'cube'", 255, "]}"), "");
    assert_int_equal(job->model_count, 256);
    job_destroy(job);
    assert_refused(repeated(models, ",'cube'", 256, "]}"), "", 422, "/model",
                   "is a list of 257; it must be an object or a list of 1 to 256");
    job = read_job(repeated(hide, ",'a'", 4095, "]}}"), "model=cube");
    assert_int_equal(job->figure.hide.count, 4096);
    job_destroy(job);
    assert_refused(repeated(hide, ",'a'", 4096, "]}}"), "model=cube", 422, "/figure/hide", "4096");
    job = read_job(repeated(label, "\\u0436", 500, "'}}}"), "model=cube");
    assert_int_equal(strlen(job->figure.labels->text), 1000);
    job_destroy(job);
    assert_refused(repeated(label, "a", 1001, "'}}}"), "model=cube", 422, "/figure/labels/text",
                   "1000 bytes");
}

static void assert_help(const char *key, const char *words) {
    char text[4096] = "";
    struct error error = {0};
    FILE *out = fmemopen(text, sizeof text, "w");
    bool known = key_help_write(out, key, &error);
    fclose(out);
    if (!strstr(known ? text : error.detail, words) || (!known && *text))
        fail_msg("%s: %s%s", key, text, error.detail);
}

static void any_key_is_described_in_plain_text(void **state) {
    (void)state;
    assert_help("", "figure");
    assert_help("style.lines.creaseAngle", "style.lines.crease_angle\n");
    assert_help("style.gooch.alpha", "a number from 0 to 1");
    assert_help("style.gooch.alpha", "gooch shading");
    assert_help("style.lights.0.color", "white");
    assert_help("style.materials.Eyes.visible", "leaves it out");
    assert_help("figure.explode", "trails");
    assert_help("width", "output.width");
    assert_help("size", "300x200");
    assert_help("camera.zom", "the nearest is \"zoom\"");
    assert_help("camera.zoom.x", "no keys of its own");
}

static void long_frames_find_a_sheet_that_fits(void **state) {
    (void)state;
    struct job *job = read_job("", "model=cube&frames=9&output.width=4000&output.height=100");
    assert_int_equal(job->frames.columns, 2);
    job_destroy(job);
}

static void replies_are_utf8_whatever_they_quote(void **state) {
    (void)state;
    struct error error;
    error_set(&error, ERROR_INVALID_VALUE, "caf\xe9 \"\n\xf0\x9f");
    error_point_at(&error, "/\xff");
    char *text = problem_text(&error);
    json_t *problem = json_loads(text, 0, NULL);
    assert_int_equal(json_integer_value(json_object_get(problem, "status")), 422);
    assert_memory_equal(json_string_value(json_object_get(problem, "detail")), "café \"\n", 8);
    assert_string_equal(json_string_value(json_object_get(problem, "pointer")), "/ÿ");
    json_decref(problem);
    free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_follow_the_interface),
        cmocka_unit_test(values_reach_their_fields),
        cmocka_unit_test(spellings_give_one_job),
        cmocka_unit_test(a_query_changes_one_of_the_presets_lights),
        cmocka_unit_test(a_query_without_an_index_changes_every_model),
        cmocka_unit_test(asking_for_lines_switches_them_on),
        cmocka_unit_test(published_settings_read_back_as_their_preset),
        cmocka_unit_test(every_key_changes_the_digest),
        cmocka_unit_test(a_figure_reaches_its_fields),
        cmocka_unit_test(steps_are_frames),
        cmocka_unit_test(figures_have_one_digest_each),
        cmocka_unit_test(a_figure_that_cannot_be_meant_is_refused),
        cmocka_unit_test(long_lists_and_texts_are_read_up_to_their_limits),
        cmocka_unit_test(any_key_is_described_in_plain_text),
        cmocka_unit_test(long_frames_find_a_sheet_that_fits),
        cmocka_unit_test(replies_are_utf8_whatever_they_quote),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
