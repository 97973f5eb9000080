/* STEP's strings as UTF-8. */
#ifndef INKPOT_IMPORT_STEP_STRINGS_H
#define INKPOT_IMPORT_STEP_STRINGS_H

#include "renderer/import/input/charsets.h"
#include "renderer/import/step/text/part21.h"

/* The standard allows only ASCII and escapes, but many programs write their system's encoding. */
void step_guess_charset(struct charset_guess *guess, struct step_value string);

/*
 * With its escapes undone and no spaces at its ends, terminated, and cut between characters if it
 * is too long. Empty for a value that is no string. The error is as for charset_convert.
 */
void step_decode(struct step_value string, enum charset charset, char *out, size_t capacity,
                 struct error *error);

#endif
