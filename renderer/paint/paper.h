/* A repeating patch of rough paper. */
#ifndef INKPOT_PAINT_PAPER_H
#define INKPOT_PAINT_PAPER_H

#include "renderer/paint/painting.h"

enum { PAPER_SIDE = 256 };

struct paper {
    /* Rows run twice round, so that a short run of pixels never has to wrap. */
    float tooth[PAPER_SIDE][2 * PAPER_SIDE]; /* height, in about −1..1 */
    int8_t relief[PAPER_SIDE][PAPER_SIDE];   /* how much lighter it looks, lit from the top left */
};

struct paper *paper_create(struct task *task, const struct painting *painting);
/* Shades a finished canvas by the paper beneath it. */
void paper_emboss(const struct paper *paper, struct image *canvas);

#endif
