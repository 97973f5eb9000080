#include "renderer/lines/trace.h"

/* Pixels. Far below what shows, even in an SVG that is zoomed into. */
static const float SIMPLIFY_TOLERANCE = 0.05f;

struct tracing lines_trace(struct task *task, const struct sight *sight,
                           const struct intersections *intersections, const struct ink *ink) {
    segment_list segments = segments_find(task, sight, intersections, ink);
    struct tracing tracing = {
        .spans = segments_test(task, sight, &segments, ink->hidden != HIDDEN_NONE)};
    pool_free(segments.items);

    struct chains chains = chains_of_spans(task, &tracing.spans);
    chains_join(task, &chains, NULL);
    chains_simplify(task, &chains, SIMPLIFY_TOLERANCE);
    chains_remove_overlaps(task, &chains, ink);
    chains_join(task, &chains, ink);
    chains_simplify(task, &chains, SIMPLIFY_TOLERANCE);
    chains_remove_specks(task, &chains, ink);
    tracing.strokes = strokes_of_chains(task, &chains, ink);
    chains_finish(&chains);
    return tracing;
}

bool point_is_visible(struct task *task, const struct sight *sight, struct vec3 point) {
    struct segment dot = {.probes = {point, point}};
    span_list spans = segments_test(task, sight, &(segment_list){&dot, 1, 1}, false);
    pool_free(spans.items);
    return spans.count > 0;
}
