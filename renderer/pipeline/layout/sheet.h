#ifndef INKPOT_PIPELINE_LAYOUT_SHEET_H
#define INKPOT_PIPELINE_LAYOUT_SHEET_H

#include "renderer/job.h"
#include "renderer/page/page.h"

/* Gives a job's frames their places: sets the document's page count, columns, rows and cells. */
void sheet_arrange(struct task *task, const struct job *job, struct document *document);

#endif
