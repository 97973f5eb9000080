#include "renderer/pipeline/layout/sheet.h"

enum { GRID_COLUMNS = 4, GRID_ROWS = 3 };

/* Third-angle projection: each view lies on the side of the front view that it is seen from. */
static const struct grid_place {
    int column, row;
} places[] = {
    [VIEW_TOP] = {1, 0},   [VIEW_ISO] = {2, 0},  [VIEW_LEFT] = {0, 1},   [VIEW_FRONT] = {1, 1},
    [VIEW_RIGHT] = {2, 1}, [VIEW_BACK] = {3, 1}, [VIEW_BOTTOM] = {1, 2},
};

static int bits_below(unsigned bits, int bit) {
    return __builtin_popcount(bits & ((1u << bit) - 1));
}

/* Leaves out the grid's empty rows and columns. False if a view is there twice. */
static bool arrange_in_third_angle(struct task *task, const struct frames_spec *frames,
                                   struct sheet *sheet) {
    unsigned views = 0, columns = 0, rows = 0;
    for (int i = 0; i < frames->view_count; i++) {
        views |= 1u << frames->views[i];
        columns |= 1u << places[frames->views[i]].column;
        rows |= 1u << places[frames->views[i]].row;
    }
    if (__builtin_popcount(views) != frames->count)
        return false;
    sheet->columns = bits_below(columns, GRID_COLUMNS);
    sheet->rows = bits_below(rows, GRID_ROWS);
    int *cells = task_alloc(task, frames->count, sizeof *cells);
    for (int i = 0; i < frames->count; i++) {
        struct grid_place place = places[frames->views[i]];
        cells[i] = bits_below(rows, place.row) * sheet->columns + bits_below(columns, place.column);
    }
    sheet->cells = cells;
    return true;
}

static int rows_for(int count, int columns) {
    return (count + columns - 1) / columns;
}

/* On paper, the number that gives the largest square cells. */
static int automatic_columns(int count, const double page[2]) {
    if (isnan(page[0]))
        return (int)ceil(sqrt(count));
    int best = 1;
    double largest = 0;
    for (int columns = 1; columns <= count; columns++) {
        double side = fmin(page[0] / columns, page[1] / rows_for(count, columns));
        best = side > largest ? columns : best;
        largest = fmax(side, largest);
    }
    return best;
}

void sheet_arrange(struct task *task, const struct job *job, struct sheet *sheet) {
    const struct frames_spec *frames = &job->frames;
    const struct output_spec *output = &job->output;
    sheet->columns = sheet->rows = 1;
    if (output_is_animated(output) ||
        (job->figure.has_steps && format_has(output->format, FORMAT_HAS_PAGES)))
        return;
    bool is_to_scale = !isnan(output->scale) || format_has(output->format, FORMAT_IS_CAD);
    if (is_to_scale && !frames->columns && arrange_in_third_angle(task, frames, sheet))
        return;
    sheet->columns = frames->columns ? clamp_int(frames->columns, 1, sheet->frame_count)
                                     : automatic_columns(sheet->frame_count, output->page);
    sheet->rows = rows_for(sheet->frame_count, sheet->columns);
}

struct vec2 sheet_size(const struct sheet *sheet) {
    if (sheet->paper.x > 0)
        return (struct vec2){sheet->paper.x / sheet->mm_per_pixel,
                             sheet->paper.y / sheet->mm_per_pixel};
    return (struct vec2){sheet->columns * sheet->width, sheet->rows * sheet->height};
}
