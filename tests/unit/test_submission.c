#include <string.h>

#include "server/request/submission.h"
#include "tests/unit/unit.h"

#define PART(disposition, content) \
    "--B\r\nContent-Disposition: form-data; " disposition "\r\n\r\n" content "\r\n"
#define END "--B--\r\n"

static struct submission sent;

static enum error_code submit(const char *body, const char *type, const char *query) {
    struct error error = {0};
    submission_finish(&sent);
    submission_init(&sent, &(struct file){"", (const uint8_t *)body, strlen(body)}, type, query,
                    &error);
    return error.code;
}

static void assert_file(const struct file *file, const char *name, const char *content) {
    assert_string_equal(file->name, name);
    assert_int_equal(file->size, strlen(content));
    assert_memory_equal(file->data, content, file->size);
}

static void parts_are_sorted_with_the_model_first(void **state) {
    (void)state;
    assert_int_equal(submit(PART("name=\"file\"; filename=\"a.mtl\"", "M")
                                PART("name=\"style\"", "hatch") PART("name=\"job\"", "{}")
                                    PART("filename=\"a.obj\"; name=\"model\"", "v\r\n--Bx\r\n")
                                        PART("name=\"file\"; filename=\"\"", "") END,
                            "multipart/form-data; boundary=B", "style=toon&signature=1&expires=2"),
                     ERROR_NONE);
    assert_file(&sent.body, "", "{}");
    assert_int_equal(sent.upload_count, 2);
    assert_file(&sent.uploads[0], "a.obj", "v\r\n--Bx\r\n");
    assert_file(&sent.uploads[1], "a.mtl", "M");
    assert_int_equal(sent.keys.count, 2);
    assert_string_equal(query_find(&sent.keys, "style"), "toon");
}

static void the_boundary_is_found_whatever_the_header_says(void **state) {
    (void)state;
    const char *types[] = {NULL, "application/json", "multipart/form-data; boundary=other",
                           "Multipart/Form-Data;BOUNDARY=\"B\";charset=utf-8"};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        assert_int_equal(submit(PART("name=model; filename=a.stl", "solid") END, types[i], ""), 0);
        assert_int_equal(sent.upload_count, 1);
        assert_file(sent.uploads, "a.stl", "solid");
    }
    assert_int_equal(submit("solid", "multipart/form-data; boundary=B", ""), ERROR_NONE);
    assert_file(&sent.body, "", "solid");
}

static void untidy_forms_are_read(void **state) {
    (void)state;
    assert_int_equal(submit("preamble\n--B \ncontent-disposition:form-data;name=model;"
                            "filename=x; filename*=utf-8''w%C3%BCrfel.stl\n\nends in\r\n--B--",
                            "multipart/form-data; boundary=B; charset=utf-8", ""),
                     ERROR_NONE);
    assert_file(sent.uploads, "w\xc3\xbcrfel.stl", "ends in\r");
    assert_int_equal(submit(PART("name=file; filename=\"C:\\x\\a;\\\"b\\\"\"", "1") END, NULL, ""),
                     ERROR_NONE);
    assert_file(sent.uploads, "C:\\x\\a;\"b\"", "1");
}

static void broken_forms_are_refused(void **state) {
    (void)state;
    const char *bodies[] = {PART("name=model", "cut short"), PART("filename=a", "no name") END,
                            "--B\r\nContent-Disposition: form-data; name=model",
                            PART("name=job", "{}") PART("name=job", "{}") END};
    for (size_t i = 0; i < sizeof bodies / sizeof *bodies; i++)
        assert_int_equal(submit(bodies[i], NULL, ""), ERROR_MALFORMED);
}

static void queries_are_decoded(void **state) {
    (void)state;
    assert_int_equal(submit("", NULL, "&a=1+%2B2=3&&b&c%2e=50%"), ERROR_NONE);
    assert_int_equal(sent.keys.count, 3);
    assert_string_equal(query_find(&sent.keys, "a"), "1 +2=3");
    assert_string_equal(query_find(&sent.keys, "b"), "");
    assert_string_equal(query_find(&sent.keys, "c."), "50%");
    assert_int_equal(submit("", NULL, "model=a.stl%00.png"), ERROR_MALFORMED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_are_sorted_with_the_model_first),
        cmocka_unit_test(the_boundary_is_found_whatever_the_header_says),
        cmocka_unit_test(untidy_forms_are_read),
        cmocka_unit_test(broken_forms_are_refused),
        cmocka_unit_test(queries_are_decoded),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    submission_finish(&sent);
    return failures;
}
