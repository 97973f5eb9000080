/* Takes a job's manual to its file, in any of its formats. */
#ifndef INKPOT_PIPELINE_MANUAL_MANUAL_FILE_H
#define INKPOT_PIPELINE_MANUAL_MANUAL_FILE_H

#include "renderer/pipeline/manual/paced_views.h"

/* The file outlives the task. */
struct bytes manual_make_file(struct assets assets, const struct job *job,
                              const struct imports *imports, struct book_drawer drawer,
                              struct warnings *warnings);

#endif
