/* Says what a file is, and what to do instead, when it is not a model that we read. */
#ifndef INKPOT_IMPORT_DECODE_REFUSALS_H
#define INKPOT_IMPORT_DECODE_REFUSALS_H

#include "renderer/base/error.h"
#include "renderer/base/files.h"

/* Whether the file has the signature of a format that is refused by name. */
bool refusal_knows(const struct file *file);

/* Both set the error and return false. */
bool refuse_unknown_file(const struct file *file, struct error *error);
bool refuse_zip_without_model(struct error *error);

/* Replaces the error, and returns true, if the text is a model that has lost its line breaks. */
bool explain_if_lines_joined(const struct file *text, struct error *error);

#endif
