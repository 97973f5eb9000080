#include "renderer/vector/polyline.h"

static float squared_distance_to_segment(struct vec2 point, struct vec2 start, struct vec2 end) {
    struct vec2 along = sub2(end, start), offset = sub2(point, start);
    float t = clamp(dot2(offset, along) / greater(dot2(along, along), 1e-12f), 0, 1);
    offset = sub2(offset, scale2(along, t));
    return dot2(offset, offset);
}

/* The point between two that is furthest from their chord; `first` if none passes the tolerance. */
static uint32_t furthest_between(const struct vec2 *points, uint32_t first, uint32_t last,
                                 float tolerance) {
    uint32_t furthest = first;
    float greatest = tolerance * tolerance;
    for (uint32_t i = first + 1; i < last; i++) {
        float distance = squared_distance_to_segment(points[i], points[first], points[last]);
        furthest = distance > greatest ? i : furthest;
        greatest = greater(greatest, distance);
    }
    return furthest;
}

void polyline_simplify(struct task *task, point_list *line, float tolerance) {
    if (line->count < 3)
        return;
    uint32_t *ends = task_alloc(task, line->count, sizeof *ends); /* of the stretches still to do */
    uint32_t pending = 1, first = 0, kept = 1;
    ends[0] = line->count - 1;
    while (pending) {
        uint32_t last = ends[pending - 1];
        uint32_t furthest = furthest_between(line->items, first, last, tolerance);
        task_spend(task, last - first);
        if (furthest != first) {
            ends[pending++] = furthest;
            continue;
        }
        line->items[kept++] = line->items[last];
        first = last;
        pending--;
    }
    line->count = kept;
    pool_free(ends);
}
