/* Cuts segments into visible and hidden spans. */
#ifndef INKPOT_LINES_VISIBILITY_VISIBILITY_H
#define INKPOT_LINES_VISIBILITY_VISIBILITY_H

#include "renderer/lines/segments/segments.h"

/* Hidden spans are given only for inked segments, and only with `keep_hidden`. */
span_list segments_test(struct task *task, const struct visible_set *visible,
                        const segment_list *segments, bool keep_hidden);

#endif
