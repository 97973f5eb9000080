/* The grid of equal cells that a job's frames lie in. */
#ifndef INKPOT_PIPELINE_LAYOUT_SHEET_H
#define INKPOT_PIPELINE_LAYOUT_SHEET_H

#include "renderer/base/math/vec.h"
#include "renderer/base/task.h"
#include "renderer/job.h"

struct sheet {
    int frame_count;
    int columns, rows;   /* 1 by 1 if each frame has a page of its own */
    const int *cells;    /* by frame, counted in reading order; NULL if they are filled in turn */
    int width, height;   /* of a cell, in pixels */
    double mm_per_pixel; /* 0 if the picture has no size on paper */
    struct vec2 paper;   /* in mm; 0 if the sheet is just as large as its cells */
};

/* Sets the columns, rows and cells, for its frame count. */
void sheet_arrange(struct task *task, const struct job *job, struct sheet *sheet);
/* In pixels. Paper need not be a whole number of them. */
struct vec2 sheet_size(const struct sheet *sheet);

#endif
