#include "renderer/lines/trace.h"

#include <string.h>

#include "renderer/base/parallel.h"
#include "renderer/lines/chains/arcs.h"
#include "renderer/lines/find/finder.h"
#include "renderer/lines/find/form.h"
#include "renderer/lines/visibility/visibility.h"

#define FIND(kind, name, priority, z, find, ...) find,
static line_finder *const FINDERS[] = {find_facet_borders, LINE_KIND_LIST(FIND) find_rounded_edges};
enum { FINDER_COUNT = sizeof FINDERS / sizeof *FINDERS };

struct search {
    struct finder finder;
    segment_list found[FINDER_COUNT];
};

/* Kinds that share a finder are neighbours in the list, and it finds them all at once. */
static void run_finder(struct task *task, void *context, uint32_t number) {
    struct search *search = context;
    struct finder finder = search->finder;
    finder.task = task;
    if (number == 0 || FINDERS[number] != FINDERS[number - 1])
        FINDERS[number](&finder);
    search->found[number] = finder.segments;
}

/* Frees `more`. */
static void append_segments(struct task *task, segment_list *all, segment_list more) {
    if (!all->items || !more.items) {
        *all = all->items ? *all : more;
        return;
    }
    all->capacity = all->count + more.count;
    all->items = task_resize(task, all->items, all->capacity, sizeof *all->items);
    memcpy(all->items + all->count, more.items, more.count * sizeof *more.items);
    all->count += more.count;
    pool_free(more.items);
}

static segment_list find_segments(struct task *task, const struct trace_request *request) {
    struct search search = {.finder = finder_for(task, request)};
    /* Only a mesh that is large enough to be culled repays starting threads. */
    if (visible_set_is_culled(request->visible))
        parallel_for(task, FINDER_COUNT, run_finder, &search);
    else
        for (uint32_t i = 0; i < FINDER_COUNT; i++)
            run_finder(task, &search, i);
    segment_list all = {0};
    for (const segment_list *list = search.found; list < search.found + FINDER_COUNT; list++)
        append_segments(task, &all, *list);
    return all;
}

struct tracing lines_trace(struct task *task, const struct trace_request *request) {
    const struct ink *ink = request->ink;
    segment_list segments = find_segments(task, request);
    struct tracing tracing = {
        .spans = segments_test(task, request->visible, &segments, ink->hidden != HIDDEN_NONE)};
    pool_free(segments.items);

    struct chains chains = chains_of_spans(task, &tracing.spans);
    chains_join(task, &chains, NULL);
    chains_simplify(task, &chains, ink->simplify_tolerance);
    chains_remove_overlaps(task, &chains, ink);
    chains_join(task, &chains, ink);
    chains_simplify(task, &chains, ink->simplify_tolerance);
    chains_remove_specks(task, &chains, ink);
    if (ink->thins_crowds)
        chains_thin_crowds(task, &chains, ink);
    struct chains form = form_lines_find(task, &chains, request);
    if (ink->greatest_sag > 0)
        chains_find_arcs(task, &chains, request);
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
