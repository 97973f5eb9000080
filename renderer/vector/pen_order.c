/* The pen goes to the nearest end of any stroke that is left, which a grid finds. */
#include "renderer/vector/pen_order.h"

#include "renderer/page/drawing/strokes.h"

/* End 2 s is stroke s's start, and 2 s + 1 its finish. */
struct end_grid {
    struct task *task;
    struct strokes *strokes;
    struct vec2 low;
    float cell_size;
    int side;
    uint32_t *heads, *next; /* a list of ends for each cell */
    bool *drawn;            /* by stroke */
};

struct nearest {
    uint32_t end;
    float distance;
};

static struct vec2 end_at(const struct strokes *strokes, uint32_t end) {
    const struct stroke *stroke = &strokes->list.items[end / 2];
    return strokes->points.items[stroke->first + (end % 2 ? stroke->count - 1 : 0)].at;
}

static int cell_of(const struct end_grid *grid, float offset) {
    return (int)clamp(offset / grid->cell_size, 0, grid->side - 1);
}

static void index_ends(struct end_grid *grid, int layer, size_t count) {
    const struct strokes *strokes = grid->strokes;
    struct vec2 high = grid->low = end_at(strokes, 0);
    for (uint32_t end = 0; end < 2 * strokes->list.count; end++) {
        grid->low = lesser2(grid->low, end_at(strokes, end));
        high = greater2(high, end_at(strokes, end));
    }
    grid->side = (int)sqrtf(count / 2.0f) + 1;
    grid->cell_size = (greater(high.x - grid->low.x, high.y - grid->low.y) + 1) / grid->side;
    grid->heads = task_unset_indices(grid->task, (size_t)grid->side * grid->side);
    for (uint32_t end = 0; end < 2 * strokes->list.count; end++) {
        if (strokes->list.items[end / 2].layer != layer)
            continue;
        struct vec2 offset = sub2(end_at(strokes, end), grid->low);
        uint32_t *head =
            &grid->heads[cell_of(grid, offset.y) * grid->side + cell_of(grid, offset.x)];
        grid->next[end] = *head;
        *head = end;
    }
}

/* Drops the ends of drawn strokes as it meets them. */
static void search_cell(struct end_grid *grid, int column, int row, struct vec2 pen,
                        struct nearest *nearest) {
    if (column < 0 || row < 0 || column >= grid->side || row >= grid->side)
        return;
    for (uint32_t *link = &grid->heads[row * grid->side + column]; *link != NO_INDEX;) {
        uint32_t end = *link;
        grid->task->work += 4;
        if (grid->drawn[end / 2]) {
            *link = grid->next[end];
            continue;
        }
        float distance = distance2(pen, end_at(grid->strokes, end));
        if (nearest->end == NO_INDEX || distance < nearest->distance)
            *nearest = (struct nearest){end, distance};
        link = &grid->next[end];
    }
}

/* Searches square rings of cells, until the next could hold nothing nearer. */
static uint32_t nearest_end(struct end_grid *grid, struct vec2 pen) {
    int column = cell_of(grid, pen.x - grid->low.x), row = cell_of(grid, pen.y - grid->low.y);
    struct nearest nearest = {NO_INDEX, INFINITY};
    for (int ring = 0; ring < grid->side && nearest.distance > (ring - 1) * grid->cell_size;
         ring++) {
        for (int y = -ring; y <= ring; y++)
            for (int x = -ring; x <= ring; x += y == -ring || y == ring ? 1 : 2 * ring)
                search_cell(grid, column + x, row + y, pen, &nearest);
        task_spend(grid->task, 8 * ring);
    }
    return nearest.end;
}

static void reverse(struct stroke_point *points, uint32_t count) {
    for (uint32_t i = 0; i < count / 2; i++) {
        struct stroke_point point = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = point;
    }
}

/* Writes the layer's strokes to `ordered`, and returns how many. */
static size_t order_layer(struct end_grid *grid, int layer, struct stroke *ordered) {
    struct strokes *strokes = grid->strokes;
    size_t count = 0;
    for (size_t i = 0; i < strokes->list.count; i++)
        count += strokes->list.items[i].layer == layer;
    if (count == 0)
        return 0;
    index_ends(grid, layer, count);
    struct vec2 pen = grid->low;
    for (size_t i = 0; i < count; i++) {
        uint32_t end = nearest_end(grid, pen);
        pen = end_at(strokes, end ^ 1);
        grid->drawn[end / 2] = true;
        ordered[i] = strokes->list.items[end / 2];
        if (end % 2)
            reverse(&strokes->points.items[ordered[i].first], ordered[i].count);
    }
    pool_free(grid->heads);
    return count;
}

void strokes_prepare_for_pen(struct task *task, struct strokes *strokes) {
    strokes_cut_dashes(task, strokes);
    size_t count = strokes->list.count, done = 0;
    struct stroke *ordered = task_alloc(task, count, sizeof *ordered);
    struct end_grid grid = {task, strokes, .next = task_unset_indices(task, 2 * count),
                            .drawn = task_zeroed(task, count, sizeof(bool))};
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        done += order_layer(&grid, layer, ordered + done);
    pool_free(grid.next);
    pool_free(grid.drawn);
    pool_free(strokes->list.items);
    strokes->list.items = ordered;
    strokes->list.capacity = count;
}
