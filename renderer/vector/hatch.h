/* Hatching as the strokes of one pen. */
#ifndef INKPOT_VECTOR_HATCH_H
#define INKPOT_VECTOR_HATCH_H

#include "renderer/page/page.h"
#include "renderer/vector/hatch_width.h"

/* For every face whose material's shading is `hatch`. */
void hatch_add_strokes(struct task *task, const struct hatch_request *request,
                       struct drawing *drawing);

#endif
