#include "renderer/lines/trace.h"

#include "renderer/lines/finder.h"
#include "renderer/lines/form.h"
#include "renderer/lines/visibility.h"

static segment_list find_segments(struct task *task, const struct trace_request *request) {
#define FIND(kind, name, priority, z, find, ...) find,
    static line_finder *const finders[] = {find_facet_borders,
                                           LINE_KIND_LIST(FIND) find_rounded_edges};
    struct finder finder = finder_for(task, request);
    for (size_t i = 0; i < sizeof finders / sizeof *finders; i++)
        if (i == 0 || finders[i] != finders[i - 1])
            finders[i](&finder);
    return finder.segments;
}

struct tracing lines_trace(struct task *task, const struct trace_request *request) {
    const struct ink *ink = request->ink;
    segment_list segments = find_segments(task, request);
    struct tracing tracing = {
        .spans = segments_test(task, request->visible, &segments, ink->hidden != HIDDEN_NONE)};
    pool_free(segments.items);

    struct chains chains = chains_of_spans(task, &tracing.spans);
    chains_join(task, &chains, NULL);
    chains_simplify(task, &chains, LINES.simplify_tolerance);
    chains_remove_overlaps(task, &chains, ink);
    chains_join(task, &chains, ink);
    chains_simplify(task, &chains, LINES.simplify_tolerance);
    chains_remove_specks(task, &chains, ink);
    if (ink->thins_crowds)
        chains_thin_crowds(task, &chains, ink);
    struct chains form = form_lines_find(task, &chains, request);
    strokes_add_chains(task, &tracing.strokes, &chains, ink);
    strokes_add_chains(task, &tracing.strokes, &form, ink);
    chains_finish(&form);
    chains_finish(&chains);
    return tracing;
}

bool point_is_visible(struct task *task, const struct visible_set *visible, struct vec3 point) {
    struct segment dot = {.probes = {point, point}};
    span_list spans = segments_test(task, visible, &(segment_list){&dot, 1, 1}, false);
    pool_free(spans.items);
    return spans.count > 0;
}
