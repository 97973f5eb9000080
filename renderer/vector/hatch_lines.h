/* The centre lines of one layer of hatching: level curves of its coordinate, where they show. */
#ifndef INKPOT_VECTOR_HATCH_LINES_H
#define INKPOT_VECTOR_HATCH_LINES_H

#include "renderer/page/page.h"
#include "renderer/vector/hatch_width.h"

/* A short, straight stretch of a stripe. One that continues it starts exactly at its end. */
struct stripe_piece {
    struct stroke_point ends[2];
    uint32_t group;
};

typedef LIST(struct stripe_piece) piece_list;

piece_list hatch_lines_find(struct task *task, const struct hatch_request *request, int layer);

#endif
