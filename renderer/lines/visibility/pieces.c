#include "renderer/lines/visibility/pieces.h"

#include "renderer/base/math/lanes.h"
#include "renderer/lines/segments/budget.h"

enum { SMALLEST_CELL = 2, LARGEST_CELL = 16 };

float piece_cell_size(float area, float segment_count) {
    return clamp(sqrtf(area / segment_count), SMALLEST_CELL, LARGEST_CELL);
}

static struct pieces grid_over_segments(const segment_list *segments) {
    struct vec3 low = segments->items[0].probes[0], high = low;
    for (size_t i = 0; i < segments->count; i++) {
        const struct vec3 *probes = segments->items[i].probes;
        low = lesser3(low, lesser3(probes[0], probes[1]));
        high = greater3(high, greater3(probes[0], probes[1]));
    }
    float width = high.x - low.x + 2, height = high.y - low.y + 2,
          per_pixel = 1 / piece_cell_size(width * height, segments->count);
    return (struct pieces){{low.x - 1, low.y - 1},
                           per_pixel,
                           (int)(width * per_pixel) + 1,
                           .rows = (int)(height * per_pixel) + 1};
}

/* The parameter at which a coordinate leaves cell `index`. */
static float exit_parameter(float start, float change, int index) {
    return change == 0 ? INFINITY : ((float)(index + (change > 0)) - start) / change;
}

static void cut_segment(struct task *task, struct pieces *pieces, const struct visible_set *visible,
                        const struct segment *segment, uint32_t number) {
    struct vec2 start = in_cells(pieces, segment->probes[0]);
    struct vec2 change = sub2(in_cells(pieces, segment->probes[1]), start);
    int column = (int)start.x, row = (int)start.y;
    for (float from = 0; from < 1;) {
        float across = exit_parameter(start.x, change.x, column),
              down = exit_parameter(start.y, change.y, row);
        float to = lesser(lesser(across, down), 1);
        if (to > from) {
            uint32_t cell = clamp_int(row, 0, pieces->rows - 1) * pieces->columns +
                            clamp_int(column, 0, pieces->columns - 1);
            bool hidden = visible_set_is_culled(visible) &&
                          depth_buffer_hides_line(
                              &visible->depths, mix3(segment->probes[0], segment->probes[1], from),
                              mix3(segment->probes[0], segment->probes[1], to));
            LIST_ADD(task, pieces->list,
                     (struct piece){from, to, number, cell, hidden ? UINT64_MAX : 0});
            pieces->starts[cell + 2] += !hidden;
            from = to;
        }
        if (across <= down)
            column += change.x > 0 ? 1 : -1;
        else
            row += change.y > 0 ? 1 : -1;
    }
}

static void sort_into_cells(struct task *task, struct pieces *pieces,
                            const segment_list *segments) {
    uint32_t *starts = pieces->starts, cells = pieces_cell_count(pieces);
    for (uint32_t cell = 0; cell < cells; cell++)
        starts[cell + 2] += starts[cell + 1];
    size_t room = starts[cells + 1] + LANES;
    float *values = task_zeroed(task, 6 * room, sizeof *values);
    pieces->numbers = task_alloc(task, room, sizeof *pieces->numbers);
    for (int i = 0; i < 6; i++)
        pieces->ends[i / 3][i % 3] = values + i * room;
    for (uint32_t i = 0; i < pieces->list.count; i++) {
        const struct piece *piece = &pieces->list.items[i];
        if (piece->hidden)
            continue;
        const struct vec3 *probes = segments->items[piece->segment].probes;
        uint32_t place = starts[piece->cell + 1]++;
        pieces->numbers[place] = i;
        for (int end = 0; end < 2; end++) {
            struct vec3 at = mix3(probes[0], probes[1], end ? piece->to : piece->from);
            for (int axis = 0; axis < 3; axis++)
                pieces->ends[end][axis][place] = component3(at, axis);
        }
    }
}

struct pieces pieces_create(struct task *task, const struct visible_set *visible,
                            const segment_list *segments) {
    struct pieces pieces = grid_over_segments(segments);
    pieces.starts = task_zeroed(task, pieces_cell_count(&pieces) + 2, sizeof *pieces.starts);
    for (size_t i = 0; i < segments->count; i++) {
        cut_segment(task, &pieces, visible, &segments->items[i], i);
        lines_check_budget(task, pieces.list.count);
    }
    sort_into_cells(task, &pieces, segments);
    return pieces;
}

void pieces_drop_hidden(struct pieces *pieces) {
    uint32_t kept = 0, place = 0;
    for (uint32_t cell = 1; cell <= pieces_cell_count(pieces); cell++) {
        for (; place < pieces->starts[cell]; place++) {
            pieces->numbers[kept] = pieces->numbers[place];
            for (int i = 0; i < 6; i++)
                pieces->ends[i / 3][i % 3][kept] = pieces->ends[i / 3][i % 3][place];
            kept += pieces->ends[0][2][kept] < NEAREST;
        }
        pieces->starts[cell] = kept;
    }
}

struct pieces pieces_copy(struct task *task, const struct pieces *pieces) {
    struct pieces copy = *pieces;
    copy.list.items = task_copy(task, pieces->list.items, pieces->list.count, sizeof(struct piece));
    copy.list.capacity = copy.list.count;
    copy.starts = task_copy(task, pieces->starts, 1, pool_size(pieces->starts));
    copy.numbers = task_copy(task, pieces->numbers, 1, pool_size(pieces->numbers));
    float *values = task_copy(task, pieces->ends[0][0], 1, pool_size(pieces->ends[0][0]));
    for (int i = 0; i < 6; i++)
        copy.ends[i / 3][i % 3] = values + (pieces->ends[i / 3][i % 3] - pieces->ends[0][0]);
    return copy;
}

void pieces_finish(struct pieces *pieces) {
    pool_free(pieces->list.items);
    pool_free(pieces->starts);
    pool_free(pieces->numbers);
    pool_free(pieces->ends[0][0]);
}
