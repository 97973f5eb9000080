#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/text/number.h"
#include "renderer/base/text/text.h"
#include "tests/unit/unit.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void assert_decodes(const char *bytes, size_t size, const char *expected) {
    struct text text;
    assert_true(text_init(&text, bytes, size) && text_repair(&text));
    assert_int_equal(text.size, strlen(expected));
    assert_memory_equal(text.data, expected, text.size);
    text_finish(&text);
}

static void utf8_is_borrowed(void **state) {
    (void)state;
    static const char marked[] = "\xef\xbb\xbf{\"é\"}";
    struct text text;
    assert_true(text_init(&text, BYTES(marked)) && text_repair(&text));
    assert_ptr_equal(text.data, marked + 3);
    assert_null(text.owned);
}

static void wide_text_is_converted(void **state) {
    (void)state;
    assert_decodes(BYTES("\xff\xfev\0 \0\xe9\0"), "v é");
    assert_decodes(BYTES("\xfe\xff\0v\xd8\x3d\xde\x00"), "v😀");
    assert_decodes(BYTES("v\0 \0\xe9\0"), "v é");
    assert_decodes(BYTES("\0{\0}"), "{}");
    assert_decodes(BYTES("\xff\xfe\0\0v\0\0\0"), "v");
    assert_decodes(BYTES("\xff\xfe\x3d\xd8v\0"), "\xef\xbf\xbdv");
}

static void stray_bytes_are_windows_1252(void **state) {
    (void)state;
    assert_decodes(BYTES("gr\xfcn \x80 é"), "grün € é");
    assert_decodes(BYTES("\xc0\xaf"), "À¯");
    assert_decodes(BYTES("\xed\xa1\xa2"), "í¡¢");
}

static void names_are_cut_between_characters(void **state) {
    (void)state;
    char name[5];
    text_copy_name(name, sizeof name, BYTES("abc\xfc"));
    assert_string_equal(name, "abc");
    text_copy_name(name, sizeof name, BYTES("ab\xfc"));
    assert_string_equal(name, "abü");
}

static void assert_like_strtod(const char *text) {
    char *expected_end;
    double expected = strtod(text, &expected_end), value = NAN;
    assert_ptr_equal(number_parse(text, text + strlen(text), &value), expected_end);
    if (value != expected || !signbit(value) != !signbit(expected))
        fail_msg("%s gave %.17g", text, value);
}

static void numbers_round_as_strtod_does(void **state) {
    (void)state;
    const char *hard[] = {"-0",
                          "+.5",
                          "1.",
                          "1e",
                          "1e+",
                          "1,5",
                          "1e999",
                          "1e-999",
                          "4.9e-324",
                          "9007199254740993",
                          "9007199254740993.000000000000000000001",
                          "0.000000000000000000000000000001e30",
                          "1e99999999999999999999"};
    for (size_t i = 0; i < sizeof hard / sizeof *hard; i++)
        assert_like_strtod(hard[i]);
    unsigned short seed[3] = {1, 2, 3};
    for (int i = 0; i < 200000; i++) {
        char text[96];
        double value = (erand48(seed) - 0.5) * pow(10, erand48(seed) * 50 - 25);
        snprintf(text, sizeof text, i % 2 ? "%.*e" : "%.*f", i / 2 % 22, value);
        assert_like_strtod(text);
    }
}

static void numbers_end_where_told(void **state) {
    (void)state;
    const char *digits = "12345", *others[] = {"", "-", ".", "e5", "nan", " 1"};
    double value;
    assert_ptr_equal(number_parse(digits, digits + 2, &value), digits + 2);
    assert_true(value == 12);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        assert_null(number_parse(others[i], others[i] + strlen(others[i]), &value));
}

static void integers_do_not_wrap(void **state) {
    (void)state;
    const char *huge = "-18446744073709551617", *padded = "0000000000000000000000042/";
    int64_t value;
    assert_non_null(number_parse_integer(huge, huge + strlen(huge), &value));
    assert_true(value == -INT64_MAX);
    assert_string_equal(number_parse_integer(padded, padded + strlen(padded), &value), "/");
    assert_int_equal(value, 42);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(utf8_is_borrowed),
        cmocka_unit_test(wide_text_is_converted),
        cmocka_unit_test(stray_bytes_are_windows_1252),
        cmocka_unit_test(names_are_cut_between_characters),
        cmocka_unit_test(numbers_round_as_strtod_does),
        cmocka_unit_test(numbers_end_where_told),
        cmocka_unit_test(integers_do_not_wrap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
