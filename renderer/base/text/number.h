/* Decimal numbers in text that need not be terminated, whatever the locale. Thread-safe. */
#ifndef INKPOT_BASE_TEXT_NUMBER_H
#define INKPOT_BASE_TEXT_NUMBER_H

#include <stdint.h>

/*
 * Each reads the number that starts at `at` and returns where it ends, or NULL if there is none.
 *
 * A real is an optional sign, digits with an optional point ("1.", ".5") and an optional exponent,
 * rounded to the nearest double. One too large is infinite. "nan", "inf" and hex are not numbers.
 */
const char *number_parse(const char *at, const char *end, double *value);

/* An optional sign and digits. One past the range of int64_t stops at plus or minus INT64_MAX. */
const char *number_parse_integer(const char *at, const char *end, int64_t *value);

#endif
