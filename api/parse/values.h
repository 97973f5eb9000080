/* One value of a job, between JSON and the field that holds it. */
#ifndef INKPOT_API_PARSE_VALUES_H
#define INKPOT_API_PARSE_VALUES_H

#include <jansson.h>

#include "api/options/options.h"
#include "api/parse/place.h"

/* Room for the field of any option. */
union any_field {
    struct color color;
    struct ramp ramp;
    struct transform transform;
    struct toon_style toon;
    struct frames_spec frames;
    struct legs legs;
};

/* Checks a value that is not a group, and stores it if `field` is not NULL. */
bool value_read(const struct option *option, json_t *value, void *field, const struct place *place,
                struct error *error);

/* Stores the option's default. False only if memory is short. */
bool value_reset(const struct option *option, void *field, struct error *error);

/* What value_read turns back into the same field. NULL if memory is short. */
json_t *value_write(const struct option *option, const void *field);

/* The option's default, as value_write gives it. */
json_t *value_default(const struct option *option);

/* A number, or a string that holds one. */
bool value_to_number(const json_t *value, double *number);
/* A new list: the items of a list, or of a string split at commas. NULL for anything else. */
json_t *value_to_list(json_t *value);
/* Whether it says that the option has no value: "auto", "none" or an empty list. */
bool value_is_unset(const json_t *value);
/* Whether it is false, "false", "off" or "none". */
bool value_is_off(const json_t *value);
/* An integer where it is whole, so that it prints as one. */
json_t *value_from_number(double number);
/* Takes ownership of both; if either is NULL, or memory is short, so is the result. */
json_t *value_append(json_t *list, json_t *item);
/* From bytes that may be a user's own, in any encoding. */
json_t *value_from_text(const char *bytes);
json_t *value_from_selector(const struct selector *selector);
/* In lower-case hex. */
json_t *value_from_digest(struct digest digest);

/* "is VALUE; it must be WHAT THE OPTION TAKES". Returns false. */
bool value_reject(const struct option *option, const json_t *value, const struct place *place,
                  struct error *error);
struct phrase value_describe(const json_t *value);
struct phrase value_expected(const struct option *option);
/* The same, with the values that may stand for an object. */
struct phrase value_forms(const struct option *option);

#endif
