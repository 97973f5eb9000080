/* The `form` kind. It is drawn only where no other line is, so it is found after them. */
#ifndef INKPOT_LINES_FIND_FORM_H
#define INKPOT_LINES_FIND_FORM_H

#include "renderer/lines/chains/chains.h"

struct chains form_lines_find(struct task *task, const struct chains *others,
                              const struct trace_request *request);

#endif
