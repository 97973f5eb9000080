#include "api/parse/place.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_KEY_SHOWN = 100 };

void phrase_add(struct phrase *phrase, const char *format, ...) {
    size_t used = strlen(phrase->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase->text + used, sizeof phrase->text - used, format, arguments);
    va_end(arguments);
}

struct phrase place_name(const struct place *place) {
    struct phrase name = {""};
    if (!place)
        return (struct phrase){"The job"};
    if (place->parent) {
        name = place_name(place->parent);
        phrase_add(&name, ".");
    }
    if (place->key)
        phrase_add(&name, "%.*s", LONGEST_KEY_SHOWN, place->key);
    else
        phrase_add(&name, "%zu", place->index);
    return name;
}

/* RFC 6901. */
static void add_pointer(struct phrase *pointer, const struct place *place) {
    if (!place)
        return;
    add_pointer(pointer, place->parent);
    phrase_add(pointer, "/");
    if (!place->key)
        phrase_add(pointer, "%zu", place->index);
    for (size_t i = 0; place->key && place->key[i] && i < LONGEST_KEY_SHOWN; i++) {
        char letter = place->key[i];
        if (letter == '~' || letter == '/')
            phrase_add(pointer, "~%d", letter == '/');
        else
            phrase_add(pointer, "%c", letter);
    }
}

void place_point(const struct place *place, struct error *error) {
    struct phrase pointer = {""};
    add_pointer(&pointer, place);
    error_point_at(error, "%s", pointer.text);
}

bool place_fail(const struct place *place, struct error *error, enum error_code code,
                const char *format, ...) {
    char rest[sizeof error->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rest, sizeof rest, format, arguments);
    va_end(arguments);
    error_set(error, code, "%s %s", place_name(place).text, rest);
    place_point(place, error);
    return false;
}
