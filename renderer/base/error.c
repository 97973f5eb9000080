#include "renderer/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const struct {
    int status;
    const char *name, *title;
} descriptions[] = {{200, "ok", "OK"},
#define X(name, status, code, title) {status, code, title},
                    ERROR_LIST(X)
#undef X
};

bool error_set(struct error *error, enum error_code code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
    error->code = code;
    error->pointer[0] = '\0';
    return false;
}

bool error_no_memory(struct error *error) {
    return error_set(error, ERROR_OUT_OF_MEMORY,
                     "There is not enough memory for this job; try a smaller model or picture.");
}

void error_point_at(struct error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->pointer, sizeof error->pointer, format, arguments);
    va_end(arguments);
}

int error_status(enum error_code code) {
    return descriptions[code].status;
}

const char *error_name(enum error_code code) {
    return descriptions[code].name;
}

const char *error_title(enum error_code code) {
    return descriptions[code].title;
}

void warnings_add(struct warnings *warnings, const char *format, ...) {
    if (warnings->count == MAX_WARNINGS)
        return;
    char *text = warnings->text[warnings->count];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, WARNING_SIZE, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->text[i], text) == 0)
            return;
    warnings->count++;
}

void warnings_merge(struct warnings *into, const struct warnings *from) {
    for (size_t i = 0; i < from->count; i++)
        warnings_add(into, "%s", from->text[i]);
}
