/* Lays a job's manual out, ready to have its views drawn. */
#ifndef INKPOT_PIPELINE_MANUAL_MANUAL_H
#define INKPOT_PIPELINE_MANUAL_MANUAL_H

#include "renderer/pipeline/manual/book_views.h"

/* Fails the task if there is nothing to put together. */
void manual_check_pieces(struct task *task, const struct manual_plan *planned);

const struct loaded_manual *manual_load(struct assets assets, const struct job *job,
                                        const struct imports *imports, struct warnings *warnings);

/* All but its views. */
struct document manual_document(struct task *task, const struct loaded_manual *manual,
                                struct warnings *warnings);

#endif
