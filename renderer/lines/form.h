/* The `form` kind. It fills in what the other lines leave unsaid, so it is found after them. */
#ifndef INKPOT_LINES_FORM_H
#define INKPOT_LINES_FORM_H

#include "renderer/lines/chains.h"

void chains_add_form_lines(struct task *task, struct chains *chains,
                           const struct trace_request *request);

#endif
