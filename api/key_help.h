/* The option table as plain text, for the command line. */
#ifndef INKPOT_API_KEY_HELP_H
#define INKPOT_API_KEY_HELP_H

#include <stdio.h>

#include "renderer/base/error.h"

/*
 * Describes a dotted or short key: its meaning, values and default, and the keys below it. "" lists
 * the sections. An unknown key writes nothing, and gets the error that a job would.
 */
bool key_help_write(FILE *out, const char *key, struct error *error);

#endif
