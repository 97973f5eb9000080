#include "renderer/lines/overlay.h"

#include "renderer/lines/find/finder.h"
#include "renderer/lines/visibility/visibility.h"

void overlay_draw(struct task *task, const struct trace_request *request,
                  const struct overlay_line *lines, size_t count, struct stroke style,
                  struct drawing *drawing) {
    struct finder finder = finder_for(task, request);
    for (size_t i = 0; i < count; i++)
        finder_add_line(&finder, lines[i].line,
                        (struct line_tag){LINE_MARKED, TRAIT_INKED, lines[i].part});
    span_list spans = segments_test(task, request->visible, &finder.segments, false);
    for (size_t i = 0; i < spans.count; i++) {
        style.part = spans.items[i].part;
        if (distance2(spans.items[i].ends[0], spans.items[i].ends[1]) > style.width)
            drawing_add_stroke(task, drawing, style, spans.items[i].ends, 2);
    }
    pool_free(spans.items);
    pool_free(finder.segments.items);
}
