/* Selectors, which name parts. A tidy one is a list of patterns, and empty if it is off. */
#ifndef INKPOT_API_PARSE_SELECTORS_H
#define INKPOT_API_PARSE_SELECTORS_H

#include "api/parse/arena.h"
#include "api/parse/values.h"

/* A new, tidy value of a TYPE_SELECTOR. */
json_t *selector_tidy(json_t *value, const struct place *place, struct error *error);
/* The same for TYPE_SELECTORS: a list of tidy selectors, or true for `auto`. */
json_t *selectors_tidy(const struct option *option, json_t *value, const struct place *place,
                       struct error *error);

/* What either means as plain text in a query: a boolean, or a list split at commas. */
json_t *selector_from_text(const struct option *option, const char *text);

/* Copies patterns into a job, and counts them against MAX_PATTERNS. */
struct selector_store {
    struct arena *arena;
    struct error *error;
    size_t count;
};

bool selector_read(struct selector_store *store, const json_t *tidy, struct selector *selector,
                   const struct place *place);
bool selector_read_one(struct selector_store *store, const char *pattern, struct selector *selector,
                       const struct place *place);
/* Reads each selector of a group, and of the groups in it. `fields` is the group's struct. */
bool selector_read_members(struct selector_store *store, const struct option *group,
                           const json_t *tidy, void *fields, const struct place *place);

#endif
