/* The option table as plain text, for the command line. */
#ifndef INKPOT_API_DESCRIBE_KEY_HELP_H
#define INKPOT_API_DESCRIBE_KEY_HELP_H

#include <stdio.h>

#include "api/options/options.h"
#include "renderer/base/error.h"

/* The one option that a dotted or short key stands for; NULL if there is none. "" is the job. */
const struct option *key_find(const char *key);

/*
 * Describes a dotted or short key: its meaning, values and default, and the keys below it. "" lists
 * the sections and the short keys. An unknown key writes nothing, and gets the error that a job
 * would.
 */
bool key_help_write(FILE *out, const char *key, struct error *error);

#endif
