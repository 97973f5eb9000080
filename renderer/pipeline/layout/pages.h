/* Puts a job's frames on pages: one sheet, or a page for each. */
#ifndef INKPOT_PIPELINE_LAYOUT_PAGES_H
#define INKPOT_PIPELINE_LAYOUT_PAGES_H

#include "renderer/page/page.h"
#include "renderer/pipeline/layout/layout.h"
#include "renderer/pipeline/layout/plan.h"

/*
 * View n is frame n. Its step number and parts list are placed over it. No view is drawn yet,
 * unless the job is trimmed. `plan` gives the background and the pens.
 */
struct document pages_lay_out(struct task *task, const struct resolved_job *resolved,
                              const struct render_plan *plan, struct view_source views,
                              struct warnings *warnings);

/* Whether the pages hold anything but their views. */
bool pages_have_captions(const struct document *document);

/* Gives a document the items of a figure that has them. */
void pages_list_items(struct task *task, const struct job *job, const struct figure *figure,
                      struct document *document);

void document_take_pens(struct document *document, const struct ink *ink);

#endif
