/* A job's text and its models: long lists and strings, uploads, and what a finder gives. */
#include <stdio.h>

#include "renderer/geometry/model.h"
#include "tests/unit/jobs.h"

#define TRIANGLE "[0,0,0, 1,0,0, 0,1,0]"
#define ID "00112233445566778899aabbccddeeff00112233445566778899AABBCCDDEEFF"

/* The caller frees it. */
static char *repeat(const char *before, const char *middle, size_t count, const char *after) {
    char *text = malloc(strlen(before) + count * strlen(middle) + strlen(after) + 1);
    char *end = stpcpy(text, before);
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, middle);
    stpcpy(end, after);
    return text;
}

static void content_tells_a_job_from_a_model(void **state) {
    (void)state;
    static const char *const jobs[] = {"{}", " {\"modle\": 1", "[1]", "'{model:teapot}'",
                                       "{\"style\": {\"asset\": 1}, \"asset\": 1}"};
    static const char *const models[] = {"solid a", "# {\nv 0 0 0", "{\"asset\": {}}",
                                         "{\"extras\": {\"model\": \"\\\"}\"}, \"accessors\": []}"};
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++)
        assert_true(is_job_text(&(struct file){"", (const uint8_t *)jobs[i], strlen(jobs[i])}));
    for (size_t i = 0; i < sizeof models / sizeof *models; i++)
        assert_false(
            is_job_text(&(struct file){"", (const uint8_t *)models[i], strlen(models[i])}));
    uint8_t stl[84 + 50] = "{\"model\": \"a header\"}";
    stl[80] = 1;
    assert_false(is_job_text(&(struct file){"", stl, sizeof stl}));
}

static void a_mesh_is_the_same_flat_nested_or_quoted(void **state) {
    (void)state;
    struct job *job =
        read_job("{'model': {'mesh': {'positions': [[0, 0, 0], [1, 0, 0], [0, '1', 0]], 'indices': "
                 "[[2, 1, 0]], 'colors': ['red', '#00ff0080', '00f'], 'edges': [[0, 2]]}}}",
                 "");
    const struct model *model = job->models->source.model;
    assert_true(model->vertex_count == 3 && model->triangle_count == 1 && model->edge_count == 1);
    assert_memory_equal(model->positions, ((float[]){0, 0, 0, 1, 0, 0, 0, 1, 0}),
                        9 * sizeof(float));
    assert_memory_equal(model->indices, ((uint32_t[]){2, 1, 0}), 3 * sizeof(uint32_t));
    assert_memory_equal(model->colors, "\xff\0\0\xff\0\xff\0\x80\0\0\xff\xff", 12);
    assert_true(same_job(
        job,
        read_job("",
                 "model.mesh.positions=" TRIANGLE "&model.mesh.indices=2,1,0&"
                 "model.mesh.edges=0 2&model.mesh.colors=255,0,0,255,0,255,0,128,0,0,255,255")));
    assert_false(
        same_job(read_job("", "model.mesh.positions=" TRIANGLE),
                 read_job("", "model.mesh.positions=" TRIANGLE "&model.mesh.indices=2,1,0")));
}

static void a_far_mesh_keeps_its_detail(void **state) {
    (void)state;
    struct job *job = read_job("", "model.mesh.positions=5e8,0,0,500000000.001,0,0,5e8,0.001,0");
    const struct model *model = job->models->source.model;
    assert_true(fabs(model->origin[0] + model->positions[3] - 500000000.001) < 1e-6);
    assert_true(fabs(model->positions[3] - model->positions[0] - 0.001) < 1e-6);
    job_destroy(job);
}

static void patches_are_the_same_inline_or_indexed(void **state) {
    (void)state;
    struct job *job =
        read_job("", "model.patches=[[[0,0,0],[1,0,0],[0,1,0],[1,1,2]],[1,1,2,0,1,0,1,0,0,0,0,0]]");
    const struct model *model = job->models->source.model;
    assert_true(model->patch_count == 2 && model->patches[1].order == 2);
    assert_true(model->patches[0].points[3][2] == 2 && model->patches[1].points[1][1] == 1);
    assert_true(same_job(job, read_job("", "model.patches=[[0,1,2,3],[3,2,1,0]]&"
                                           "model.points=[[0,0,0],[1,0,0],[0,1,0],[1,1,2]]")));
}

static void long_lists_are_read_and_their_faults_located(void **state) {
    (void)state;
    const char *start = "{\"model\":{\"mesh\":{\"positions\":[", *row = "[1,2,3],\n";
    char *text = repeat(start, row, 2999, "[4,5,6]]}},\"camera\":\"top\"}");
    struct job *job = read_job(text, "");
    assert_int_equal(job->models->source.model->triangle_count, 1000);
    assert_true(job->models->source.model->positions[8999] == 6 && job->camera.view == VIEW_TOP);
    job_destroy(job);
    free(text);

    static const struct {
        const char *end, *pointer, *words;
        int status;
    } faults[] = {
        {"[4,5,6]]}},camera}", "", "line 3000, column 17", 400},
        {"[4,NaN,6]]}}}", "", "line 3000, column 4", 400},
        {"]}}}", "", "Remove the comma", 400},
        {"[4,5", "", "ends too soon", 400},
        {"[4,null,6]]}}}", "/model/mesh/positions/2999", "has null", 422},
        {"[4,5],[6]]}}}", "/model/mesh/positions/2999", "row of 2", 422},
        {"[4,5,6]]},\"name\":\"\\u0000\"}}", "", "\\u0000", 400},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        text = repeat(start, row, 2999, faults[i].end);
        assert_refused(text, "", faults[i].status, faults[i].pointer, faults[i].words);
        free(text);
    }
}

static void size_and_depth_are_bounded(void **state) {
    (void)state;
    static const struct {
        const char *before, *middle, *after, *pointer, *words;
        size_t count;
        int status;
    } cases[] = {
        {"{\"model\":", "[", "", "", "deeper", 100000, 400},
        {"{\"model\":[", "{},", "{}]}", "", "too many", 200000, 413},
        {"{\"model\":\"cube\"", "        ", "}", "", "32 MiB", 4 << 20, 413},
        {"{\"model\":{\"points\":[0,0,0],\"patches\":[", "[0,0,0,0],", "[0,0,0,0]]}}",
         "/model/patches", "200000", 200000, 413},
        {"{\"model\":\"cube\",\"camera\":{\"eye\":[", "1,", "1]}}", "/camera/eye", "very long list",
         500, 422},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *text = repeat(cases[i].before, cases[i].middle, cases[i].count, cases[i].after);
        assert_refused(text, "", cases[i].status, cases[i].pointer, cases[i].words);
        free(text);
    }
}

static void data_is_decoded_however_it_was_encoded(void **state) {
    (void)state;
    /* Each is the bytes fb ff bf over and over, then "a". */
    static const char *const forms[][3] = {
        {"", "+/+/", "YQ==\"}}"},
        {"", "-_-_", "YQ\"}}"},
        {"data:model\\/stl;base64,", "\\u002B\\/+/\\r\\n", "YQ\\u003d\\u003d\"}}"},
        {"DATA:,", "%fb%FF%bf", "a\"}}"},
    };
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        for (size_t count = 2; count <= 2000; count *= 1000) {
            char start[64];
            snprintf(start, sizeof start, "{\"model\":{\"data\":\"%s", forms[i][0]);
            char *text = repeat(start, forms[i][1], count, forms[i][2]);
            char *expected = repeat("", "\xfb\xff\xbf", count, "a");
            struct job *job = read_job(text, "");
            const struct file *file = job->models->source.files.files;
            assert_int_equal(file->size, 3 * count + 1);
            assert_memory_equal(file->data, expected, file->size);
            assert_true(same_job(job, read_job(expected, "")));
            free(expected);
            free(text);
        }
}

static void uploads_are_models_companions_and_textures(void **state) {
    (void)state;
    const struct file files[] = {text_file("a.obj", "A"), text_file("maps\\Wood.PNG", "W"),
                                 text_file("b.stl", "B")};
    struct request request = {
        .body = text_file("", "{\"model\": [{\"bump\": \"wood.png\"}, \"b.stl\", {\"builtin\": "
                              "\"cube\", \"texture\": \"lost.png\"}]}"),
        .uploads = {files, 3}};
    struct error error;
    struct job *job = try_request(request, "", NULL, &error);
    assert_non_null(job);
    assert_string_equal(job->models[0].source.files.files->name, "a.obj");
    assert_int_equal(job->models[0].source.files.count, 3);
    assert_ptr_equal(job->models[0].bump.image.data, files[1].data);
    assert_string_equal(job->models[1].source.files.files->name, "b.stl");
    assert_memory_not_equal(&job->models[0].source.digest, &job->models[1].source.digest, 32);
    assert_non_null(strstr(job_warnings(job)->text[0], "lost.png"));
    job_destroy(job);
    assert_refused("v 0 0 0", "model=teapot", 422, "/model", "uploaded as well");
}

static size_t models_among(const struct file *files, size_t count) {
    struct error error;
    struct job *job = try_request((struct request){.uploads = {files, count}}, "", NULL, &error);
    size_t found = job ? job->model_count : 0;
    job_destroy(job);
    return found;
}

static void companions_are_not_models_of_a_scene(void **state) {
    (void)state;
    const struct file files[] = {text_file("top.step", "#1=DOCUMENT_FILE('a.stp');"),
                                 text_file("a.stp", "A"), text_file("b.STEP.gz", "B"),
                                 text_file("maps.zip", "Z"), text_file("more.zip", "Y")};
    assert_int_equal(models_among(files, 5), 1);
    assert_int_equal(models_among(files + 1, 4), 2);
    assert_int_equal(models_among(files + 3, 2), 2);
}

static bool find_nothing(void *context, const char *name, struct source *source,
                         struct error *error) {
    (void)source;
    snprintf(context, 80, "%s", name);
    return error_set(error, ERROR_UNKNOWN_MODEL, "Not there.");
}

static bool find_anything(void *context, const char *name, struct source *source,
                          struct error *error) {
    (void)context, (void)error;
    *source = (struct source){.kind = SOURCE_FILES, .digest = digest_of(name, strlen(name))};
    return true;
}

static void a_name_is_a_builtin_then_an_id_then_a_file(void **state) {
    (void)state;
    char asked[80] = "";
    struct finder finder = {.stored = find_nothing, .library = find_anything, .context = asked};
    struct error error;
    struct request request = {.body =
                                  text_file("", "{\"model\":[\"Torus\",\"a/b.stl\",\"" ID "\"]}")};
    struct job *job = try_request(request, "", &finder, &error);
    assert_non_null(job);
    assert_int_equal(job->models[0].source.builtin, BUILTIN_TORUS);
    assert_true(job->models[1].source.kind == SOURCE_FILES &&
                job->models[2].source.kind == SOURCE_FILES);
    assert_string_equal(asked, "00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff");
    job_destroy(job);
    assert_null(try_request(request, "model.1.id=" ID, &finder, &error));
    assert_int_equal(error.code, ERROR_UNKNOWN_MODEL);
    assert_string_equal(error.pointer, "/model/1/id");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(content_tells_a_job_from_a_model),
        cmocka_unit_test(a_mesh_is_the_same_flat_nested_or_quoted),
        cmocka_unit_test(a_far_mesh_keeps_its_detail),
        cmocka_unit_test(patches_are_the_same_inline_or_indexed),
        cmocka_unit_test(long_lists_are_read_and_their_faults_located),
        cmocka_unit_test(size_and_depth_are_bounded),
        cmocka_unit_test(data_is_decoded_however_it_was_encoded),
        cmocka_unit_test(uploads_are_models_companions_and_textures),
        cmocka_unit_test(companions_are_not_models_of_a_scene),
        cmocka_unit_test(a_name_is_a_builtin_then_an_id_then_a_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
