/* Segments cut into pieces at the borders of a grid, and sorted by cell. */
#ifndef INKPOT_LINES_VISIBILITY_PIECES_H
#define INKPOT_LINES_VISIBILITY_PIECES_H

#include "renderer/lines/segments/segments.h"

enum { PIECE_SAMPLES = 64 };

/* The depth given to a piece that is all hidden, so that no later face hits it. */
#define NEAREST 1e30f

/* The part of a segment within one cell. */
struct piece {
    float from, to; /* parameters along the segment */
    uint32_t segment, cell;
    uint64_t hidden; /* a bit for each sample */
};

struct pieces {
    struct vec2 origin;
    float per_pixel; /* cells */
    int columns, rows;
    LIST(struct piece) list; /* segment by segment */

    /* Those with a visible sample, in the cells' reading order, so that a run of cells is a run of
     * pieces. LANES of them may be read from any place. */
    uint32_t *starts;  /* by cell, and then their count */
    uint32_t *numbers; /* in the list */
    float *ends[2][3]; /* by end, then by axis */
};

/* There must be a segment. What the depth buffer hides starts out hidden. */
struct pieces pieces_create(struct task *task, const struct visible_set *visible,
                            const segment_list *segments);
/* Takes those that have become all hidden out of their cells. */
void pieces_drop_hidden(struct pieces *pieces);
struct pieces pieces_copy(struct task *task, const struct pieces *pieces);
void pieces_finish(struct pieces *pieces);

/* In pixels, for so many segments over so many pixels. */
float piece_cell_size(float area, float segment_count);

static inline struct vec2 in_cells(const struct pieces *pieces, struct vec3 point) {
    return scale2(sub2((struct vec2){point.x, point.y}, pieces->origin), pieces->per_pixel);
}

static inline uint32_t pieces_cell_count(const struct pieces *pieces) {
    return (uint32_t)pieces->columns * pieces->rows;
}

#endif
