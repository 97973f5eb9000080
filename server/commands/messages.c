#include "server/commands/messages.h"

#include <stdarg.h>

void print_plainly(FILE *stream, const char *format, ...) {
    char line[2048];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
    fputs(line, stream);
}

void print_message(const char *input, const char *prefix, const char *message, const char *end) {
    print_plainly(stderr, "inkpot: %s: %s%s", input && input[0] != '{' ? input : "job", prefix,
                  message);
    fputs(end, stderr);
}

void print_warnings(const char *input, const struct warnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++)
        print_message(input, "warning: ", warnings->text[i], "\n");
}

void print_error(const char *input, const struct error *error) {
    char place[sizeof error->pointer + 2] = "";
    if (error->pointer[0])
        snprintf(place, sizeof place, "%s: ", error->pointer);
    print_message(input, place, error->detail, "\n");
}
