/* Keys and named values, which ignore letter case, '-', '_' and spaces. */
#ifndef INKPOT_API_OPTIONS_NAMES_H
#define INKPOT_API_OPTIONS_NAMES_H

#include <stdbool.h>
#include <stddef.h>

bool names_match(const char *a, const char *b);

/* Finds the known name that is fewest typing mistakes away from `wanted`. Start it zeroed. */
struct nearest_name {
    const char *wanted;
    const char *name; /* the best so far */
    size_t distance;
};

void nearest_name_offer(struct nearest_name *nearest, const char *name);
/* Whether it is near enough to be what was meant. */
bool nearest_name_is_close(const struct nearest_name *nearest);

#endif
