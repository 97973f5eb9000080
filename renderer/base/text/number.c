/* The exact short cut is from Clinger, "How to read floating point numbers accurately" (1990). */
#include "renderer/base/text/number.h"

#include <float.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    DIGITS_IN_64_BITS = 19,
    LARGEST_EXACT_POWER = 22,
    DIGITS_THAT_MATTER = 768, /* the longest decimal that lies halfway between two doubles */
    EXPONENT_CAP = 1 << 30,
};

static const double powers_of_ten[LARGEST_EXACT_POWER + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline const char *take_sign(const char *at, const char *end, bool *negative) {
    *negative = at < end && *at == '-';
    return at + (*negative || (at < end && *at == '+'));
}

/* Wraps round past DIGITS_IN_64_BITS; callers count the digits. */
static inline const char *take_digits(const char *at, const char *end, uint64_t *digits) {
    uint64_t sum = *digits;
    for (; at < end && is_digit(*at); at++)
        sum = sum * 10 + (uint64_t)(*at - '0');
    *digits = sum;
    return at;
}

static size_t significant_digits(const char *at, const char *end) {
    size_t count = 0;
    for (; at < end; at++)
        count += *at != '.' && (count || *at != '0');
    return count;
}

/* strtod, given the digits without their point, which is all that a locale changes. */
static double convert_slowly(const char *at, const char *end, int64_t exponent) {
    char text[DIGITS_THAT_MATTER + 32];
    size_t length = 0;
    bool more = false;
    for (; at < end; at++) {
        if (*at == '.' || (*at == '0' && !length))
            continue;
        if (length < DIGITS_THAT_MATTER) {
            text[length++] = *at;
        } else {
            more |= *at != '0';
            exponent++;
        }
    }
    snprintf(text + length, sizeof text - length, "%de%lld", more, (long long)exponent - 1);
    return strtod(text, NULL);
}

/* False unless one multiplication or division is sure to round correctly. */
static inline bool convert_quickly(uint64_t digits, int64_t exponent, double *value) {
    if (exponent < -LARGEST_EXACT_POWER || exponent > LARGEST_EXACT_POWER)
        return false;
    double power = powers_of_ten[exponent < 0 ? -exponent : exponent];
    if (digits <= UINT64_C(1) << DBL_MANT_DIG) {
        *value = exponent < 0 ? (double)digits / power : (double)digits * power;
        return true;
    }
    /* Rounding twice goes wrong only if the first result lies midway between two doubles. */
    long double wide = exponent < 0 ? (long double)digits / power : (long double)digits * power;
    *value = (double)wide;
    long double mirrored = wide + (wide - *value);
    return LDBL_MANT_DIG >= 64 && (wide == *value || mirrored != (double)mirrored);
}

const char *number_parse(const char *at, const char *end, double *value) {
    bool negative;
    uint64_t digits = 0;
    int64_t exponent = 0;
    const char *first = take_sign(at, end, &negative);
    at = take_digits(first, end, &digits);
    int64_t count = at - first;
    if (at < end && *at == '.') {
        const char *fraction = at + 1;
        at = take_digits(fraction, end, &digits);
        exponent = fraction - at;
        count -= exponent;
    }
    if (!count)
        return NULL;
    const char *last = at;
    if (at < end && (*at == 'e' || *at == 'E')) {
        int64_t power;
        const char *after = number_parse_integer(at + 1, end, &power);
        if (after) {
            exponent += llabs(power) < EXPONENT_CAP ? power
                        : power < 0                 ? -EXPONENT_CAP
                                                    : EXPONENT_CAP;
            at = after;
        }
    }
    bool fits = count <= DIGITS_IN_64_BITS || significant_digits(first, last) <= DIGITS_IN_64_BITS;
    double size;
    if (!fits || !convert_quickly(digits, exponent, &size))
        size = convert_slowly(first, last, exponent);
    *value = negative ? -size : size;
    return at;
}

const char *number_parse_integer(const char *at, const char *end, int64_t *value) {
    bool negative;
    uint64_t digits = 0;
    const char *first = take_sign(at, end, &negative);
    at = take_digits(first, end, &digits);
    if (at == first)
        return NULL;
    if (digits > INT64_MAX ||
        (at - first > DIGITS_IN_64_BITS && significant_digits(first, at) > DIGITS_IN_64_BITS))
        digits = INT64_MAX;
    *value = negative ? -(int64_t)digits : (int64_t)digits;
    return at;
}
