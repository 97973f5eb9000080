/* Where in a job a value is, for messages about it. */
#ifndef INKPOT_API_PARSE_PLACE_H
#define INKPOT_API_PARSE_PLACE_H

#include "renderer/base/error.h"

/* One step of a path, kept on the stack. The job itself is a NULL place. */
struct place {
    const struct place *parent;
    const char *key; /* NULL for an item of a list */
    size_t index;
};

#define AT_KEY(parent, key) (&(struct place){(parent), (key), 0})
#define AT_INDEX(parent, index) (&(struct place){(parent), NULL, (index)})

/* A piece of a message. What does not fit is dropped. */
struct phrase {
    char text[480];
};

void phrase_add(struct phrase *phrase, const char *format, ...) PRINTF_LIKE(2);

/* As in a query: style.lights.0.color. */
struct phrase place_name(const struct place *place);

void place_point(const struct place *place, struct error *error);

/* Sets the pointer, and a detail that starts with the place's name. Both return false. */
bool place_fail(const struct place *place, struct error *error, enum error_code code,
                const char *format, ...) PRINTF_LIKE(4);
#define place_invalid(place, error, ...) place_fail(place, error, ERROR_INVALID_VALUE, __VA_ARGS__)

#endif
