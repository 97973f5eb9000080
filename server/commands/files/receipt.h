/*
 * How --update knows that a picture is up to date. Beside NAME it keeps .inkpot/NAME.receipt: one
 * hash of the job with all its files, the program and the picture. Times play no part, since a
 * checkout changes them and a new setting does not.
 */
#ifndef INKPOT_SERVER_COMMANDS_FILES_RECEIPT_H
#define INKPOT_SERVER_COMMANDS_FILES_RECEIPT_H

#include <stdbool.h>

#include "renderer/base/files.h"

struct receipt {
    const char *path; /* of the picture */
    struct digest job, program;
};

/* Whether the picture on disk is the one that this job and program wrote. */
bool receipt_matches(const struct receipt *receipt);
/* Leaves the cause of a failure in errno. */
bool receipt_write(const struct receipt *receipt, const struct bytes *picture);

#endif
