#ifndef INKPOT_VECTOR_PEN_ORDER_H
#define INKPOT_VECTOR_PEN_ORDER_H

#include "renderer/page/page.h"

/* Cuts dashes into strokes, then orders and turns each layer's to keep pen-up travel short. */
void strokes_prepare_for_pen(struct task *task, struct strokes *strokes);

#endif
