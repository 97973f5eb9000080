/* What the commands say about an input, on standard error. */
#ifndef INKPOT_SERVER_COMMANDS_MESSAGES_H
#define INKPOT_SERVER_COMMANDS_MESSAGES_H

#include <stdio.h>

#include "renderer/base/error.h"

/* As fprintf, with "?" for each control character, so that a file cannot send terminal escapes. */
void print_plainly(FILE *stream, const char *format, ...) PRINTF_LIKE(2);

/* `input` is as in input.h. */
void print_message(const char *input, const char *prefix, const char *message, const char *end);
void print_warnings(const char *input, const struct warnings *warnings);
void print_error(const char *input, const struct error *error);

#endif
